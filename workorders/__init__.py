"""Process requests, visits, quotations and service levels."""
