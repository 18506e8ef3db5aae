"""The tariff file: a document as YAML, laid out to be read beside the published schedule."""
