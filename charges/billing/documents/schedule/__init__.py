"""Every charge on a document, a row each, followed by its VAT. The amounts add up to the document's total."""

from charges.billing.documents.schedule.rows import HEADER, ROWS_PER_CHUNK, schedule_rows

__all__ = ["HEADER", "ROWS_PER_CHUNK", "schedule_rows"]
