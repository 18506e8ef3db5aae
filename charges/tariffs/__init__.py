"""Tariff years, their rates and rules, and their admin."""
