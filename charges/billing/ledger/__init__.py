"""The only ways onto the ledger."""

from charges.billing.ledger.corrections import correct_charges, correction
from charges.billing.ledger.explanations import ExplanationKey, manual_line, store_explanations
from charges.billing.ledger.posting import Posting, post_charges, post_many, rows_for
from charges.billing.ledger.rows import ChargeRow, write_batch, write_batches

__all__ = [
    "ChargeRow",
    "ExplanationKey",
    "Posting",
    "correct_charges",
    "correction",
    "manual_line",
    "post_charges",
    "post_many",
    "rows_for",
    "store_explanations",
    "write_batch",
    "write_batches",
]
