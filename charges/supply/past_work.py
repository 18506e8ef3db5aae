"""Charged months, offered for repricing: a draft tariff's impact, and a correction's."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, timedelta
from itertools import pairwise

from django.db import transaction
from django.db.models import Max, QuerySet
from django.urls import reverse

from charges.supply.charging.charged import Charged
from charges.supply.charging.posting import lock_tranches, post_tranche
from charges.supply.charging.pricing import MonthPricer, PricedLine
from charges.supply.charging.supplies import fetch_supplies
from charges.supply.models import SOURCE, Period, SupplyPoint, Tranche
from charges.tariffs.models import TariffYear
from charges.tariffs.queries import Span
from charges.tariffs.sources import Repriced
from portal.accounts.models import User, Wholesaler
from portal.core.batching import batched
from portal.core.isolation import explain_failure
from portal.core.months import month_of, parse_month

DAY = timedelta(1)


class PastMonths:
    code = SOURCE

    def count(self, wholesaler: Wholesaler, first: date, last: date) -> int:
        sizes = _tranches(wholesaler.pk, first, last).annotate(size=Max("chunks__supply_points", default=0))
        return sum(sizes.values_list("size", flat=True))

    def reprice(self, year: TariffYear, first: date, last: date) -> Iterator[Repriced]:
        for tranche in _tranches(year.wholesaler_id, first, last).order_by("month", "first_id"):
            yield from _reprice(tranche, year, first, last)

    @transaction.atomic
    def rebill(
        self, year: TariffYear, keys: Sequence[str], *, reason: str, actor: User | None, now: datetime
    ) -> dict[str, str]:
        spids = defaultdict(set)
        for month, spid in (key.split(":")[:2] for key in keys):
            spids[parse_month(month)].add(spid)
        points = SupplyPoint.objects.values_list("pk", flat=True)
        ids = {month: [pk for some in batched(spids[month]) for pk in points.filter(spid__in=some)] for month in spids}
        for tranche in lock_tranches(Tranche.objects.filter(wholesaler=year.wholesaler_id, month__in=list(ids))):
            if only := [pk for pk in ids[tranche.month] if tranche.first_id <= pk <= tranche.last_id]:
                post_tranche(tranche, only=only, rebilling=year, now=now)
        return {}


class PastBulkMonths(PastMonths):
    """Those that the charges to new appointees priced."""

    def count(self, wholesaler: Wholesaler, first: date, last: date) -> int:
        periods = Period.objects.for_wholesaler(wholesaler.pk).filter(starts__lte=last, until__gt=first)
        months = _tranches(wholesaler.pk, first, last).values("month").distinct()
        return periods.filter(retailer__is_appointee=True).count() * months.count()


def _tranches(wholesaler_id: int, first: date, last: date) -> QuerySet[Tranche]:
    return Tranche.objects.filter(wholesaler=wholesaler_id, month__range=(month_of(first), last), postings__gt=0)


def _reprice(tranche: Tranche, year: TariffYear, first: date, last: date) -> Iterator[Repriced]:
    """Both figures use today's reads and the same split of days, so that only the prices make them differ."""
    supplies = fetch_supplies(tranche)
    charged = Charged(tranche, supplies.spids.values(), without=year)
    pairs: dict[MonthPricer, tuple[MonthPricer, MonthPricer]] = {}
    month = tranche.month
    for point, spid in supplies.spids.items():
        if spid not in charged.lines or charged.kind_of(point, supplies) != year.kind:
            continue
        if (pricer := charged.pricer_for(spid, year.kind)) not in pairs:
            spans = list(_split(pricer.spans, first, last + DAY))
            swapped = [span._replace(year=year) if first <= span.first <= last else span for span in spans]
            pairs[pricer] = MonthPricer(spans), MonthPricer(swapped)
        as_charged, as_proposed = pairs[pricer]
        try:
            old = _totals(as_charged.lines_of(point, supplies))
        except Exception as error:
            explain_failure(spid, error)
            continue  # It is held whatever the tariff, and the run lists it.
        try:
            new, message = _totals(as_proposed.lines_of(point, supplies)), ""
        except Exception as error:
            new, message = None, explain_failure(spid, error)
        label, url = f"{spid}, {month:%B %Y}", reverse("supply:detail", args=[spid])
        for (retailer, service), pence in old.items():
            key = f"{month:%Y-%m}:{spid}:{retailer}:{service}"
            new_pence = None if new is None else new[retailer, service]
            yield Repriced(key, label, url, retailer, service, max(month, first), pence, new_pence, message)


def _split(spans: Iterable[Span], *edges: date) -> Iterator[Span]:
    for first, last, year in spans:
        for starts, until in pairwise([first, *(edge for edge in edges if first < edge <= last), last + DAY]):
            yield Span(starts, until - DAY, year)


def _totals(lines: Iterable[PricedLine]) -> Counter[tuple[int, str]]:
    totals: Counter[tuple[int, str]] = Counter()
    for retailer, _, _, (_, _, service), *_, pence in lines:
        totals[retailer, service] += pence
    return totals
