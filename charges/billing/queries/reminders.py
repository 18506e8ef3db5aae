"""The reminders that wait, because the retailer may have paid."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from django.utils import timezone

from charges.billing.models import Account, Payment, Terms
from charges.billing.queries.balances import open_invoices
from charges.billing.queries.suggestions import Suggester
from portal.core.money import format_pence
from portal.core.wording import long_date

MAX_WAIT = timedelta(days=10)


@dataclass(frozen=True)
class WaitingReminder:
    """`payment` is the oldest unmatched one that is suggested for the retailer."""

    account: Account
    payment: Payment
    until: date

    def __str__(self) -> str:
        return (
            f"The reminder to {self.account.retailer} waits until {long_date(self.until)}, "
            f"as an unmatched payment of {format_pence(self.payment.amount_pence)} may be theirs."
        )


def waiting_reminders(late: Sequence[Account], today: date) -> list[WaitingReminder]:
    """Of these accounts, which are late and all with one wholesaler."""
    if not late:
        return []
    wholesaler = late[0].wholesaler
    suggester, suggested = Suggester(wholesaler), defaultdict(list)
    for payment in Payment.objects.unmatched().filter(wholesaler=wholesaler).order_by("recorded_at", "id"):
        for suggestion in suggester.suggestions(payment):
            suggested[suggestion.retailer.pk].append(payment)
    waiting = (
        WaitingReminder(account, payments[0], _waiting_since(account, payments[0]) + MAX_WAIT)
        for account in late
        if (payments := suggested[account.retailer_id])
    )
    return [each for each in waiting if today < each.until]


def _waiting_since(account: Account, payment: Payment) -> date:
    """The first day on which a reminder was due and the payment was there to hold it up."""
    days = [timezone.localdate(payment.recorded_at)]
    due = (each.due_on for each in open_invoices(account) if each.outstanding_pence > each.disputed_pence)
    if oldest := next(due, None):
        days.append(oldest + timedelta(1))
    if last := account.reminders.first():
        days.append(last.sent_on + timedelta(Terms.of(account.wholesaler).reminder_days or 0))
    return min(max(days), account.reminder_held_on or date.max)
