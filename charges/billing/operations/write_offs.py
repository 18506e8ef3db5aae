"""Giving up a debt, and taking it up again. Neither changes the invoice or its VAT."""

from datetime import date, datetime
from uuid import uuid4

from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from charges.approvals.models import Approval, ApprovalKind
from charges.approvals.operations import authorise
from charges.billing.ledger import locks
from charges.billing.models import Invoice, WriteOff
from charges.billing.operations.allocating import draw, funds_of
from charges.billing.operations.dating import refuse_closed, refuse_future_day
from charges.billing.queries.approvals import naming_no_point
from charges.billing.queries.balances import balances_of
from portal.accounts.audit import record
from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError, required_text
from portal.core.money import format_pence
from portal.core.wording import long_date


@transaction.atomic
def write_off_debt(
    *,
    invoice: Invoice,
    amount_pence: int | None = None,
    reason: str,
    day: date | None = None,
    key: str = "",
    actor: User | None,
    now: datetime,
) -> WriteOff:
    """Writes off so much of the invoice, or else all that is unpaid and undisputed.

    While it waits for a second person, what is given back is unsaved.
    """
    locks.lock_account(invoice.wholesaler_id, invoice.retailer_id)
    if earlier := invoice.write_offs.filter(key=key).first():
        return earlier
    entry = new_write_off(invoice, amount_pence, reason, key, day, actor, now)
    approval = Approval(
        wholesaler=invoice.wholesaler,
        retailer=invoice.retailer,
        kind=ApprovalKind.WRITE_OFF,
        key=f"{invoice.pk}:{entry.key}"[:100],
        details={"invoice": invoice.pk, "key": entry.key, "day": entry.accounted_on.isoformat()},
        summary=f"Writing off {format_pence(entry.amount_pence)} of {invoice.number}",
        reason=entry.reason,
        url=invoice.get_absolute_url(),
        effect_pence=entry.amount_pence,
    )
    names, others = naming_no_point(invoice)
    if actor is None or authorise(approval, subjects=names, also_counts=others, actor=actor, now=now):
        save_write_off(entry)
    return entry


def new_write_off(
    invoice: Invoice, asked: int | None, reason: str, key: str, day: date | None, actor: User | None, now: datetime
) -> WriteOff:
    """Checked, and unsaved. The caller holds the account's lock."""
    balances = balances_of(invoice)
    pence = _within(asked, balances.outstanding_pence - balances.disputed_pence, invoice, "unpaid and undisputed")
    return _checked(WriteOff(invoice=invoice, amount_pence=pence, reason=reason, key=key), day, actor, now)


@transaction.atomic
def recover_debt(
    *,
    invoice: Invoice,
    amount_pence: int | None = None,
    reason: str,
    day: date | None = None,
    key: str = "",
    actor: User | None,
    now: datetime,
) -> WriteOff:
    """Makes some or all of what was written off owed again, and settles it from the account's unused credit."""
    account = locks.lock_account(invoice.wholesaler_id, invoice.retailer_id)
    if earlier := invoice.write_offs.filter(key=key).first():
        return earlier
    pence = _within(amount_pence, balances_of(invoice).written_off_pence, invoice, "written off")
    recovery = _checked(WriteOff(invoice=invoice, amount_pence=-pence, reason=reason, key=key), day, actor, now)
    save_write_off(recovery)
    draw(funds_of(account), pence, invoice=invoice, made_on=recovery.accounted_on)
    return recovery


def earliest_day_for(invoice: Invoice) -> date:
    """The day that its debt last rose, or was written off. Before that, less may have been owed than is now."""
    owed_again = invoice.settlements.filter(amount_pence__lt=0).aggregate(day=Max("made_on"))["day"]
    return max((invoice.write_offs.last() or invoice).accounted_on, owed_again or date.min)


def _within(asked: int | None, limit: int, invoice: Invoice, state: str) -> int:
    if limit <= 0:
        raise ConflictError(f"Nothing of {invoice.number} is {state}.")
    if asked is not None and not 0 < asked <= limit:
        raise RefusalError(
            f"{format_pence(limit)} of {invoice.number} is {state}. Give an amount above zero and up to that.",
            field="amount",
        )
    return asked or limit


def _checked(entry: WriteOff, day: date | None, actor: User | None, now: datetime) -> WriteOff:
    invoice, pence = entry.invoice, abs(entry.amount_pence)
    entry.reason = required_text(entry.reason, "Give a reason.", field="reason")
    entry.accounted_on = day or timezone.localdate(now)
    refuse_future_day(entry.accounted_on, now, field="day")
    refuse_closed(invoice.wholesaler_id, entry.accounted_on, format_pence(pence), field="day")
    if entry.accounted_on < (earliest := earliest_day_for(invoice)):
        raise RefusalError(
            f"{invoice.number} has an entry on {long_date(earliest)}. Give that date or a later one.", field="day"
        )
    entry.wholesaler_id, entry.retailer_id = invoice.wholesaler_id, invoice.retailer_id
    entry.key, entry.recorded_at, entry.recorded_by = entry.key or uuid4().hex, now, actor
    return entry


def save_write_off(entry: WriteOff) -> None:
    entry.save()
    event, verb = ("debt.written_off", "Wrote off") if entry.amount_pence > 0 else ("debt.recovered", "Recovered")
    summary = f"{verb} {format_pence(abs(entry.amount_pence))} of {entry.invoice.number}: {entry.reason}"
    record(event, summary, about=entry.invoice, actor=entry.recorded_by, now=entry.recorded_at)
