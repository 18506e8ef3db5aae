"""Which version of a corrected year is due for something that has already been charged."""

from collections.abc import Collection
from copy import copy
from datetime import date, timedelta

from django.db.models import Exists, OuterRef, Q

from charges.tariffs.models import Decision, RepricedItem, Repricing, TariffYear, YearKind
from charges.tariffs.queries.impact import overtaken_from
from charges.tariffs.queries.years import Span, spans_of


class Versions:
    """A wholesaler's published versions for some days, read once.

    A charge stays on the version that first priced it until a later one is accepted. A correction is accepted once
    finance chooses to rebill it, or if it altered nothing and so they were never asked. It then counts for every
    charge, whether or not it altered that one at the time. `without` is a version to treat as not accepted.

    The versions that carry a correction into later periods count whenever it does.
    """

    def __init__(
        self,
        wholesaler_id: int,
        first: date = date.min,
        last: date = date.max,
        *,
        without: TariffYear | None = None,
        kind: str = YearKind.WHOLESALE,
    ) -> None:
        years = TariffYear.objects.published().filter(wholesaler=wholesaler_id, kind=kind)
        self.years = list(years.filter(effective_from__lte=last, ends__gte=first))
        self.corrections = [year for year in self.years if year.is_correction]
        self._accepted = _last_days_accepted(wholesaler_id) if self.corrections else {}
        if without:
            self._accepted.pop(without.correction_key, None)

    def due(self, first: date, last: date, priced_by: Collection[int | None] = ()) -> list[Span]:
        """The version for each day of a charge. `priced_by` are the ids of those that have priced it, if any have."""
        return spans_of(filter(None, (self._as_it_counts(year, priced_by) for year in self.years)), first, last)

    def due_on(self, day: date, priced_by: Collection[int | None] = ()) -> TariffYear | None:
        year = self.due(day, day, priced_by)[0].year
        return year and self.years[self.years.index(year)]

    def _as_it_counts(self, year: TariffYear, priced_by: Collection[int | None]) -> TariffYear | None:
        key = year.correction_key
        used = {each.correction_key for each in self.years if each.pk in priced_by and each.key == year.key}
        if key <= min(used, default=key):
            return year
        if key not in self._accepted:
            return year if key in used else None
        part = copy(year)
        part.ends = self._accepted[key]
        return part


def _last_days_accepted(wholesaler_id: int) -> dict[tuple[str, int], date]:
    """By the `correction_key` of each that is accepted."""
    altered = RepricedItem.objects.filter(repricing=OuterRef("pk"))
    never_asked = ~Exists(altered) & Q(decision="", finished_at__isnull=False)
    lists = Repricing.objects.filter(for_finance=True, tariff_year__wholesaler=wholesaler_id)
    last_days = {}
    for each in lists.filter(Q(decision=Decision.REBILL) | never_asked).select_related("tariff_year"):
        overtaken = overtaken_from(each) if each.decision else None
        last_days[each.tariff_year.correction_key] = overtaken - timedelta(1) if overtaken else each.last
    return last_days
