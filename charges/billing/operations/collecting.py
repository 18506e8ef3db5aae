"""Chasing late payment."""

from contextlib import suppress
from datetime import date, datetime, timedelta

from django.db import transaction
from django.utils import timezone

from charges.billing.ledger import locks, manual_line, post_charges, rows_for
from charges.billing.ledger.corrections import correct_charges
from charges.billing.models import Account, ChargeBatch, Invoice, Reminder, Step, Terms
from charges.billing.operations.steps import StepRun
from charges.billing.queries.balances import open_invoices, owed_refunds
from charges.billing.queries.interest import INTEREST, Interest, interest_on, interest_subject, is_interest_charged
from charges.billing.queries.margins import margin_on
from charges.billing.queries.positions import position_of, positions_of
from charges.billing.queries.reminders import waiting_reminders
from charges.engine import Line, Vat
from portal.accounts.audit import record
from portal.accounts.models import User, Wholesaler
from portal.core.errors import ConflictError
from portal.core.money import format_pence, to_pounds
from portal.core.wording import count_of
from portal.jobs.operations import send_email


@transaction.atomic
def send_reminder(*, account: Account, anyway: bool = False, actor: User | None, now: datetime) -> Reminder:
    """Lists what is overdue and undisputed. Nobody is chased for what their unused credit already covers.

    It is refused while it should wait for a payment to be matched, unless finance sends it `anyway`.
    """
    account = locks.lock_account(account.wholesaler_id, account.retailer_id)
    today = timezone.localdate(now)
    debt = position_of(account, today).debt
    if (overdue := debt.overdue_pence - debt.credit_pence) <= 0:
        raise ConflictError(f"{account.retailer} has nothing overdue.")
    if account.reminders.filter(sent_on=today).exists():
        raise ConflictError(f"{account.retailer} has already been reminded today.")
    if not anyway and (waits := waiting_reminders([account], today)):
        raise ConflictError(f"{waits[0]} Match the payment, or send the reminder anyway.")
    Account.objects.filter(pk=account.pk).update(reminder_held_on=None)
    late = [
        (i, i.outstanding_pence - i.disputed_pence) for i in open_invoices(account) if i.due_on and i.due_on < today
    ]
    send_email(
        to=[account.retailer.email],
        subject=f"{format_pence(overdue)} is overdue to {account.wholesaler}",
        template="billing/email/reminder.txt",
        context={
            "account": account,
            "debt": debt,
            "overdue": overdue,
            "late": [pair for pair in late if pair[1]],
            "refunds": [(each, -each.unallocated_pence) for each in owed_refunds(account)],
            "margin": margin_on(account.wholesaler, today),
            "terms": Terms.of(account.wholesaler),
        },
        wholesaler=account.wholesaler,
    )
    summary = f"Reminded {account.retailer} that {format_pence(overdue)} is overdue"
    record("reminder.sent", summary, about=account, actor=actor, now=now)
    return Reminder.objects.create(account=account, sent_on=today, sent_by=actor, overdue_pence=overdue)


def send_due_reminders(*, wholesaler: Wholesaler, now: datetime) -> list[Reminder]:
    """Reminds each late account not reminded lately, unless it should wait. One that fails stops no other."""
    run = StepRun(wholesaler, Step.REMINDING, now)
    if (days := Terms.of(wholesaler).reminder_days) is None:
        return []
    today = timezone.localdate(now)
    remindable = Account.objects.filter(wholesaler=wholesaler).exclude(reminders__sent_on__gt=today - timedelta(days))
    late = [p.account for p in positions_of(remindable, today) if p.is_late]
    held = [each.account for each in waiting_reminders(late, today)]
    sent = []
    for account in (each for each in late if each not in held):
        # It may have been paid, or reminded by hand, since the list was made.
        with run.attempt(f"The reminder to {account.retailer}"), suppress(ConflictError):
            sent.append(send_reminder(account=account, actor=None, now=now))
    _note_held(wholesaler, held, today)
    return sent


def _note_held(wholesaler: Wholesaler, held: list[Account], today: date) -> None:
    """Keeps the day that each began to wait, so that one payment after another cannot put a reminder off for ever."""
    for account in Account.objects.filter(wholesaler=wholesaler):
        if (since := (account.reminder_held_on or today) if account in held else None) != account.reminder_held_on:
            Account.objects.filter(pk=account.pk).update(reminder_held_on=since)


@transaction.atomic
def charge_interest(*, invoice: Invoice, actor: User | None, now: datetime) -> ChargeBatch:
    """Puts what has accrued on the next invoice. Once some has been charged, a rise or a fall is a correction."""
    locks.lock_account(invoice.wholesaler_id, invoice.retailer_id)
    today = timezone.localdate(now)
    interest = interest_on(invoice, today)
    if not interest.chargeable_pence:
        raise ConflictError(f"There is no further interest to charge on {invoice.number}.")
    description = f"Interest on late payment of {invoice.number}"
    lines = [_interest_line(interest, description)] if interest.accrued_pence else []
    subject = interest_subject(invoice)
    if is_interest_charged(invoice):
        due = rows_for(lines, None, INTEREST, "", today, today)
        batch = correct_charges(subject=subject, due=due, actor=actor, now=now)
        assert batch, "The interest has changed, so there is a difference to post."
    else:
        batch = post_charges(
            source=INTEREST,
            key=f"{invoice.pk}:1",
            subject=subject.name,
            wholesaler=invoice.wholesaler,
            retailer=invoice.retailer,
            description=description,
            day=today,
            lines=lines,
            service=INTEREST,
            reference=invoice.number,
            actor=actor,
            now=now,
        )
    summary = f"Charged {format_pence(batch.net_pence)} of interest on {invoice.number}"
    record("interest.charged", summary, about=invoice, actor=actor, now=now)
    return batch


def _interest_line(interest: Interest, description: str) -> Line:
    working = "; ".join(
        f"{format_pence(p.owed_pence)} for {count_of(p.days, 'day')} from {p.first:%d/%m/%Y} at {p.percent}%"
        for p in interest.periods
    )
    amount = to_pounds(interest.accrued_pence)
    return manual_line(description=description, amount=amount, reason=f"{working}.", vat=Vat.OUTSIDE_SCOPE)
