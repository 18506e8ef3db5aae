"""What importing a statement would do, in a few words for each new row."""

from collections.abc import Sequence
from datetime import date

from charges.bank.importers.drafts import Draft
from charges.bank.models import Transaction
from charges.bank.queries.decisions import Action, Decision, banks_own
from charges.bank.queries.money_in import MoneyIn
from charges.bank.queries.money_out import MoneyOut
from charges.billing.models import Payment
from charges.billing.queries.matching import Matcher
from charges.billing.queries.references import is_from_bank
from portal.accounts.models import Wholesaler
from portal.core.money import format_pence
from portal.core.wording import count_of, long_date
from portal.files.rows import Row


def summary_of(drafts: Sequence[Draft]) -> str:
    statements = sorted((each.statement for each in drafts), key=lambda each: (each.first_day, each.last_day))
    first, last = statements[0], statements[-1]
    if len(statements) > 1:
        days = f"{long_date(first.first_day)} to {long_date(last.last_day)}"
        return f"{count_of(len(statements), 'statement')}, from {days}."
    if first.opening_pence is None or first.closing_pence is None:
        return f"{first}. It gives no opening or closing balance."
    return f"{first}. Its rows add up from {format_pence(first.opening_pence)} to {format_pence(first.closing_pence)}."


def add_notes(wholesaler: Wholesaler, new: Sequence[tuple[Row, Transaction]], today: date) -> None:
    rows = {id(transaction): row for row, transaction in new}
    money_in = MoneyIn(wholesaler.pk, [each for _, each in new if each.amount_pence > 0])
    matcher, coming = Matcher([wholesaler]), []
    for decision in money_in.decide():
        transaction, action, payment = decision
        if (row := rows.get(id(transaction))) is None:
            continue
        if action == Action.RECORD:
            coming.append(_note_receipt(row, transaction, matcher))
            if near := money_in.near_miss(transaction):
                row.warn(
                    "amount", f"Sluice has this amount on {long_date(near.received_on)}, in other words. Both count."
                )
        else:
            row.note = _note(decision)
        if payment:
            # It adds no payment, though its row is kept.
            row.unchanged = True
            if not is_from_bank(payment):
                row.warn("amount", f"This payment was entered by hand, dated {long_date(payment.received_on)}.")
    for decision in MoneyOut(wholesaler, [each for _, each in new if each.amount_pence < 0], today, coming).decide():
        rows[id(decision.transaction)].note = _note(decision)


def _note_receipt(row: Row, transaction: Transaction, matcher: Matcher) -> Payment:
    """Gives the payment that it would record."""
    pence, reference = transaction.amount_pence, transaction.reference
    match = matcher.match(transaction.wholesaler, amount_pence=pence, reference=reference, payer=transaction.payer)
    if match.retailer is None:
        row.note = f"Will wait to be matched. {match.why_waiting}"
    elif match.documents:
        row.note = f"Pays {', '.join(each.number for each in match.documents)}"
    else:
        row.note = f"Goes on the account of {match.retailer}"
    return Payment(retailer=match.retailer, received_on=transaction.day, amount_pence=pence, reference=reference)


def _note(decision: Decision) -> str:
    transaction, action, payment = decision
    if action == Action.SET_ASIDE and (reason := banks_own(transaction)):
        return f"Will be set aside: {reason.label.lower()}"
    if payment is None:
        return "Money out. Will wait on the reconciliation page"
    if action == Action.RETURN:
        return f"Returns the receipt of {long_date(payment.received_on)}"
    return f"Is the refund to {payment.retailer}" if payment.amount_pence < 0 else "Already recorded"
