"""The time of supply, and the standard rate of VAT that a batch bears."""

from datetime import date
from decimal import Decimal

from django.conf import settings
from django.db.models import Case, F, Value, When

from charges.billing.models import StandardVatRate, Terms, TimeOfSupply, VatTreatment
from charges.billing.queries.periods import first_open_day
from charges.billing.vat import VatRate
from portal.core.decimals import ExactField
from portal.core.months import last_day

# Where to look for a settled rate, in order: the batch itself, and then what it corrects or reverses.
SETTLED_BY = ("", "corrects__", "reverses__", "reverses__corrects__")


def vat_percent_on(wholesaler_id: int, day: date) -> Decimal:
    rate = StandardVatRate.objects.filter(wholesaler=wholesaler_id, starts_on__lte=day).first()
    # Without trailing zeros, because SQLite compares rates as text.
    return Decimal(f"{rate.percent.normalize():f}") if rate else settings.SLUICE_VAT_PERCENT


def time_of_supply(wholesaler_id: int, month: date, today: date) -> date:
    """For new charges on `month`'s invoice: today, or the month's end if the terms say so and it is still open."""
    at_month_end = Terms.objects.filter(wholesaler=wholesaler_id, time_of_supply=TimeOfSupply.MONTH_END).exists()
    if at_month_end and month >= first_open_day(wholesaler_id):
        return min(last_day(month), today)
    return today


def draft_vat_percent(wholesaler_id: int, month: date, today: date) -> Decimal:
    """What new charges would bear if `month`'s invoice were issued today."""
    return vat_percent_on(wholesaler_id, time_of_supply(wholesaler_id, month, today))


def batch_vat_percent(new_percent: Decimal | None, path: str = "") -> F | Case:
    """For a query: the rate at which a batch, or what it corrects, was invoiced, or else `new_percent`.

    With no `new_percent` it is the rate that the batch holds. `path` leads to the batch from the query's model.
    """
    if new_percent is None:
        return F(f"{path}vat_percent")
    settled = (When(**{f"{path}{by}invoice__isnull": False}, then=F(f"{path}{by}vat_percent")) for by in SETTLED_BY)
    return Case(*settled, default=Value(new_percent, ExactField()), output_field=ExactField())


def with_standard_vat(wholesaler_id: int, net_pence: int, day: date) -> int:
    return net_pence + VatRate(VatTreatment.STANDARD, vat_percent_on(wholesaler_id, day)).on(net_pence)
