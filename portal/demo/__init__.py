"""A made-up market to explore, built through the real operations."""
