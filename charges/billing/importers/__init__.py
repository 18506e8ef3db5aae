"""The kinds of file that billing reads."""

from charges.billing.importers.payments import BANK_KEY_PREFIX, Payments
from charges.billing.importers.queries import Queries

__all__ = ["BANK_KEY_PREFIX", "Payments", "Queries"]
