"""The three sums of each thing charged: what is due, what credits concede, and what has been billed.

Nothing here writes. `ledger.corrections` posts what these say is missing.
"""

from charges.billing.subjects.history import ChargeSums, History
from charges.billing.subjects.loading import Subject, histories_of, history_of

__all__ = ["ChargeSums", "History", "Subject", "histories_of", "history_of"]
