"""The kind of file that the bank app reads."""

from charges.bank.importers.payments import Payments

__all__ = ["Payments"]
