from collections.abc import Sequence
from datetime import date, datetime
from uuid import uuid4

from django.db import transaction
from django.utils import timezone

from charges.billing.ledger import locks
from charges.billing.models import Account, Allocation, Invoice, Payment
from charges.billing.operations.allocating import Fund, draw, funds_of, pay
from charges.billing.operations.dating import accounting_date, refuse_closed, refuse_future_day
from charges.billing.queries.balances import open_invoices
from charges.billing.queries.matching import Matcher
from portal.accounts.audit import record
from portal.accounts.models import Retailer, User, Wholesaler
from portal.core.errors import ConflictError, RefusalError, required_text
from portal.core.money import format_pence


@transaction.atomic
def record_payment(
    *,
    wholesaler: Wholesaler,
    amount_pence: int,
    received_on: date,
    reference: str = "",
    payer: str = "",
    retailer: Retailer | None = None,
    key: str = "",
    from_bank: bool = False,
    actor: User | None,
    now: datetime,
) -> Payment:
    """Settles the invoices that the reference names. If it names none and no `retailer` is given, the payment waits.

    A date in a closed month is refused, unless it is `from_bank`: then the payment goes to the first open day.
    """
    check_amount_and_date(amount_pence, received_on, now)
    invoices = Matcher([wholesaler]).invoices_in(reference)
    if invoices and retailer and invoices[0].retailer != retailer:
        raise RefusalError(
            f"{invoices[0].number} was issued to {invoices[0].retailer}, not {retailer}.", field="reference"
        )
    if retailer := invoices[0].retailer if invoices else retailer:
        locks.lock_account(wholesaler.pk, retailer.pk)
    details = {"retailer": retailer, "received_on": received_on, "amount_pence": amount_pence, "reference": reference}
    accounted_on = accounting_date(wholesaler.pk, received_on)
    payment, is_new = Payment.objects.get_or_create(
        wholesaler=wholesaler,
        key=key or uuid4().hex,
        defaults={**details, "accounted_on": accounted_on, "payer": payer, "recorded_at": now, "recorded_by": actor},
    )
    if is_new:
        if not from_bank:
            refuse_closed(wholesaler.pk, received_on, format_pence(amount_pence), field="received_on")
        pay(payment, invoices)
        summary = f"Recorded {format_pence(amount_pence)} from {retailer or 'an unknown payer'}"
        record("payment.recorded", summary, about=payment, actor=actor, now=now)
    return payment


@transaction.atomic
def match_payment(
    *, payment: Payment, retailer: Retailer, invoices: Sequence[Invoice] = (), actor: User | None, now: datetime
) -> Payment:
    """Gives a waiting payment to a retailer: against `invoices`, and then on account."""
    locks.lock_account(payment.wholesaler_id, retailer.pk)
    payment = _lock_payment(payment)
    if not Payment.objects.unmatched().filter(pk=payment.pk).exists():
        raise ConflictError("This payment is no longer waiting to be matched.")
    for invoice in invoices:
        if invoice.is_credit_note or (invoice.wholesaler_id, invoice.retailer_id) != (
            payment.wholesaler_id,
            retailer.pk,
        ):
            raise RefusalError(f"{invoice.number} is not an invoice to {retailer}.", field="invoices")
    payment.retailer, payment.matched_on = retailer, _date_after(payment, now)
    payment.save(update_fields=["retailer", "matched_on"])
    pay(payment, invoices)
    record(
        "payment.matched",
        f"Matched {format_pence(payment.amount_pence)} to {retailer}",
        about=payment,
        actor=actor,
        now=now,
    )
    return payment


@transaction.atomic
def reverse_payment(
    *, payment: Payment, reason: str, returned_on: date | None = None, actor: User | None, now: datetime
) -> Payment:
    """Undoes a payment that bounced, was mistyped or is nobody's. Whatever it settled is owed again.

    `returned_on` is the day that the bank took the money back, if it did.
    """
    reason = required_text(reason, "Say why the payment is reversed.", field="reason")
    if payment.retailer_id:
        locks.lock_account(payment.wholesaler_id, payment.retailer_id)
    seen_as, payment = payment.retailer_id, _lock_payment(payment)
    if payment.retailer_id != seen_as:
        raise ConflictError(f"This payment has just been matched to {payment.retailer}.")
    if payment.amount_pence < 0 or Payment.objects.filter(reverses=payment).exists():
        raise ConflictError("Only a receipt can be reversed, and only once.")
    if payment.allocations.exclude(refund=None).exists():
        raise ConflictError("Part of this payment has been refunded, so it cannot be reversed.")
    day = _date_after(payment, now)
    for each in list(payment.allocations.all()):
        Allocation.objects.create(
            payment=payment,
            invoice=each.invoice,
            amount_pence=-each.amount_pence,
            effective_on=each.effective_on,
            made_on=day,
        )
    reversal = Payment.objects.create(
        wholesaler=payment.wholesaler,
        retailer=payment.retailer,
        key=f"reversal:{payment.pk}",
        received_on=returned_on or timezone.localdate(now),
        accounted_on=day,
        amount_pence=-payment.amount_pence,
        reference=reason[:500],
        reverses=payment,
        recorded_at=now,
        recorded_by=actor,
    )
    draw([Fund(payment.amount_pence, payment.received_on, payment=payment)], payment.amount_pence, refund=reversal)
    record(
        "payment.reversed",
        f"Reversed {format_pence(payment.amount_pence)}: {reason}",
        about=payment,
        actor=actor,
        now=now,
    )
    return reversal


@transaction.atomic
def apply_credit(*, account: Account, actor: User | None, now: datetime) -> int:
    """Sets unused payments and credit notes against the oldest undisputed debts, and says how many pence it set."""
    locks.lock_account(account.wholesaler_id, account.retailer_id)
    funds, day = funds_of(account), accounting_date(account.wholesaler_id, timezone.localdate(now))
    applied = sum(
        draw(funds, i.outstanding_pence - i.disputed_pence, invoice=i, made_on=day) for i in open_invoices(account)
    )
    if not applied:
        raise ConflictError("There is no unused credit, or no undisputed debt to set it against.")
    summary = f"Set {format_pence(applied)} of unused credit against the invoices of {account.retailer}"
    record("credit.applied", summary, about=account, actor=actor, now=now)
    return applied


def check_amount_and_date(amount_pence: int, day: date, now: datetime, *, field: str = "received_on") -> None:
    if amount_pence <= 0:
        raise RefusalError("Give an amount above zero.", field="amount")
    refuse_future_day(day, now, field=field)


def _date_after(payment: Payment, now: datetime) -> date:
    """The accounting date of a match or a reversal: today, and never before what it follows."""
    return accounting_date(
        payment.wholesaler_id, max(timezone.localdate(now), payment.matched_on or payment.accounted_on)
    )


def _lock_payment(payment: Payment) -> Payment:
    """Locks the payment's row, since one that is waiting has no account whose lock would cover it."""
    return Payment.objects.select_for_update(no_key=True).get(pk=payment.pk)
