"""How far a person's changes would lower what each retailer is charged."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date

from charges.billing.models import RecurringItem, VatTreatment
from charges.billing.queries.recurring_periods import ItemPeriods
from charges.billing.queries.vat_rates import vat_percent_on
from charges.billing.vat import VatRate, total, with_vat
from charges.supply.charging.charged import Charged
from charges.supply.charging.pricing import PricedLine
from charges.supply.charging.supplies import fetch_supplies
from charges.supply.charging.unapproved import as_before
from charges.supply.charging.volumes import CannotChargeError
from charges.supply.models import SupplyPoint, Tranche, UnapprovedChange, VolumeAdjustment
from charges.supply.queries.points import as_tenure
from portal.core.months import add_months, month_of

# By the retailer and the treatment for VAT.
Pence = Counter[tuple[int, str]]


def falls_by_retailer(
    point: SupplyPoint, tranches: Sequence[Tranche], changes: Sequence[UnapprovedChange], today: date
) -> dict[int, int]:
    """With VAT. It raises `CannotChargeError` while a month that matters has no price."""
    falls = _fall_in_items(point)
    for tranche in (*tranches, *_months_not_run(point, tranches, changes, today)):
        falls.update(_fall_in(tranche, point, changes))
    percent, rates = vat_percent_on(point.wholesaler_id, today), defaultdict(list)
    for (retailer, vat), pence in falls.items():
        rates[retailer].append((VatRate.of(vat, percent), pence))
    gross = {retailer: total(with_vat(each).values()).gross_pence for retailer, each in rates.items()}
    return {retailer: pence for retailer, pence in gross.items() if pence > 0}


def _months_not_run(
    point: SupplyPoint, run: Sequence[Tranche], changes: Sequence[UnapprovedChange], today: date
) -> Iterator[Tranche]:
    """Unsaved, for a new allowance's other months. It gives money away whether or not they have been charged."""
    if not (change := next((each for each in changes if not each.cause_id), None)):
        return
    months, former = set(), [each.pk for each in change.former(VolumeAdjustment)]
    for allowance in point.adjustments.exclude(pk__in=former).filter(litres__lt=0):
        month = month_of(allowance.first_day)
        while month <= min(allowance.last_day, add_months(today, 12)):
            months.add(month)
            month = add_months(month, 1)
    for month in months - {each.month for each in run}:
        yield Tranche(wholesaler_id=point.wholesaler_id, month=month, first_id=point.pk, last_id=point.pk)


def _fall_in(tranche: Tranche, point: SupplyPoint, changes: Sequence[UnapprovedChange]) -> Pence:
    supplies, charged = fetch_supplies(tranche, [point.pk]), Charged(tranche, [point.spid])
    before = as_before(tranche, changes)
    allowed, formerly = supplies.adjustments.get(point.pk, []), before.adjustments.get(point.pk, [])
    is_allowance = Counter(allowed) != Counter(formerly)
    try:
        former = _pence(charged.due_lines(point.pk, before))
    except CannotChargeError:
        if is_allowance:
            raise
        return Pence()
    fall = _less(former, _pence(charged.due_lines(point.pk, supplies)))
    if not is_allowance:
        return fall
    # An allowance may exceed the volume so far, and take effect when a read comes. So price the same volume added.
    before.adjustments[point.pk] = [*formerly, *formerly, *(row._replace(litres=-row.litres) for row in allowed)]
    at_most = _less(_pence(charged.due_lines(point.pk, before)), former)
    return max(fall, at_most, key=Counter.total)


def _fall_in_items(point: SupplyPoint) -> Pence:
    """The periods of recurring items that would be taken back, all counted as standard-rated."""
    falls, tenures = Pence(), [as_tenure(each) for each in point.periods.order_by("starts")]
    for periods in ItemPeriods.of_each(RecurringItem.objects.filter(wholesaler=point.wholesaler_id, spid=point.spid)):
        for period in periods.due(date.min).keys() - replace(periods, tenures=tenures).due(date.min).keys():
            falls[period.retailer_id, VatTreatment.STANDARD] += periods.charged.get(period, 0)
    return falls


def _pence(lines: Iterable[PricedLine]) -> Pence:
    totals = Pence()
    for retailer, _, _, (explanation, _, _), *_, pence in lines:
        totals[retailer, explanation.vat] += pence
    return totals


def _less(these: Pence, those: Pence) -> Pence:
    return Pence({key: these[key] - those[key] for key in these.keys() | those.keys()})
