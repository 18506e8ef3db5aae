"""A quotation's lines: the nearest standard charge, labour at the tariff's hourly rates, and itemised costs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from charges.engine import Rate, Recurrence, Tariff, Vat
from portal.core.errors import RefusalError
from portal.core.money import to_pence
from workorders.models import QuotationLine
from workorders.pricing.rates import work_rates

MAX_LINES = 50
MAX_QUANTITY = 100_000
MAX_POUNDS = 10_000_000
Kind = QuotationLine.Kind


@dataclass(frozen=True)
class StandardCharge:
    ref: str
    quantity: Decimal = Decimal(1)


@dataclass(frozen=True)
class Labour:
    ref: str
    hours: Decimal = Decimal(0)
    overtime_hours: Decimal = Decimal(0)


@dataclass(frozen=True)
class Cost:
    description: str
    amount: Decimal


def standard_rates(tariff: Tariff, service: str) -> list[Rate]:
    """The rows that a quotation can start from."""
    labour = tariff.terms_for(service).labour_rates
    once = (rate for rate in work_rates(tariff) if rate.recurrence is Recurrence.ONCE and not rate.deposit)
    return [rate for rate in once if rate.amount is not None and rate.ref not in labour]


def quotation_lines(
    tariff: Tariff, service: str, standard: Sequence[StandardCharge], labour: Sequence[Labour], costs: Sequence[Cost]
) -> list[QuotationLine]:
    """Unsaved, and with no quotation yet."""
    if len(standard) + len(labour) + len(costs) > MAX_LINES:
        raise RefusalError(f"A quotation has at most {MAX_LINES} lines.")
    rates = {rate.ref: rate for rate in standard_rates(tariff, service)}
    lines = [_at_rate(Kind.STANDARD, _rate(rates, each.ref, "standard"), each.quantity) for each in standard]
    return [*lines, *_labour(tariff, service, labour), *map(_cost, costs)]


def _rate(rates: dict[str, Rate], ref: str, field: str) -> Rate:
    if ref not in rates or rates[ref].amount is None:
        raise RefusalError(f"The tariff has no {field} rate “{ref[:60]}” that a quotation can use.", field=field)
    return rates[ref]


def _labour(tariff: Tariff, service: str, labour: Sequence[Labour]) -> Iterator[QuotationLine]:
    rates = {rate.ref: rate for rate in tariff.labour_rates(service)}
    for each in labour:
        rate = _rate(rates, each.ref, "labour")
        if each.hours:
            yield _at_rate(Kind.LABOUR, rate, each.hours)
        if each.overtime_hours:
            percent = tariff.terms_for(service).overtime_percent
            amount = (rate.amount or Decimal(0)) * (100 + percent) / 100
            overtime = {"amount": amount, "description": f"{rate.description}, overtime at {percent:f}% more"}
            yield _at_rate(Kind.OVERTIME, rate.model_copy(update=overtime), each.overtime_hours)


def _at_rate(kind: Kind, rate: Rate, quantity: Decimal) -> QuotationLine:
    if not 0 < quantity <= MAX_QUANTITY or quantity != round(quantity, 4):
        raise RefusalError(f"Hours and quantities are above zero and up to {MAX_QUANTITY:,}, to four places at most.")
    price = round(rate.amount or Decimal(0), 6)
    details = {"ref": rate.ref, "description": rate.description, "unit": rate.unit, "clause": rate.clause}
    amount = to_pence(quantity * price)
    return QuotationLine(kind=kind, quantity=quantity, unit_price=price, amount_pence=amount, vat=rate.vat, **details)


def _cost(cost: Cost) -> QuotationLine:
    description = " ".join(cost.description.replace("\x00", "").split())
    if not 0 < len(description) <= 200:
        raise RefusalError("Each cost needs a description, of up to 200 characters.", field="costs")
    if not 0 < cost.amount <= MAX_POUNDS or cost.amount != round(cost.amount, 2):
        raise RefusalError(f"A cost is in whole pence, from £0.01 to £{MAX_POUNDS:,}.", field="costs")
    return QuotationLine(
        kind=Kind.COST,
        description=description,
        quantity=Decimal(1),
        unit="each",
        unit_price=cost.amount,
        amount_pence=to_pence(cost.amount),
        vat=Vat.STANDARD,
    )
