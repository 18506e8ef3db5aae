"""What an H1 asks, and how a claim stands against its tariff's allowance terms."""
