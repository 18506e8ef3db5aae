"""What is due for each period of a recurring item, and for its deposit, beside what the ledger holds."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from itertools import count
from typing import NamedTuple, Self

from django.db.models import QuerySet, Sum

from charges.billing.models import Charge, Discrepancy, RecurringItem
from charges.billing.models.recurring import RECURRING
from charges.billing.queries.recurring import period_start, price_item
from charges.billing.sources import Tenure, tenures_of
from charges.billing.subjects import History, Subject, histories_of, history_of
from charges.billing.subjects.history import ChargeRow
from charges.engine import Line
from charges.tariffs.models import TariffYear
from charges.tariffs.queries import Versions, tariff_in_force
from portal.core.batching import batched
from portal.core.errors import RefusalError
from portal.core.money import to_pence, to_pounds


class Period(NamedTuple):
    """A period with one retailer, who has the supply point on its first day."""

    first: date
    retailer_id: int


class Price(NamedTuple):
    year: TariffYear
    line: Line
    last: date


class Change(NamedTuple):
    """A period that is not charged as it is due. It has no `price` if nothing is due, or if there is a `refusal`."""

    period: Period
    subject: Subject
    history: History
    price: Price | None
    refusal: str = ""


@dataclass(frozen=True)
class ItemPeriods:
    """An item with its supply point's retailers, and the pence that stand for each period ever charged."""

    item: RecurringItem
    tenures: Sequence[Tenure]
    charged: dict[Period, int]

    @classmethod
    def of(cls, item: RecurringItem) -> Self:
        return cls._together([item])[0]

    @classmethod
    def of_each(cls, items: QuerySet[RecurringItem]) -> Iterator[Self]:
        for some in batched(items.order_by("id").values_list("pk", flat=True), 500):
            yield from cls._together(list(items.filter(pk__in=some).order_by("id")))

    @classmethod
    def _together(cls, items: Collection[RecurringItem]) -> list[Self]:
        tenures = tenures_of({item.spid for item in items if item.spid})
        rows = Charge.objects.filter(batch__source=RECURRING, batch__subject__in=[item.reference for item in items])
        prices = rows.filter(explanation__deposit=False, explanation__concedes=None)
        totals = prices.values_list("batch__subject", "starts_on", "batch__retailer").annotate(Sum("amount_pence"))
        charged: dict[str, dict[Period, int]] = defaultdict(dict)
        for reference, first, retailer_id, pence in totals:
            charged[reference][Period(first, retailer_id)] = pence
        return [cls(item, tenures.get((item.wholesaler_id, item.spid), ()), charged[item.reference]) for item in items]

    @property
    def number_charged(self) -> int:
        return len({first for first, _ in self.charged}) + bool(self.item.opened_by_id)

    @property
    def disconnected_on(self) -> date | None:
        """The day from which its supply point is permanently disconnected."""
        return self.tenures[-1].starts if self.tenures and self.tenures[-1].is_removed else None

    def tenure_on(self, day: date) -> Tenure:
        """An item whose supply point is not registered stays with its own retailer."""
        tenures = self.tenures or [Tenure(date.min, self.item.retailer_id)]
        return next((each for each in reversed(tenures) if each.starts <= day), tenures[0])

    def due(self, until: date) -> dict[Period, date]:
        """The last day of each period that starts by `until`, or by the latest that has been charged."""
        item, due = self.item, {}
        until = min(max([until, *(first for first, _ in self.charged)]), item.ends_on or date.max)
        for index in count(bool(item.opened_by_id)):
            if item.is_withdrawn or (first := period_start(item, index)) > until:
                break
            if not (tenure := self.tenure_on(first)).is_removed:
                due[Period(first, tenure.retailer_id)] = period_start(item, index + 1) - timedelta(1)
        return due

    def is_up_to_date(self, until: date) -> bool:
        """Whether the right periods stand charged to the right retailers. It prices nothing."""
        return self.due(until).keys() == {period for period, pence in self.charged.items() if pence}

    @property
    def is_wrongly_charged(self) -> bool:
        """Whether a period stands charged to a retailer who does not owe it, and does not wait for finance."""
        wrong = {period for period, pence in self.charged.items() if pence} - self.due(date.min).keys()
        return bool(wrong and wrong - self.frozen(wrong))

    def changes(self, until: date, *, rebilling: TariffYear | None = None) -> Iterator[Change]:
        """Oldest first, without the periods that wait for finance. `rebilling` is a version to count as accepted."""
        item, due, versions = self.item, self.due(until), Versions(self.item.wholesaler_id)
        subjects = {period: self.subject_of(period) for period in sorted({*due, *self.charged})}
        histories = histories_of(subjects.values())
        priced_by: dict[date, set[int | None]] = defaultdict(set)
        for period in self.charged:
            history = histories[subjects[period]]
            priced_by[period.first] |= {history.explanations[e.explanation_id].tariff_year_id for e in history.entries}
            priced_by[period.first] |= {rebilling.pk} if rebilling else set()
        line_by = cache(self.line_by)
        for period in sorted(subjects.keys() - self.frozen(subjects)):
            change = Change(period, subjects[period], histories[subjects[period]], None)
            if period in due:
                try:
                    year = versions.due_on(period.first, priced_by[period.first])
                    year = year or tariff_in_force(item.wholesaler, period.first)
                    change = change._replace(price=Price(year, line_by(year), due[period]))
                except RefusalError as refusal:
                    change = change._replace(refusal=refusal.message)
            if change.refusal or not _is_charged_as(change.history, change.price):
                yield change

    def line_by(self, year: TariffYear) -> Line:
        item = self.item
        return price_item(item.wholesaler, item.ref, item.quantity, year.starts, year=year)[1]

    def subject_of(self, period: Period) -> Subject:
        return Subject(self.item.wholesaler_id, period.retailer_id, RECURRING, self.item.reference, "", period.first)

    def frozen(self, periods: Collection[Period]) -> set[Period]:
        """Those that a discrepancy holds back. It holds for every retailer, so nobody else is charged meanwhile."""
        listed = Discrepancy.objects.filter(source=RECURRING, subject=self.item.reference, explanation=None)
        days = set(listed.held_back().values_list("starts_on", flat=True))
        put_right = set(listed.filter(decision=Discrepancy.Decision.PUT_RIGHT).values_list("starts_on", "retailer"))
        return {period for period in periods if period.first in days and period not in put_right}


