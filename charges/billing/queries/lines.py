"""Turning charges into an invoice's lines."""

from collections.abc import Iterator
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from django.db.models import Count, Max, Min, Sum

from charges.billing.models import Charge, Explanation, InvoiceLine, Kind
from charges.billing.models.ledger import ChargeBatchQuerySet, ChargeQuerySet
from charges.billing.queries.vat_rates import batch_vat_percent
from charges.billing.vat import VatRate
from portal.core.decimals import ExactSum
from portal.core.money import to_pounds

YEAR_PLACES = Decimal("0.000001")


def lines_for(batches: ChargeBatchQuerySet, kind: str, new_percent: Decimal | None = None) -> Iterator[InvoiceLine]:
    """The batches' unsaved lines, in the order that the invoice shows them."""
    conceding = set(Explanation.objects.exclude(concedes=None).values_list("pk", flat=True))
    for line in (_summarised if kind == Kind.PRIMARY else _itemised)(batches, new_percent):
        if line.explanation_id in conceding:
            # A change to a credit is a plain sum, and not so many pounds at £1.
            line.quantity, line.unit_price = Decimal(1 if line.net_pence >= 0 else -1), to_pounds(abs(line.net_pence))
        yield line


def charges_of(line: InvoiceLine, spid: str = "") -> ChargeQuerySet:
    """The charges behind a line, or behind the line that it credits: all of them, or one supply point's."""
    charges = Charge.objects.filter(spid=spid) if spid else Charge.objects.all()
    line = (line.credits or line).first
    if line.charge_id:
        return charges.filter(pk=line.charge_id)
    batches = list(line.invoice.batches.filter(month=line.month).values_list("pk", flat=True))
    return charges.filter(batch__in=batches, explanation=line.explanation_id)


def sole_spid(line: InvoiceLine) -> str:
    """The supply point of a primary line that has only one."""
    if line.first.charge_id:
        return ""
    charges = charges_of(line)
    spid = charges.values_list("spid", flat=True).first() or ""
    return "" if charges.exclude(spid=spid).exists() else spid


def _itemised(batches: ChargeBatchQuerySet, new_percent: Decimal | None) -> Iterator[InvoiceLine]:
    charges = Charge.objects.filter(batch__in=batches).order_by("batch__month", "batch_id", "id")
    rows = charges.annotate(percent=batch_vat_percent(new_percent, "batch__")).values_list(
        *("id", "explanation_id", "explanation__vat", "explanation__unit_price", "amount_pence", "spid"),
        *("starts_on", "ends_on", "quantity", "days", "days_in_year"),
        *("batch__month", "percent", "batch__reference", "batch__their_reference"),
        named=True,
    )
    for row in rows.iterator():
        yield InvoiceLine(
            charge_id=row.id,
            explanation_id=row.explanation_id,
            reference=row.batch__reference,
            their_reference=row.batch__their_reference,
            spid=row.spid,
            month=row.batch__month,
            starts_on=row.starts_on,
            ends_on=row.ends_on,
            quantity=_shown(_in_years(row.quantity, row.days, row.days_in_year)),
            unit_price=row.explanation__unit_price,
            vat=row.explanation__vat,
            vat_percent=VatRate.of(row.explanation__vat, row.percent).percent,
            net_pence=row.amount_pence,
        )


def _summarised(batches: ChargeBatchQuerySet, new_percent: Decimal | None) -> Iterator[InvoiceLine]:
    rated = batches.annotate(percent=batch_vat_percent(new_percent))
    for month, percent in rated.order_by("month").values_list("month", "percent").distinct():
        ids = list(rated.filter(month=month, percent=percent).values_list("pk", flat=True))
        yield from _summarise(Charge.objects.filter(batch__in=ids), month, percent)


def _summarise(charges: ChargeQuerySet, month: date, percent: Decimal) -> list[InvoiceLine]:
    """The database adds up the millions. Only a row for each explanation and length of period comes back."""
    groups = charges.values("explanation_id", "days", "days_in_year").annotate(
        units=ExactSum("quantity"),
        net=Sum("amount_pence"),
        count=Count("*"),
        first=Min("starts_on"),
        last=Max("ends_on"),
    )
    explanations = Explanation.objects.in_bulk({group["explanation_id"] for group in groups})
    lines: dict[int, InvoiceLine] = {}
    for group in groups:
        explanation = explanations[group["explanation_id"]]
        line = lines.get(explanation.pk) or InvoiceLine(
            explanation=explanation,
            month=month,
            starts_on=group["first"],
            ends_on=group["last"],
            unit_price=explanation.unit_price,
            vat=explanation.vat,
            vat_percent=VatRate.of(explanation.vat, percent).percent,
            quantity=Decimal(0),
            net_pence=0,
            charge_count=0,
        )
        line.quantity += _in_years(group["units"], group["days"], group["days_in_year"])
        line.net_pence += group["net"]
        line.charge_count += group["count"]
        line.starts_on, line.ends_on = min(line.starts_on, group["first"]), max(line.ends_on, group["last"])
        lines[explanation.pk] = line
    for line in lines.values():
        line.quantity = _shown(line.quantity)
    return sorted(lines.values(), key=lambda li: (li.explanation.service, li.explanation.description, li.unit_price))


def _in_years(quantity: Decimal, days: int | None, days_in_year: int | None) -> Decimal:
    return quantity * days / days_in_year if days is not None and days_in_year else quantity


def _shown(quantity: Decimal) -> Decimal:
    return quantity.quantize(YEAR_PLACES, ROUND_HALF_UP).normalize()
