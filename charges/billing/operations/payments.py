from collections.abc import Sequence
from datetime import date, datetime, timedelta
from uuid import uuid4

from django.db import transaction
from django.utils import timezone

from charges.billing.ledger import locks
from charges.billing.models import Account, Invoice, Payment
from charges.billing.operations.allocating import draw, funds_of, pay, repay_refunds
from charges.billing.operations.dating import accounting_date, refuse_closed, refuse_future_day
from charges.billing.operations.transfers import date_after, lock_receipt, take_all_back
from charges.billing.queries.balances import open_invoices, outstanding_pence
from charges.billing.queries.holdings import holders_of, settled_by
from charges.billing.queries.matching import Match, Matcher
from charges.billing.queries.references import TYPED_WITHIN, is_from_bank, same_from_bank
from portal.accounts.audit import record
from portal.accounts.models import Retailer, User, Wholesaler
from portal.core.errors import ConflictError, RefusalError, required_text
from portal.core.money import format_pence
from portal.core.wording import long_date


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
    """Settles what the receipt pays, if `Matcher` is sure or `retailer` says whose it is. Otherwise it waits.

    One that is typed, and has already come from the bank, adds nothing: the bank's is given back. A date in a closed
    month is refused, unless it is `from_bank`: then the payment goes to the first open day.
    """
    check_amount_and_date(amount_pence, received_on, now)
    locks.lock_cash(wholesaler.pk)
    if key and (earlier := Payment.objects.filter(wholesaler=wholesaler, key=key).first()):
        return earlier
    if retailer:
        match = _match_for(wholesaler, retailer, amount_pence, reference)
    else:
        match = Matcher([wholesaler]).match(wholesaler, amount_pence=amount_pence, reference=reference, payer=payer)
    account = locks.lock_account(wholesaler.pk, match.retailer.pk) if match.retailer else None
    if not from_bank and (
        same := same_from_bank(
            wholesaler, amount_pence=amount_pence, received_on=received_on, reference=reference, retailer=retailer
        )
    ):
        if retailer and same.is_waiting:
            return match_payment(payment=same, retailer=retailer, invoices=match.documents, actor=actor, now=now)
        return same
    payment, is_new = Payment.objects.get_or_create(
        wholesaler=wholesaler,
        key=key or uuid4().hex,
        defaults={
            "retailer": match.retailer,
            "received_on": received_on,
            "accounted_on": accounting_date(wholesaler.pk, received_on),
            "amount_pence": amount_pence,
            "reference": reference[:500],
            "payer": payer[:200],
            "recorded_at": now,
            "recorded_by": actor,
        },
    )
    if is_new:
        if not from_bank:
            refuse_closed(wholesaler.pk, received_on, format_pence(amount_pence), field="received_on")
        if account:
            pay(payment, match.documents, account)
        summary = f"Recorded {format_pence(amount_pence)} from {match.retailer or 'an unknown payer'}"
        record("payment.recorded", summary, about=payment, actor=actor, now=now)
    return payment


def _match_for(wholesaler: Wholesaler, retailer: Retailer, pence: int, reference: str) -> Match:
    """Finance has said whose it is, so the payer's name does not matter."""
    matcher = Matcher([wholesaler])
    named = matcher.documents_in(reference, wholesaler)
    own = [each for each in named if each.retailer_id == retailer.pk]
    if named and not own:
        raise RefusalError(f"{named[0].number} was issued to {named[0].retailer}, not {retailer}.", field="reference")
    return Match(retailer, matcher.documents_paid(wholesaler, retailer, pence, own))


