"""What billing reads: drafts, balances, interest and reports."""
