"""What a year or a correction changes, laid out for the approver and for retailers."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import NamedTuple

from charges.engine import TariffDocument
from charges.tariffs.documents.differences import Difference, differences
from charges.tariffs.documents.rate_changes import RateChange, rate_changes
from charges.tariffs.documents.words import amount_in_words
from charges.tariffs.models import TariffYear
from charges.tariffs.queries.documents import document_of
from charges.tariffs.queries.periods import Period, but_examples, periods_of, versions_of, year_before
from charges.tariffs.queries.years import spans_of


class Price(NamedTuple):
    """A rate in one period, in words."""

    was: str
    amount: str

    @property
    def is_changed(self) -> bool:
        return self.was != self.amount


class PriceRow(NamedTuple):
    ref: str
    description: str
    prices: list[Price]

    @property
    def is_changed(self) -> bool:
        return any(price.is_changed for price in self.prices)


@dataclass
class Changes:
    year: TariffYear

    @cached_property
    def periods(self) -> list[Period]:
        return periods_of(self.year)

    @cached_property
    def base(self) -> TariffYear | None:
        """What it follows: the version that it corrects, or the year before, or else what it was copied from."""
        return self.periods[0].replaces or year_before(self.year) or self.year.based_on

    @cached_property
    def rates(self) -> list[RateChange]:
        return rate_changes(*self._documents) if self._documents else []

    @property
    def moved_rates(self) -> list[RateChange]:
        return [change for change in self.rates if change.is_changed]

    @cached_property
    def others(self) -> list[Difference]:
        """All but the rates' amounts."""
        return but_examples(differences(*self._documents, amounts=False)) if self._documents else []

    @property
    def others_by_days(self) -> list[tuple[date, date, list[Difference]]]:
        """The same for each run of periods that they are alike in, since a later version may end some."""
        runs = [(self.periods[0].first, self.periods[0].last, self.others)]
        for period in self.periods[1:]:
            found = period.changes(amounts=False)
            first = runs.pop()[0] if found == runs[-1][2] else period.first
            runs.append((first, period.last, found))
        return [run for run in runs if run[2]]

    @cached_property
    def whole_year(self) -> list[Period]:
        """The periods before a correction, which it leaves as they are, and then its own."""
        first = self.periods[0].first
        earlier = [each for each in versions_of(self.year) if each.correction_key < self.year.correction_key]
        spans = spans_of(earlier, self.year.starts, first - timedelta(1)) if first > self.year.starts else []
        return [*(Period(*span[:2], span.year, span.year) for span in spans if span.year), *self.periods]

    @cached_property
    def prices(self) -> list[PriceRow]:
        """Each rate that the correction changes, and then each that differs from one period to another."""
        columns = [(_amounts(period.replaces), _amounts(period.year)) for period in self.whole_year]
        years = [year for period in self.whole_year for year in (period.replaces, period.year) if year]
        descriptions = {rate.ref: rate.description for year in years for rate in document_of(year).rates}
        rows = [
            PriceRow(ref, description, [Price(old.get(ref, "None"), new.get(ref, "None")) for old, new in columns])
            for ref, description in descriptions.items()
        ]
        varying = (row for row in rows if row.is_changed or len(set(row.prices)) > 1)
        return sorted(varying, key=lambda row: not row.is_changed)

    @property
    def left_out(self) -> list[tuple[date, Sequence[Difference]]]:
        return [(period.first, period.left_out) for period in self.periods if period.left_out]

    @cached_property
    def _documents(self) -> tuple[TariffDocument, TariffDocument] | None:
        return (document_of(self.base), document_of(self.periods[0].year)) if self.base else None


def _amounts(year: TariffYear | None) -> dict[str, str]:
    return {rate.ref: amount_in_words(rate) for rate in document_of(year).rates} if year else {}
