"""From a document to a tariff that is ready to price, finding every broken reference on the way."""
