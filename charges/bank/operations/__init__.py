"""Keeping the bank's statements, and saying what their rows are."""

from charges.bank.operations.matching import match_waiting
from charges.bank.operations.rulings import match_transaction, reopen_transaction, set_aside_transactions
from charges.bank.operations.statements import save_statement

__all__ = ["match_transaction", "match_waiting", "reopen_transaction", "save_statement", "set_aside_transactions"]
