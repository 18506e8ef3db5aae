"""What the ledger already holds for a month."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from contextlib import suppress
from datetime import date
from decimal import Decimal

from django.db.models import TextField
from django.db.models.functions import Cast

from charges.billing.models import Charge, ChargeBatch, Explanation
from charges.billing.subjects import Subject
from charges.billing.subjects.history import Explanations
from charges.engine import BULK_SUPPLY
from charges.supply.charging.pricing import MonthPricer, PricedLine
from charges.supply.charging.supplies import Supplies
from charges.supply.charging.volumes import CannotChargeError
from charges.supply.models import SOURCE, Tranche
from charges.supply.models.bulk import Among
from charges.tariffs.models import TariffYear, YearKind
from charges.tariffs.queries import Versions, compiled, spans_of
from portal.core.months import last_day

# The retailer, the stored explanation's id, the first and last days, quantity, days, days in the year, and pence.
LedgerLine = tuple[int, int, date, date, Decimal, int | None, int | None, int]
BILLED = WHOLESALE, APPOINTEE = YearKind.WHOLESALE.value, YearKind.NEW_APPOINTEE.value
_NAMES = {WHOLESALE: "tariff", APPOINTEE: "tariff with a bulk supply rate"}
_BULK = f'"{BULK_SUPPLY}"'
_COLUMNS = ("explanation", "starts_on", "ends_on", "quantity_text", "days", "days_in_year", "amount_pence")


class Charged:
    """Some supply points' lines for a month so far, and what is due for each by the tariff versions that count.

    `rebilling` is a version to count as though it had priced them all, and `without` one to treat as not accepted.
    """

    def __init__(
        self,
        tranche: Tranche,
        spids: Collection[str],
        *,
        rebilling: TariffYear | None = None,
        without: TariffYear | None = None,
    ) -> None:
        self._first, self._last = tranche.month, last_day(tranche.month)
        self._versions = {
            kind: Versions(tranche.wholesaler_id, self._first, self._last, without=without, kind=kind)
            for kind in BILLED
        }
        self._rebilling = {rebilling.pk} if rebilling else set()
        self._pricers: dict[tuple[str, frozenset[int | None]], MonthPricer] = {}
        self._latest = {
            kind: MonthPricer(each.due(self._first, self._last), _NAMES[kind]) for kind, each in self._versions.items()
        }
        offering = {kind for kind in BILLED for y in self._versions[kind].years if BULK_SUPPLY in compiled(y).services}
        self._bulk_kind = WHOLESALE if offering == {WHOLESALE} else APPOINTEE
        self.lines = self._fetch(spids) if tranche.postings else {}
        self.is_corrected = any(each.corrections for each in self._versions.values())
        self.explanations = Explanations()
        if self.is_corrected:
            used = {explanation for lines in self.lines.values() for _, explanation, *_ in lines}
            self.explanations.update(Explanation.objects.in_bulk(used))

    def due_lines(self, point: int, supplies: Supplies) -> list[PricedLine]:
        """All that is due for a supply point's month today, or `CannotChargeError`."""
        kind = self.kind_of(point, supplies)
        if not self.is_corrected:
            return self._latest[kind].lines_of(point, supplies)
        pricer, latest = self.pricer_for(supplies.spids[point], kind), self._latest[kind]
        try:
            lines = pricer.lines_of(point, supplies)
        except CannotChargeError:
            if pricer is latest:
                raise
            # A correction may have supplied the very price that its own version lacks.
            return latest.lines_of(point, supplies)
        if len(pricer.spans) > 1 and pricer is not latest:
            return self._unsplit(point, supplies, pricer, lines)
        return lines

    def kind_of(self, point: int, supplies: Supplies) -> str:
        """The kind of tariff that prices it. The charges to new appointees price a bulk supply, if there are any."""
        for row in supplies.periods.get(point, ()):
            if _BULK in row.services_json:
                return self._bulk_kind
        return WHOLESALE

    def pricer_for(self, spid: str, kind: str = WHOLESALE) -> MonthPricer:
        if not self.is_corrected or spid not in self.lines:
            return self._latest[kind]
        key = kind, priced_by = kind, frozenset(self._priced_by(spid) | self._rebilling)
        if key not in self._pricers:
            self._pricers[key] = MonthPricer(self._versions[kind].due(self._first, self._last, priced_by))
        return self._pricers[key]

    def _priced_by(self, spid: str) -> set[int | None]:
        return {self.explanations[explanation].tariff_year_id for _, explanation, *_ in self.lines[spid]}

    def _unsplit(self, point: int, supplies: Supplies, due: MonthPricer, lines: list[PricedLine]) -> list[PricedLine]:
        """A correction that starts within the month does not split it for a supply point whose prices it leaves."""
        priced_by = self._priced_by(supplies.spids[point])
        years = self._versions[self.kind_of(point, supplies)].years
        (whole, *others) = spans_of((y for y in years if y.pk in priced_by), self._first, self._last)
        with suppress(CannotChargeError):
            split = MonthPricer([span._replace(year=whole.year) for span in due.spans])
            if not others and _prices(split.lines_of(point, supplies)) == _prices(lines):
                return MonthPricer([whole]).lines_of(point, supplies)
        return lines

    def _fetch(self, spids: Collection[str]) -> dict[str, list[LedgerLine]]:
        # Not joined to the batches, or the planner might start from them and read the whole month for every tranche.
        charges = Charge.objects.filter(Among("spid", spids), starts_on__range=(self._first, self._last))
        # As text, which spares Django's slow conversion of every row.
        rows = sorted(
            charges.annotate(quantity_text=Cast("quantity", TextField())).values_list("pk", "spid", "batch", *_COLUMNS)
        )
        conceding = set(Explanation.objects.exclude(concedes=None).values_list("pk", flat=True))
        batches = ChargeBatch.objects.filter(pk__in={row[2] for row in rows}).values_list("pk", "source", "retailer")
        retailers = {batch: retailer for batch, source, retailer in batches if source == SOURCE}
        lines: dict[str, list[LedgerLine]] = defaultdict(list)
        for _, spid, batch, explanation, first, last, quantity, days, days_in_year, pence in rows:
            if batch in retailers and explanation not in conceding:
                lines[spid].append(
                    (retailers[batch], explanation, first, last, Decimal(quantity), days, days_in_year, pence)
                )
        return lines


def _prices(lines: Iterable[PricedLine]) -> list[tuple[object, ...]]:
    return [(line.ref, line.unit_price, line.vat, pence) for _, _, _, (line, _, _), *_, pence in lines]


def subject_of(wholesaler_id: int, retailer_id: int, spid: str, month: date) -> Subject:
    """A supply point's month with one retailer, as billing knows it."""
    return Subject(wholesaler_id, retailer_id, SOURCE, f"{month:%Y-%m}", spid, month)
