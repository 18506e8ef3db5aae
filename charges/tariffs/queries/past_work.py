"""Past work from every source, priced under a year. A correction prices each period by that period's version."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import groupby, pairwise, zip_longest

from charges.tariffs.models import TariffYear
from charges.tariffs.queries.periods import periods_of
from charges.tariffs.sources import SOURCES_BY_KIND, PastWork, Repriced
from portal.core.months import add_months, month_of

DAY = timedelta(1)
Piece = tuple[TariffYear, date, date]


def work_in(year: TariffYear, first: date, last: date) -> int:
    """About how many charges the year's wholesaler has made for these days."""
    return (
        sum(source.count(year.wholesaler, first, last) for source in SOURCES_BY_KIND[year.kind].values())
        if first <= last
        else 0
    )


def repriced(year: TariffYear, first: date, last: date) -> Iterator[tuple[str, Repriced]]:
    """Each item once, with its source's code."""
    by_month = [list(pieces) for _, pieces in groupby(_pieces(year, first, last), lambda piece: month_of(piece[1]))]
    for code, source in SOURCES_BY_KIND[year.kind].items():
        for pieces in by_month:
            for item in _joined(source, pieces):
                yield code, item


def _pieces(year: TariffYear, first: date, last: date) -> Iterator[Piece]:
    """The days, cut where a version takes over and at both ends of any month in which one does."""
    periods = periods_of(year)
    starts = [period.first for period in periods[1:]] if year.is_correction else []
    edges = {edge for day in starts for edge in (day, month_of(day), add_months(month_of(day), 1))}
    for start, until in pairwise([first, *sorted(edge for edge in edges if first < edge <= last), last + DAY]):
        yield periods[sum(day <= start for day in starts)].year, start, until - DAY


def _joined(source: PastWork, pieces: Sequence[Piece]) -> Iterator[Repriced]:
    """A month of supply comes once for each piece, with only that piece's days repriced. Its changes add up.

    The pieces are read in step, so that a large month is never held in memory.
    """
    waiting: dict[str, list[Repriced]] = {}
    for items in zip_longest(*(source.reprice(*piece) for piece in pieces)):
        for item in filter(None, items):
            waiting.setdefault(item.key, []).append(item)
            if len(waiting[item.key]) == len(pieces):
                yield _added_up(waiting.pop(item.key))
    yield from map(_added_up, waiting.values())


def _added_up(parts: Sequence[Repriced]) -> Repriced:
    pence = parts[0].old_pence
    for part in parts:
        if part.new_pence is None:
            return part
        pence += part.new_pence - part.old_pence
    return parts[0]._replace(new_pence=pence)
