"""What billing writes, beyond the ledger's own entries."""

from charges.billing.operations.closing import close_month
from charges.billing.operations.collecting import charge_interest, send_due_reminders, send_reminder
from charges.billing.operations.credits import approve_credit, reject_credit, request_credit
from charges.billing.operations.discrepancies import decide_discrepancies
from charges.billing.operations.disputes import decline_dispute, raise_dispute, uphold_dispute, withdraw_dispute
from charges.billing.operations.holds import hold_draft, release_draft
from charges.billing.operations.issuing import issue_invoice
from charges.billing.operations.manual_charges import raise_manual_charge, withdraw_manual_charge
from charges.billing.operations.month_end import invoice_month, price_waiting
from charges.billing.operations.payments import (
    apply_credit,
    match_payment,
    record_payment,
    reverse_payment,
)
from charges.billing.operations.reallocating import allocate_credit_note, allocate_payment, split_payment
from charges.billing.operations.rebilling import credit_and_rebill
from charges.billing.operations.recurring import end_recurring_item, start_recurring_item
from charges.billing.operations.refunds import record_refund
from charges.billing.operations.reissuing import void_and_reissue
from charges.billing.operations.statements import send_statement
from charges.billing.operations.terms import (
    change_terms,
    continue_series,
    remove_base_rate,
    remove_vat_rate,
    set_base_rate,
    set_credit_support,
    set_vat_rate,
)
from charges.billing.operations.write_offs import recover_debt, write_off_debt

__all__ = [
    "allocate_credit_note",
    "allocate_payment",
    "apply_credit",
    "approve_credit",
    "change_terms",
    "charge_interest",
    "close_month",
    "continue_series",
    "credit_and_rebill",
    "decide_discrepancies",
    "decline_dispute",
    "end_recurring_item",
    "hold_draft",
    "invoice_month",
    "issue_invoice",
    "match_payment",
    "price_waiting",
    "raise_dispute",
    "raise_manual_charge",
    "record_payment",
    "record_refund",
    "recover_debt",
    "reject_credit",
    "release_draft",
    "remove_base_rate",
    "remove_vat_rate",
    "request_credit",
    "reverse_payment",
    "send_due_reminders",
    "send_reminder",
    "send_statement",
    "set_base_rate",
    "set_credit_support",
    "set_vat_rate",
    "split_payment",
    "start_recurring_item",
    "uphold_dispute",
    "void_and_reissue",
    "withdraw_dispute",
    "withdraw_manual_charge",
    "write_off_debt",
]
