"""Working out a month's primary charges for thousands of supply points at a time.

This runs for every supply point in the market, so rows are plain tuples, fetched in four queries.
"""
