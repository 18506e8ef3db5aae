"""Giving an entry its accounting date. Once it has one, no month closes until the transaction ends."""

from datetime import date, datetime

from django.utils import timezone

from charges.billing.ledger import locks
from charges.billing.queries.periods import first_open_day
from portal.core.errors import RefusalError
from portal.core.wording import long_date


def accounting_date(wholesaler_id: int, day: date) -> date:
    """`day` while its month is open, and otherwise the first open day."""
    locks.lock_periods(wholesaler_id)
    return max(day, first_open_day(wholesaler_id))


def refuse_closed(wholesaler_id: int, day: date, what: str, *, field: str) -> None:
    """Refuses a day that a person chose in a closed month. `what` names the entry, as by its amount."""
    if (opens := accounting_date(wholesaler_id, day)) != day:
        raise RefusalError(
            f"{day:%B %Y} is closed, so {what} cannot be dated {long_date(day)}. Date it {long_date(opens)} or later.",
            field=field,
        )


def refuse_future_day(day: date, now: datetime, *, field: str) -> None:
    if day > timezone.localdate(now):
        raise RefusalError("The date cannot be in the future.", field=field)