class DepositReturn(NamedTuple):
    subject: Subject
    history: History
    due: list[ChargeRow]


def deposit_return(item: RecurringItem) -> DepositReturn | None:
    """What is due for an ended item's deposit, unless the ledger already says so.

    One that the item took is no longer due. One that a job took stays in the job's price, and the item gives back
    whatever credits have left of it. Either way it goes to the retailer who paid it.
    """
    taken_by = item.opened_by or (item.deposit.batch if item.deposit else None)
    if not (item.ends_on and taken_by):
        return None
    subject = Subject(item.wholesaler_id, taken_by.retailer_id, RECURRING, item.reference)
    history, due = history_of(subject), list[ChargeRow]()
    if item.opened_by and item.deposit:
        job = history_of(Subject.of(item.opened_by))
        charge = job.sums[job.name_of(item.deposit.explanation_id)]
        if left := charge.due_pence - charge.conceded_pence:
            quantity = round(to_pounds(left) / charge.explanation.unit_price, 6)
            due = [(charge.explanation.pk, item.spid, item.ends_on, item.ends_on, -quantity, None, None, -left)]
    is_settled = sum(row[-1] for row in history.due_rows) == sum(row[-1] for row in due)
    return None if is_settled else DepositReturn(subject, history, due)


def _is_charged_as(history: History, price: Price | None) -> bool:
    charged = [(c.explanation.ref, c.explanation.vat, c.quantity, c.amount_pence) for c in history.due_charges]
    lines = [price.line] if price else []
    return charged == [(line.ref, line.vat.value, line.quantity, to_pence(line.amount)) for line in lines]
