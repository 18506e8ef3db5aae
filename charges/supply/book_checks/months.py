"""Holding a month's price against the ledger, and telling a change that is waiting from one that is lost."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date
from functools import cached_property

from django.db.models import Max, Q, Sum

from charges.billing.checking import NOT_REBILLED, SAME_TOTAL, Finding, Note, Rebilling, Scope, agree, mispriced
from charges.billing.ledger.corrections import CORRECTION_KEY
from charges.billing.models import ChargeBatch, Discrepancy, Explanation
from charges.billing.models.ledger import BATCH_NET
from charges.billing.subjects.groups import GROUP_KEY
from charges.supply.book_checks.reads import MeterReads
from charges.supply.charging.charged import Charged
from charges.supply.charging.pricing import PricedLine
from charges.supply.charging.supplies import Instead, Supplies, fetch_supplies
from charges.supply.charging.unapproved import unapproved_in
from charges.supply.models import SOURCE, Connection, Period, Tranche, UnapprovedChange
from charges.supply.models.bulk import Among
from charges.supply.operations.recharging import recharge_job
from charges.supply.operations.runs import charge_missed_months
from portal.core.isolation import explain_failure
from portal.core.money import format_pence
from portal.core.months import add_months, last_day
from portal.core.wording import count_of
from portal.jobs.models import Job

# Pence, by the retailer, the service, the rate's reference and the treatment for VAT.
Price = dict[tuple[int, str, str, str], int]


class MonthCheck:
    """Checks one tranche."""

    def __init__(self, tranche: Tranche, reads: MeterReads) -> None:
        self._tranche, self._reads, self._until = tranche, reads, add_months(tranche.month, 1)
        self._supplies = fetch_supplies(tranche, instead=Instead(usage=reads.usage))
        self._charged = Charged(tranche, self._supplies.spids.values())
        used = {line[1] for lines in self._charged.lines.values() for line in lines}
        rates = Explanation.objects.filter(Among("pk", used)).values_list("pk", "service", "ref", "vat")
        self._rates = {pk: (service, ref, vat) for pk, service, ref, vat in rates}
        self._holds = dict(tranche.holds.values_list("supply_point", "reason"))

    def findings(self) -> Iterator[Finding]:
        for point, spid in self._supplies.spids.items():
            due, charged = self._due(point, self._supplies), self._on_ledger(spid)
            if (isinstance(due, str) or not agree(due, charged) or point in self._holds) and spid not in self._frozen:
                yield self._finding(point, due, charged)

    def _finding(self, point: int, due: Price | str, charged: Price) -> Finding:
        spid, month = self._supplies.spids[point], f"{self._tranche.month:%B %Y}"
        what, charged_pence = f"{spid}, {month}", sum(charged.values())
        if why := self._why_waiting(point, charged):
            return Note(what, why, None if isinstance(due, str) else sum(due.values()) - charged_pence)
        if not charged:
            return f"{spid} was neither charged nor held in the run for {month}."
        if isinstance(due, str):
            return f"{what} was charged {format_pence(charged_pence)}, is not held, and cannot be priced today. {due}"
        if self._charged.is_corrected and _by_retailer(due) == _by_retailer(charged):
            return Note(what, SAME_TOTAL, 0)
        return mispriced(what, sum(due.values()), charged_pence)

    def _why_waiting(self, point: int, charged: Price) -> str:
        if point in self._holds:
            return f"it is held. {self._holds[point]}"
        if self._is_being_run:
            return "the run has not finished."
        if point in self._queued:
            return "the job that charges it again has not finished."
        if point in self._unapproved:
            return "a change that lowers it has not been approved."
        if self._rebilling.is_under_way(self._tranche.month, last_day(self._tranche.month)):
            return NOT_REBILLED
        if self._supplies.spids[point] in self._not_rebilled:
            return NOT_REBILLED
        if charged and self._has_newer_reads(point, charged):
            return "it was charged before its latest reads came. The month's next run bills the difference."
        return ""

    def _has_newer_reads(self, point: int, charged: Price) -> bool:
        """A new read queues nothing. It is the cause only if the reads recorded before it give the ledger's price."""
        earlier = map(
            self._supplies.with_usage, self._reads.earlier_usage(self._supplies.sources_of(point), self._until)
        )
        prices = (self._due(point, supplies) for supplies in earlier)
        return any(not isinstance(price, str) and agree(price, charged) for price in prices)

    def _due(self, point: int, supplies: Supplies) -> Price | str:
        """Its price, or why it has none."""
        try:
            return _price(self._charged.due_lines(point, supplies))
        except Exception as error:
            return explain_failure(supplies.spids[point], error)

    def _on_ledger(self, spid: str) -> Price:
        price: Price = {}
        for line in self._charged.lines.get(spid, ()):
            key = (line[0], *self._rates[line[1]])
            price[key] = price.get(key, 0) + line[-1]
        return price

    @cached_property
    def _is_being_run(self) -> bool:
        return self._tranche.chunks.filter(done_at=None).exists()

    @cached_property
    def _queued(self) -> set[int]:
        """The ids of the supply points that a job is to charge for this month."""
        first, last = self._tranche.first_id, self._tranche.last_id
        jobs = Job.objects.outstanding().filter(wholesaler=self._tranche.wholesaler_id)
        changed = Q(task=recharge_job.name, payload__supply_point__gte=first, payload__supply_point__lte=last)
        queued: set[int] = set()
        for job in jobs.filter(changed | Q(task=charge_missed_months.name)).values_list("payload", flat=True):
            if date.fromisoformat(job["since"]) < self._until:
                low, high = (job.get(end) or job["supply_point"] for end in ("first_id", "last_id"))
                queued.update(range(max(low, first), min(high, last) + 1))
        return queued

    @cached_property
    def _unapproved(self) -> dict[int, list[UnapprovedChange]]:
        return unapproved_in(self._tranche)

    @cached_property
    def _rebilling(self) -> Rebilling:
        return Rebilling(self._tranche.wholesaler_id, SOURCE)

    @cached_property
    def _not_rebilled(self) -> set[str]:
        keys = (key.split(":") for key in self._rebilling.stopped)
        return {spid for month, spid, *_ in keys if month == f"{self._tranche.month:%Y-%m}"}

    @cached_property
    def _frozen(self) -> set[str]:
        rows = Discrepancy.objects.held_back().filter(source=SOURCE, starts_on=self._tranche.month, explanation=None)
        return set(rows.values_list("spid", flat=True))