@transaction.atomic
def match_payment(
    *, payment: Payment, retailer: Retailer, invoices: Sequence[Invoice] = (), actor: User | None, now: datetime
) -> Payment:
    """Gives a waiting payment to a retailer: against `invoices`, net of any credit notes there, then on account."""
    lock_receipt(payment.receipt, retailer)
    payment = Payment.objects.get(pk=payment.pk)
    if not payment.is_waiting:
        raise ConflictError("This payment is no longer waiting to be matched.")
    for invoice in invoices:
        if (invoice.wholesaler_id, invoice.retailer_id) != (payment.wholesaler_id, retailer.pk):
            raise RefusalError(f"{invoice.number} is not an invoice to {retailer}.", field="invoices")
    if invoices and all(each.is_credit_note for each in invoices):
        raise RefusalError(f"{invoices[0].number} is a credit note. Choose an invoice too.", field="invoices")
    payment.retailer, payment.matched_on = retailer, date_after(payment, now)
    payment.save(update_fields=["retailer", "matched_on"])
    pay(payment, invoices, locks.lock_account(payment.wholesaler_id, retailer.pk))
    summary = f"Matched {format_pence(payment.amount_pence)} to {retailer}"
    record("payment.matched", summary, about=payment, actor=actor, now=now)
    return payment


@transaction.atomic
def reverse_payment(
    *, payment: Payment, reason: str, returned_on: date | None = None, actor: User | None, now: datetime
) -> Payment:
    """Undoes a receipt that bounced, was mistyped or is nobody's. Whatever it settled or refunded is then owed.

    `returned_on` is the day that the bank took the money back, if it did. Otherwise the reversal belongs to today.
    """
    reason = required_text(reason, "Say why the payment is reversed.", field="reason")
    if payment.part_of_id:
        raise ConflictError("This is a transfer. Reverse the receipt that it is part of.")
    payment = lock_receipt(payment)
    if payment.amount_pence < 0 or Payment.objects.filter(reverses=payment).exists():
        raise ConflictError("Only a receipt can be reversed, and only once.")
    if returned_on:
        _check_return_date(payment, returned_on, now)
    day = accounting_date(payment.wholesaler_id, returned_on) if returned_on else date_after(payment, now)
    reversal = Payment.objects.create(
        wholesaler=payment.wholesaler,
        # Money that went back before it was matched left from suspense.
        retailer=payment.retailer if payment.on_account_from <= day else None,
        key=f"reversal:{payment.pk}",
        received_on=returned_on or timezone.localdate(now),
        accounted_on=day,
        amount_pence=-payment.amount_pence,
        reference=reason[:500],
        reverses=payment,
        recorded_at=now,
        recorded_by=actor,
    )
    reopened = [invoice for holder in holders_of(payment) for invoice in settled_by(holder)]
    take_all_back(payment, reversal)
    for invoice in reopened:
        _settle_again(invoice, now)
    summary = f"Reversed {format_pence(payment.amount_pence)}: {reason}"
    record("payment.reversed", summary, about=payment, actor=actor, now=now)
    return reversal


def _settle_again(invoice: Invoice, now: datetime) -> None:
    """Uses any other payment that named the invoice, and was left unused because this one seemed to have settled it."""
    matcher, account = Matcher([invoice.wholesaler]), locks.lock_account(invoice.wholesaler_id, invoice.retailer_id)
    for fund in funds_of(account):
        if fund.payment and invoice in (each.current for each in matcher.documents_in(fund.payment.reference)):
            day = date_after(fund.payment, now)
            draw([fund], outstanding_pence(invoice), invoice=invoice, made_on=day, used_on=fund.arrived_on)


def _check_return_date(payment: Payment, returned_on: date, now: datetime) -> None:
    refuse_future_day(returned_on, now, field="returned_on")
    # A date typed from a remittance advice can be later than the bank's.
    leeway = timedelta(0) if is_from_bank(payment) else TYPED_WITHIN
    if payment.received_on - returned_on > leeway:
        raise RefusalError(
            f"The payment arrived on {long_date(payment.received_on)}. Give that date or a later one.",
            field="returned_on",
        )


@transaction.atomic
def apply_credit(*, account: Account, actor: User | None, now: datetime) -> int:
    """Sets unused payments and credit notes against the oldest undisputed debts, and says how many pence it set."""
    locks.lock_account(account.wholesaler_id, account.retailer_id)
    funds, day = funds_of(account), accounting_date(account.wholesaler_id, timezone.localdate(now))
    applied = repay_refunds(funds, account, day) + sum(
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
