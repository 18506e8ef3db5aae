"""The schedule's rows, read a chunk at a time. No cursor is held open while a slow download catches up."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from charges.billing.documents.corrections import carrier_of
from charges.billing.documents.schedule.links import Link, correction_links, credit_links
from charges.billing.models import Charge, ChargeBatch, Explanation, Invoice
from charges.billing.models.ledger import ChargeQuerySet
from charges.billing.sources import Metering, ScheduledCharge, source_named
from charges.billing.vat import VatRate
from portal.core.money import to_pounds

HEADER = (
    *("number", "row", "reference", "retailer_reference", "spid", "from", "to", "quantity", "days", "days_in_year"),
    *("unit_price", "vat_percent", "net", "vat", "description", "unit", "vat_treatment", "service", "rate", "clause"),
    *("reason", "tariff", "charge_id", *Metering._fields, *Link._fields),
)
ROWS_PER_CHUNK = 2000
NO_METERING, NO_LINK = Metering(), Link()

Cells = tuple[object, ...]


def schedule_rows(document: Invoice) -> Iterator[Cells]:
    """A reissue lists its original's charges, and a voiding credit note lists them with their signs turned."""
    carrier = carrier_of(document)
    explanations = Explanation.objects.filter(pk__in=carrier.lines.values("explanation")).select_related("tariff_year")
    yield from (_charges if carrier.is_summarised else _lines)(
        document, {explanation.pk: explanation for explanation in explanations}
    )
    for total in document.vat_totals.all():
        row = dict.fromkeys(HEADER) | {"number": document.number, "row": "vat", "vat_treatment": total.vat}
        words = f"VAT on {to_pounds(total.net_pence)}"
        yield tuple(
            (row | {"vat_percent": total.vat_percent, "vat": to_pounds(total.vat_pence), "description": words}).values()
        )


def _charges(document: Invoice, explanations: Mapping[int, Explanation]) -> Iterator[Cells]:
    sign = -1 if document.voids_id else 1
    for batches in _batches_in_chunks(carrier_of(document)):
        charges = _fetch(Charge.objects.filter(batch__in=batches), explanations)
        traces = _traces(document, charges, batches)
        for pk, batch, explanation, spid, first, last, quantity, days, in_year, pence in charges:
            percent = VatRate.of(explanation.vat, batches[batch].vat_percent).percent
            about = ("", "", spid, first, last, sign * quantity + 0, days, in_year)
            priced = _priced(explanation, explanation.unit_price, percent, sign * pence)
            yield document.number, "charge", *about, *priced, *traces[pk]


def _lines(document: Invoice, explanations: Mapping[int, Explanation]) -> Iterator[Cells]:
    sign, done = -1 if document.voids_id else 1, 0
    every_line = carrier_of(document).lines.select_related("credits__original")
    while lines := list(every_line.filter(position__gt=done)[:ROWS_PER_CHUNK]):
        charges = _fetch(
            Charge.objects.filter(pk__in=[line.charge_id for line in lines if line.charge_id]), explanations
        )
        traces = _traces(document, charges, ChargeBatch.objects.in_bulk({charge.batch_id for charge in charges}))
        credited = credit_links(document, lines)
        for line in lines:
            about = (line.reference, line.their_reference, line.spid, line.starts_on, line.ends_on)
            priced = _priced(
                explanations[line.explanation_id], line.unit_price, line.vat_percent, sign * line.net_pence
            )
            trace = traces[line.charge_id] if line.charge_id else (None, *NO_METERING, *credited.get(line.pk, NO_LINK))
            yield document.number, "charge", *about, sign * line.quantity + 0, None, None, *priced, *trace
        done = lines[-1].position


def _batches_in_chunks(invoice: Invoice) -> Iterator[dict[int, ChargeBatch]]:
    """By id. A correction's batch may have a single row, so small batches are taken together."""
    chunk: dict[int, ChargeBatch] = {}
    done = rows = 0
    while batches := list(invoice.batches.filter(pk__gt=done).order_by("pk")[:ROWS_PER_CHUNK]):
        for batch in batches:
            chunk[batch.pk] = batch
            if (rows := rows + batch.line_count) >= ROWS_PER_CHUNK:
                yield chunk
                chunk, rows = {}, 0
        done = batches[-1].pk
    if chunk:
        yield chunk


def _fetch(charges: ChargeQuerySet, explanations: Mapping[int, Explanation]) -> list[ScheduledCharge]:
    rows = charges.order_by("batch", "id").values_list(*ScheduledCharge._fields)
    return [ScheduledCharge(pk, batch, explanations[explanation], *rest) for pk, batch, explanation, *rest in rows]


def _traces(
    document: Invoice, charges: Sequence[ScheduledCharge], batches: Mapping[int, ChargeBatch]
) -> dict[int, Cells]:
    """For each charge, the cells that let it be checked: its id, what it was measured by, and what it corrects."""
    if document.voids:
        return {charge.id: (None, *NO_METERING, *Link.to(charge.id, document.voids)) for charge in charges}
    links, by_source = correction_links(document, charges, batches), defaultdict(list)
    for charge in charges:
        # A credit's row is no price, and a row that takes a charge back whole does not rest on today's reads.
        if not charge.explanation.concedes_id and links.get(charge.id, NO_LINK).corrected_quantity != 0:
            by_source[batches[charge.batch_id].source].append(charge)
    metering: dict[int, Metering] = {}
    for source, its_charges in by_source.items():
        metering |= source_named(source).metering(charges=its_charges, retailer_id=document.retailer_id)
    return {c.id: (c.id, *metering.get(c.id, NO_METERING), *links.get(c.id, NO_LINK)) for c in charges}


def _priced(explanation: Explanation, price: Decimal, percent: Decimal, pence: int) -> tuple[object, ...]:
    tariff = f"{explanation.tariff_year.code} {explanation.tariff_year.label}" if explanation.tariff_year else ""
    return (
        price,
        percent,
        to_pounds(pence),
        None,
        explanation.description,
        explanation.unit,
        explanation.vat,
        explanation.service,
        explanation.ref,
        explanation.clause,
        explanation.reason,
        tariff,
    )