def _price(lines: Iterable[PricedLine]) -> Price:
    price: Price = {}
    for retailer, _, _, (explanation, _, service), _, _, _, pence in lines:
        key = (retailer, service, explanation.ref, explanation.vat)
        price[key] = price.get(key, 0) + pence
    return price


def _by_retailer(price: Price) -> Counter[int]:
    totals = Counter[int]()
    for (retailer, *_), pence in price.items():
        totals[retailer] += pence
    return totals


def registered_since_the_run(scope: Scope) -> Iterator[Note]:
    """No tranche reaches these yet. Their own job charges them, or failing that the month's next run."""
    months = Tranche.objects.filter(scope.where()).values_list("wholesaler", "wholesaler__name", "month")
    for wholesaler_id, name, month, last_id in months.annotate(Max("last_id")).order_by("wholesaler", "month"):
        periods = Period.objects.for_wholesaler(wholesaler_id).exclude(connection=Connection.REMOVED)
        supplied = periods.filter(supply_point__gt=last_id, starts__lte=last_day(month), until__gt=month)
        if count := supplied.values("supply_point").distinct().count():
            yield Note(f"{name}, {month:%B %Y}", f"{count_of(count, 'supply point')} registered since it was run.")


def totals_that_differ(scope: Scope) -> Iterator[str]:
    by = ("wholesaler__name", "wholesaler", "month")
    runs = Tranche.objects.filter(scope.where()).values_list(*by).annotate(Sum("line_count"), Sum("net_pence"))
    by_credits = Q(key__startswith=CORRECTION_KEY) | Q(key__startswith=GROUP_KEY)
    ledger = (
        ChargeBatch.objects.filter(scope.where(), ~by_credits, source=SOURCE)
        .values_list(*by)
        .annotate(Sum("line_count"), net=Sum(BATCH_NET))
    )
    expected, found = ({row[:3]: row[3:] for row in rows} for rows in (runs, ledger))
    for key in sorted(expected.keys() | found.keys()):
        name, _, month = key
        (lines, net), (its_lines, its_net) = expected.get(key, (0, 0)), found.get(key, (0, 0))
        if (lines, net) != (its_lines, its_net):
            yield (
                f"{name}'s runs for {month:%B %Y} posted {lines:,} lines worth {format_pence(net)}, "
                f"but the ledger has {its_lines:,} worth {format_pence(its_net)}."
            )
