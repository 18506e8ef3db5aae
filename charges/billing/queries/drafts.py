"""What would be issued now. A draft is never stored, so discarding one costs no number."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import islice
from typing import Any

from django.db.models import Aggregate, Count, Max, Q, Sum
from django.urls import reverse
from django.utils import timezone

from charges.billing.models import (
    BATCH_NET,
    ChargeBatch,
    DraftHold,
    Invoice,
    IssueFailure,
    Kind,
    Step,
    StepFailure,
    VatTreatment,
)
from charges.billing.models.ledger import ChargeBatchQuerySet
from charges.billing.queries.vat_rates import batch_vat_percent, draft_vat_percent, vat_percent_on
from charges.billing.sources import Held, all_sources, source_named
from charges.billing.vat import Sums, VatRate, total, with_vat
from portal.accounts.models import Retailer, Wholesaler
from portal.core.isolation import isolated
from portal.core.months import add_months

MAX_HELD = 50


@dataclass(frozen=True)
class Draft:
    retailer: Retailer
    kind: Kind
    sums: Sums
    charge_count: int
    late_count: int
    last_batch_id: int
    previous_net_pence: int | None
    waiting_for: str
    failure: str
    hold: DraftHold | None = None

    @property
    def change_percent(self) -> int | None:
        if not self.previous_net_pence:
            return None
        return round(100 * (self.sums.net_pence - self.previous_net_pence) / abs(self.previous_net_pence))

    @property
    def is_ready(self) -> bool:
        return not (self.waiting_for or self.hold)

    @property
    def is_unusual(self) -> bool:
        return abs(self.change_percent or 0) >= 25


def unbilled(wholesaler: Wholesaler, month: date, through_batch_id: int | None = None) -> ChargeBatchQuerySet:
    """The batches that a month's invoices take: its own, and any that came too late for an earlier one."""
    batches = ChargeBatch.objects.unbilled().filter(wholesaler=wholesaler, month__lte=month)
    return batches if through_batch_id is None else batches.filter(pk__lte=through_batch_id)


def totals_by(
    batches: ChargeBatchQuerySet, *columns: str, new_percent: Decimal | None = None, **more: Aggregate
) -> list[dict[str, Any]]:
    """The batches' own totals, added up for each value of `columns`, without reading a charge.

    `new_percent` is the rate of VAT that new charges would bear.
    """
    totals = {treatment: Sum(f"{treatment}_pence") for treatment in VatTreatment.values}
    return list(batches.values(*columns, percent=batch_vat_percent(new_percent)).annotate(**totals, **more))


def sums_in(rows: Iterable[dict[str, Any]]) -> dict[VatRate, Sums]:
    """Net and VAT by rate, of rows from `totals_by`. A rate with nothing charged at it is left out."""
    return with_vat((VatRate.of(t, row["percent"]), row[t]) for row in rows for t in VatTreatment.values if row[t])


def sums_of(batches: ChargeBatchQuerySet, new_percent: Decimal | None = None) -> dict[VatRate, Sums]:
    return sums_in(totals_by(batches, new_percent=new_percent))


def is_nil(sums: Mapping[VatRate, Sums]) -> bool:
    """Whether charges come to nothing at every rate of VAT. They then get no document, and wait for the next."""
    return not any(each.net_pence for each in sums.values())


def waiting_for(wholesaler: Wholesaler, month: date, sources: set[str]) -> str:
    """Why these sources' charges cannot be invoiced yet, if they cannot."""
    reasons: list[str] = []
    for name in sorted(sources):
        with isolated(name, on_failure=reasons.append, atomic=False):
            reasons.append(source_named(name).unfinished(wholesaler=wholesaler, month=month))
    return " ".join(filter(None, reasons))


