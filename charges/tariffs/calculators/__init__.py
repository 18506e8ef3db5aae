"""Pricing by hand, for anyone who is signed in: one service, its printed quotation, and a retail bill."""
