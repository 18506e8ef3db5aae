"""Which tariff year prices what."""

from collections.abc import Iterable
from datetime import date, timedelta
from typing import NamedTuple

from charges.tariffs.models import TariffYear, YearKind
from portal.accounts.models import Wholesaler
from portal.core.errors import RefusalError
from portal.core.wording import long_date


class NoTariffError(RefusalError):
    """No published tariff year covers a day, or has a name."""


class Span(NamedTuple):
    """Days, both ends included, that one version prices. In a gap between years there is none."""

    first: date
    last: date
    year: TariffYear | None


def tariff_in_force(wholesaler: Wholesaler, day: date, *, kind: str = YearKind.WHOLESALE) -> TariffYear:
    """The latest published version that had taken effect by `day`, which is a London date."""
    year = tariffs_between(wholesaler, day, day, kind=kind)[0].year
    if year is None:
        raise NoTariffError(f"{wholesaler} has no published tariff for {long_date(day)}.")
    return year


def tariffs_between(wholesaler: Wholesaler, first: date, last: date, *, kind: str = YearKind.WHOLESALE) -> list[Span]:
    """The period, split wherever another year or version takes over."""
    years = TariffYear.objects.published().filter(wholesaler=wholesaler, kind=kind)
    return spans_of(years.filter(effective_from__lte=last, ends__gte=first), first, last)


def spans_of(years: Iterable[TariffYear], first: date, last: date) -> list[Span]:
    newest_first = sorted(years, key=lambda year: -year.version)
    edges = {year.effective_from for year in newest_first} | {year.ends + timedelta(1) for year in newest_first}
    starts = sorted({first} | {edge for edge in edges if first < edge <= last})
    spans: list[Span] = []
    for start, end in zip(starts, [*(day - timedelta(1) for day in starts[1:]), last], strict=True):
        year = next((y for y in newest_first if y.effective_from <= start <= y.ends), None)
        if spans and spans[-1].year == year:
            spans[-1] = spans[-1]._replace(last=end)
        else:
            spans.append(Span(start, end, year))
    return spans


def tariff_named(key: str) -> TariffYear:
    """The latest published version of `code/year`."""
    code, _, name = key.partition("/")
    year = TariffYear.objects.published().filter(code=code, year=name).order_by("-version").first()
    if year is None:
        raise NoTariffError(f"There is no published tariff called “{key[:60]}”.")
    return year
