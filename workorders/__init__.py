"""Process requests, visits, quotations and service levels."""

from portal import aliases

aliases.install()
