"""The tariff, the calendar and the register's entry that a request is judged against."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import cache

from django.db.models import QuerySet

from charges.engine import Tariff, Terms
from charges.tariffs.models import TariffYear, YearKind
from charges.tariffs.queries import NoTariffError, compiled, spans_of, tariff_in_force
from portal.accounts.models import Wholesaler
from workorders.business_days import Calendar
from workorders.models import NonWorkingDay, WorkOrder
from workorders.pricing.ranges import PriceRange


def calendar_for(wholesaler: Wholesaler | int) -> Calendar:
    return Calendar(frozenset(NonWorkingDay.objects.filter(wholesaler=wholesaler).values_list("day", flat=True)))


@dataclass(frozen=True)
class Schedule:
    """Where no tariff is in force, `gap` says so. The nearest year then lends its questions and terms, but no price."""

    year: TariffYear | None
    gap: str = ""

    @property
    def tariff(self) -> Tariff:
        if self.year is None:
            raise NoTariffError(self.gap)
        return compiled(self.year)

    def offers(self, service: str) -> bool:
        return self.year is not None and service in self.tariff.programs

    def terms_for(self, service: str) -> Terms:
        return self.tariff.terms_for(service) if self.year else Terms()


def _published_years(wholesaler: Wholesaler) -> QuerySet[TariffYear]:
    return TariffYear.objects.published().filter(wholesaler=wholesaler, kind=YearKind.WHOLESALE)


def schedule_on(wholesaler: Wholesaler, day: date) -> Schedule:
    try:
        return Schedule(tariff_in_force(wholesaler, day))
    except NoTariffError as gap:
        years = _published_years(wholesaler)
        return Schedule(years.filter(starts__lte=day).first() or years.order_by("starts").first(), gap.message)


def schedule_of(order: WorkOrder) -> Schedule:
    """Kept on the order until that is next read from the database, as every move does."""
    if order.submitted_on not in order.schedules:
        order.schedules[order.submitted_on] = schedule_on(order.wholesaler, order.submitted_on)
    return order.schedules[order.submitted_on]


def is_in_tariff(order: WorkOrder) -> bool:
    """Whether its tariff lists its service. A correction can drop one that has been asked for."""
    return schedule_of(order).offers(order.service)


def terms_of(order: WorkOrder) -> Terms:
    return schedule_of(order).terms_for(order.service)


class Lookups:
    """Remembers schedules and calendars, for the length of one batch or one file."""

    def __init__(self) -> None:
        self.schedule: Callable[[Wholesaler, date], Schedule] = cache(self._schedule)
        self.calendar: Callable[[int], Calendar] = cache(calendar_for)
        self.estimates: dict[object, PriceRange] = {}
        self._years = cache(_published_years)

    def _schedule(self, wholesaler: Wholesaler, day: date) -> Schedule:
        year = spans_of(self._years(wholesaler), day, day)[0].year
        return Schedule(year) if year else schedule_on(wholesaler, day)
