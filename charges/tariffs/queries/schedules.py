"""Which years and services to offer, and in what order."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from django.http import Http404

from charges.engine import Service, ServiceKind, Tariff
from charges.tariffs.labels import SERVICE_KINDS
from charges.tariffs.models import TariffYear, YearKind
from charges.tariffs.queries import compiled
from portal.accounts.models import User


class Standing(NamedTuple):
    label: str
    tone: str


def published_years(user: User) -> list[TariffYear]:
    years = TariffYear.objects.visible_to(user).published().select_related("wholesaler")
    return list(years.order_by("wholesaler__name", "-kind", "-starts", "-version"))


def standing_of(year: TariffYear, others: Iterable[TariffYear], today: date) -> Standing:
    if not year.is_published:
        return Standing(year.get_status_display(), "amber")
    corrections = (other for other in others if other.key == year.key and other.version > year.version)
    if any(other.effective_from <= today for other in corrections):
        return Standing("Corrected", "amber")
    if today < year.effective_from:
        return Standing("To come", "blue")
    return Standing("In force", "green") if today <= year.ends else Standing("Ended", "grey")


def last_day_of(year: TariffYear, others: Iterable[TariffYear]) -> date | None:
    """The day before a later version takes over, or else its year's last. None if it is replaced from its first."""
    later = (other.effective_from for other in others if other.key == year.key and other.version > year.version)
    last = min([year.ends, *(day - timedelta(1) for day in later)])
    return last if last >= year.effective_from else None


def nearest_first(years: Iterable[TariffYear], day: date) -> list[TariffYear]:
    """The version in force on `day` comes first, and then the others by their distance from it."""

    def distance(year: TariffYear) -> tuple[int, int]:
        return max((year.effective_from - day).days, (day - year.ends).days, 0), -year.version

    return sorted(years, key=distance)


def chosen(years: Sequence[TariffYear], answer: str | None) -> TariffYear | None:
    """The year that a list box names, or else the first."""
    return next((year for year in years if str(year.pk) == answer), years[0] if years else None)


def of_kind(years: Iterable[TariffYear], kind: YearKind) -> list[TariffYear]:
    return [year for year in years if year.kind == kind]


def bulk_supply_years(years: Iterable[TariffYear], today: date) -> list[tuple[TariffYear, list[Service]]]:
    """The nearest year of each tariff that has charges to new appointees, with those services."""
    nearest: dict[str, TariffYear] = {}
    for year in nearest_first(years, today):
        nearest.setdefault(year.code, year)
    offers = [(year, _of_kind(compiled(year).document.services, ServiceKind.BULK_SUPPLY)) for year in nearest.values()]
    return [(year, services) for year, services in offers if services]


def by_kind(services: Sequence[Service]) -> list[tuple[str, list[Service]]]:
    groups = [(SERVICE_KINDS[kind], _of_kind(services, kind)) for kind in ServiceKind]
    return [(heading, group) for heading, group in groups if group]


def service_of(tariff: Tariff, code: str) -> Service:
    if code not in tariff.services:
        raise Http404("The tariff has no such service.")
    return tariff.services[code]


def _of_kind(services: Iterable[Service], kind: ServiceKind) -> list[Service]:
    return [service for service in services if service.kind is kind]
