"""Working out a month's primary charges for thousands of supply points at a time.

This runs for every supply point in the market, so it fetches rows in four queries, and its lines are plain tuples.
"""