def drafts_for(wholesaler: Wholesaler, month: date, *, through_batch_id: int | None = None) -> list[Draft]:
    groups = defaultdict(list)
    batches = unbilled(wholesaler, month, through_batch_id)
    counts = {"charges_in": Sum("line_count"), "last": Max("id")}
    percent = draft_vat_percent(wholesaler.pk, month, timezone.localdate())
    for row in totals_by(batches, "retailer", "kind", "source", "month", new_percent=percent, **counts):
        groups[row["retailer"], row["kind"]].append(row)
    retailers = Retailer.objects.in_bulk({retailer for retailer, _ in groups})
    waits = {name: waiting_for(wholesaler, month, {name}) for name in {r["source"] for g in groups.values() for r in g}}
    previous = _month_end_totals(wholesaler, add_months(month, -1))
    failures = {(f.retailer_id, f.kind): f.cause for f in IssueFailure.objects.filter(wholesaler=wholesaler)}
    holds = {(hold.retailer_id, hold.kind): hold for hold in holds_of(wholesaler)}
    drafts = [
        Draft(
            retailer=retailers[key[0]],
            kind=Kind(key[1]),
            sums=total(sums_in(group).values()),
            charge_count=sum(r["charges_in"] for r in group),
            late_count=sum(r["charges_in"] for r in group if r["month"] < month),
            last_batch_id=max(r["last"] for r in group),
            previous_net_pence=previous.get(key),
            waiting_for=" ".join(filter(None, {waits[r["source"]] for r in group})),
            failure=failures.get(key, ""),
            hold=holds.get(key),
        )
        for key, group in groups.items()
        if not is_nil(sums_in(group))
    ]
    return sorted(drafts, key=lambda draft: (draft.retailer.name, draft.retailer.pk, draft.kind))


def holds_of(wholesaler: Wholesaler) -> list[DraftHold]:
    return list(DraftHold.objects.filter(wholesaler=wholesaler).select_related("retailer", "held_by"))


def _month_end_totals(wholesaler: Wholesaler, month: date) -> dict[tuple[int, str], int]:
    issued = Invoice.objects.from_ledger().filter(wholesaler=wholesaler, month=month)
    return {(r, k): net for r, k, net in issued.values_list("retailer", "kind").annotate(Sum("net_pence"))}


def held_for(wholesaler: Wholesaler, month: date) -> list[Held]:
    """What is in no draft, and why. A source that fails is itself listed."""
    failures = StepFailure.objects.filter(wholesaler=wholesaler, step=Step.PRICING)
    held = [Held(failure.subject, failure.cause) for failure in failures]
    for source in all_sources():
        causes: list[str] = []
        with isolated(source.name, on_failure=causes.append, atomic=False):
            held += islice(source.held(wholesaler=wholesaler, month=month), MAX_HELD)
        held += [Held(f"The list of held {source.name} charges", cause) for cause in causes]
    return held


def months_with_unbilled(wholesaler: Wholesaler) -> list[date]:
    """The months that have unbilled charges of their own in a draft."""
    return sorted({month for _, _, month, _ in _drafts_by_month(wholesaler)})


def month_to_invoice(wholesaler: Wholesaler, this_month: date, *, skip_held: bool = False) -> date | None:
    """The last month that has ended and not been invoiced to some retailer.

    A correction, or a charge that missed its month's invoice, does not count: it goes on the current month's.
    """
    issued = Invoice.objects.from_ledger().filter(wholesaler=wholesaler).order_by()
    latest = {(r, kind): month for r, kind, month in issued.values_list("retailer", "kind").annotate(Max("month"))}
    held = {(hold.retailer_id, hold.kind) for hold in holds_of(wholesaler)} if skip_held else set()
    months = (
        month
        for retailer, kind, month, has_new in _drafts_by_month(wholesaler)
        if has_new and latest.get((retailer, kind), date.min) < month < this_month and (retailer, kind) not in held
    )
    return max(months, default=None)


def _drafts_by_month(wholesaler: Wholesaler) -> Iterator[tuple[int, str, date, bool]]:
    """The retailer, kind and month of each draft, and whether any of that month's charges is not a correction."""
    batches = ChargeBatch.objects.unbilled().filter(wholesaler=wholesaler)
    percent = vat_percent_on(wholesaler.pk, timezone.localdate())
    new = Count("id", filter=Q(corrects=None, reverses=None))
    groups = defaultdict(list)
    for row in totals_by(batches, "retailer", "kind", "month", new_percent=percent, new=new):
        groups[row["retailer"], row["kind"]].append(row)
    for (retailer, kind), rows in groups.items():
        for month in {row["month"] for row in rows}:
            own = [row for row in rows if row["month"] == month]
            if not (is_nil(sums_in(own)) or is_nil(sums_in(row for row in rows if row["month"] <= month))):
                yield retailer, kind, month, any(row["new"] for row in own)


def month_end_url(month: date) -> str:
    return f"{reverse('billing:month-end')}?month={month:%Y-%m}"


def unbilled_pence(wholesaler: Wholesaler) -> int:
    """All that is not yet invoiced, before VAT."""
    return ChargeBatch.objects.unbilled().filter(wholesaler=wholesaler).aggregate(net=Sum(BATCH_NET, default=0))["net"]
