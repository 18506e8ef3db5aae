"""Charged periods of recurring items, offered for repricing: a draft tariff's impact, and a correction's."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime

from django.db.models import Q, QuerySet

from charges.billing.models import ChargeBatch, RecurringItem
from charges.billing.models.recurring import RECURRING, item_id
from charges.billing.operations.recurring import charge_periods
from charges.billing.queries.recurring_periods import ItemPeriods
from charges.tariffs.models import TariffYear
from charges.tariffs.sources import Repriced
from portal.accounts.models import User, Wholesaler
from portal.core.isolation import explain_failure
from portal.core.money import to_pence
from portal.core.months import month_of
from portal.core.wording import long_date


class PastPeriods:
    code = RECURRING

    def count(self, wholesaler: Wholesaler, first: date, last: date) -> int:
        batches = ChargeBatch.objects.filter(wholesaler=wholesaler, source=RECURRING, corrects=None)
        return batches.filter(month__range=(month_of(first), last)).count()

    def reprice(self, year: TariffYear, first: date, last: date) -> Iterator[Repriced]:
        for periods in ItemPeriods.of_each(_running(year.wholesaler_id, first, last)):
            item, due = periods.item, periods.due(date.min)
            charged = {period for period in due if first <= period.first <= last and period in periods.charged}
            try:
                pence, message = to_pence(periods.line_by(year).amount), ""
            except Exception as error:
                pence, message = None, explain_failure(item.reference, error)
            for period in sorted(charged - periods.frozen(charged)):
                yield Repriced(
                    key=f"{item.reference}:{period.first}",
                    label=f"{item.reference}: {item}, from {long_date(period.first)}",
                    url=item.get_absolute_url(),
                    retailer_id=period.retailer_id,
                    service=RECURRING,
                    day=period.first,
                    old_pence=periods.charged[period],
                    new_pence=pence,
                    message=message,
                )

    def rebill(
        self, year: TariffYear, keys: Sequence[str], *, reason: str, actor: User | None, now: datetime
    ) -> dict[str, str]:
        ids = {item_id(key.partition(":")[0]) for key in keys}
        for item in RecurringItem.objects.filter(wholesaler=year.wholesaler_id, pk__in=ids).order_by("id"):
            charge_periods(item=item, rebilling=year, actor=actor, now=now)
        return {}


def _running(wholesaler_id: int, first: date, last: date) -> QuerySet[RecurringItem]:
    items = RecurringItem.objects.filter(wholesaler=wholesaler_id, starts_on__lte=last)
    return items.filter(Q(ends_on=None) | Q(ends_on__gte=first)).select_related("wholesaler")
