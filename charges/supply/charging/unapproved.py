"""Changes that have not passed the second-person rule: which they are, and how far they would lower the charges."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from datetime import date

from charges.billing.queries.vat_rates import vat_percent_on
from charges.billing.vat import VatRate, total, with_vat
from charges.supply.charging.charged import Charged
from charges.supply.charging.pricing import PricedLine
from charges.supply.charging.supplies import AdjustmentRow, Supplies, fetch_supplies
from charges.supply.charging.volumes import CannotChargeError
from charges.supply.models import SupplyPoint, Tranche, UnapprovedChange
from portal.core.months import add_months, last_day, month_of

# Pence, by the retailer and the treatment for VAT.
Pence = Counter[tuple[int, str]]


def unapproved_in(tranche: Tranche) -> dict[int, list[UnapprovedChange]]:
    """By the supply point's id. Read it after the register, so that no change is seen without its row."""
    changes = UnapprovedChange.objects.filter(
        supply_point__gte=tranche.first_id, supply_point__lte=tranche.last_id, since__lte=last_day(tranche.month)
    )
    by_point = defaultdict(list)
    for change in changes.select_related("allowance"):
        by_point[change.supply_point_id].append(change)
    return dict(by_point)


def leave_out_allowances(supplies: Supplies, point: int, changes: Iterable[UnapprovedChange]) -> None:
    allowances = (change.allowance for change in changes if change.allowance)
    rows = {tuple(getattr(each, name) for name in AdjustmentRow._fields) for each in allowances}
    supplies.adjustments[point] = [row for row in supplies.adjustments.get(point, ()) if row not in rows]


def falls_by_retailer(
    point: SupplyPoint, tranches: Sequence[Tranche], changes: Collection[UnapprovedChange], today: date
) -> dict[int, int]:
    """With VAT, how far each retailer's charges would fall. `CannotChargeError` if a charged month has no price now."""
    falls = Pence()
    for tranche in (*tranches, *_months_not_run(point, tranches, changes, today)):
        falls.update(_fall_in(tranche, point, changes))
    percent = vat_percent_on(point.wholesaler_id, today)
    rates = defaultdict(list)
    for (retailer, vat), pence in falls.items():
        rates[retailer].append((VatRate.of(vat, percent), pence))
    gross = {retailer: total(with_vat(each).values()).gross_pence for retailer, each in rates.items()}
    return {retailer: pence for retailer, pence in gross.items() if pence > 0}


def _months_not_run(
    point: SupplyPoint, run: Sequence[Tranche], changes: Iterable[UnapprovedChange], today: date
) -> list[Tranche]:
    """Unsaved, for an allowance's other months. It gives money away whether or not they have been charged."""
    months = set()
    for allowance in (change.allowance for change in changes if change.allowance):
        month = month_of(allowance.first_day)
        while month <= min(allowance.last_day, add_months(today, 12)):
            months.add(month)
            month = add_months(month, 1)
    return [
        Tranche(wholesaler_id=point.wholesaler_id, month=month, first_id=point.pk, last_id=point.pk)
        for month in months - {each.month for each in run}
    ]


def _fall_in(tranche: Tranche, point: SupplyPoint, changes: Collection[UnapprovedChange]) -> Pence:
    supplies, charged, fall = fetch_supplies(tranche, [point.pk]), Charged(tranche, [point.spid]), Pence()
    if point.spid in charged.lines:
        for retailer, explanation, *_, pence in charged.lines[point.spid]:
            fall[retailer, charged.explanations[explanation].vat] += pence
        fall.subtract(_pence(charged.due_lines(point.pk, supplies)))
        return fall
    with suppress(CannotChargeError):
        due = _pence(charged.due_lines(point.pk, supplies))
        leave_out_allowances(supplies, point.pk, changes)
        fall = _pence(charged.due_lines(point.pk, supplies))
        fall.subtract(due)
    return fall


def _pence(lines: Iterable[PricedLine]) -> Pence:
    totals = Pence()
    for retailer, _, _, (explanation, _, _), *_, pence in lines:
        totals[retailer, explanation.vat] += pence
    return totals
