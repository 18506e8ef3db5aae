"""What the ledger already holds for a month."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from decimal import Decimal

from charges.billing.models import Charge, ChargeBatch, Explanation
from charges.billing.subjects import Subject
from charges.supply.charging.pricing import MonthPricer
from charges.supply.models import SOURCE, Tranche
from charges.supply.models.bulk import Among
from charges.tariffs.models import TariffYear, YearKind
from charges.tariffs.queries.years import spans_of
from portal.core.months import last_day

# The retailer, the stored explanation's id, the first and last days, quantity, days, days in the year, and pence.
LedgerLine = tuple[int, int, date, date, Decimal, int | None, int | None, int]
_COLUMNS = ("explanation", "starts_on", "ends_on", "quantity", "days", "days_in_year", "amount_pence")


class Charged:
    """Some supply points' lines for a month so far, and the tariff versions that each is priced under.

    A month that has been charged stays on the version that charged it. Whether a correction is rebilled is finance's
    choice, which a later run must not make for them.
    """

    def __init__(self, tranche: Tranche, spids: Collection[str]) -> None:
        self._first, self._last = tranche.month, last_day(tranche.month)
        years = TariffYear.objects.published().filter(wholesaler=tranche.wholesaler_id, kind=YearKind.WHOLESALE)
        self._years = list(years.filter(effective_from__lte=self._last, ends__gte=self._first))
        self.latest = MonthPricer(spans_of(self._years, self._first, self._last))
        self.lines = self._fetch(spids) if tranche.postings else {}
        self._year_of: dict[int, int | None] = {}
        self._pricers: dict[frozenset[int | None], MonthPricer] = {}
        if self.lines and any(year.is_correction for year in self._years):
            used = {explanation for lines in self.lines.values() for _, explanation, *_ in lines}
            self._year_of = dict(Explanation.objects.filter(pk__in=used).values_list("pk", "tariff_year"))

    def pricer_for(self, spid: str) -> MonthPricer:
        if not self._year_of or spid not in self.lines:
            return self.latest
        used = frozenset(self._year_of[explanation] for _, explanation, *_ in self.lines[spid])
        if used not in self._pricers:
            by_version = sorted(self._years, key=lambda year: year.version)
            newest = {year.key: year.version for year in by_version if year.pk in used}
            known = [year for year in self._years if year.version <= newest.get(year.key, year.version)]
            is_latest = len(known) == len(self._years)
            self._pricers[used] = self.latest if is_latest else MonthPricer(spans_of(known, self._first, self._last))
        return self._pricers[used]

    def _fetch(self, spids: Collection[str]) -> dict[str, list[LedgerLine]]:
        # Not joined to the batches, or the planner might start from them and read the whole month for every tranche.
        charges = Charge.objects.filter(Among("spid", spids), starts_on__range=(self._first, self._last))
        rows = sorted(charges.values_list("pk", "spid", "batch", *_COLUMNS))
        conceding = set(Explanation.objects.exclude(concedes=None).values_list("pk", flat=True))
        batches = ChargeBatch.objects.filter(pk__in={batch for _, _, batch, *_ in rows}).values_list(
            "pk", "source", "retailer"
        )
        retailers = {batch: retailer for batch, source, retailer in batches if source == SOURCE}
        lines: dict[str, list[LedgerLine]] = defaultdict(list)
        for _, spid, batch, explanation, first, last, quantity, days, days_in_year, pence in rows:
            if batch in retailers and explanation not in conceding:
                lines[spid].append((retailers[batch], explanation, first, last, quantity, days, days_in_year, pence))
        return lines


def subject_of(wholesaler_id: int, retailer_id: int, spid: str, month: date) -> Subject:
    """A supply point's month with one retailer, as billing knows it."""
    return Subject(wholesaler_id, retailer_id, SOURCE, f"{month:%Y-%m}", spid, month)
