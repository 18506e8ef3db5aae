"""A compiled tariff, and pricing by it."""
