"""Every charge on a document, a row each, followed by its VAT. The amounts add up to the document's total."""

from collections.abc import Iterator
from decimal import Decimal

from charges.billing.models import Charge, ChargeBatch, Explanation, Invoice
from charges.billing.vat import VatRate
from portal.core.money import to_pounds

HEADER = (
    *("number", "row", "reference", "retailer_reference", "spid", "from", "to", "quantity", "days", "days_in_year"),
    *("unit_price", "vat_percent", "net", "vat", "description", "unit", "vat_treatment", "service", "rate", "clause"),
    *("reason", "tariff"),
)
ROWS_PER_CHUNK = 2000


def schedule_rows(document: Invoice) -> Iterator[tuple[object, ...]]:
    """Reads a little at a time, and holds no cursor open while a slow download catches up."""
    explanations = Explanation.objects.filter(pk__in=document.lines.values("explanation")).select_related("tariff_year")
    yield from (_charges if document.is_summarised else _lines)(
        document, {explanation.pk: explanation for explanation in explanations}
    )
    for total in document.vat_totals.all():
        row = dict.fromkeys(HEADER) | {"number": document.number, "row": "vat", "vat_treatment": total.vat}
        words = f"VAT on {to_pounds(total.net_pence)}"
        yield tuple(
            (row | {"vat_percent": total.vat_percent, "vat": to_pounds(total.vat_pence), "description": words}).values()
        )


def _charges(document: Invoice, explanations: dict[int, Explanation]) -> Iterator[tuple[object, ...]]:
    columns = ("explanation_id", "amount_pence", "spid", "starts_on", "ends_on", "quantity", "days", "days_in_year")
    for batch_id, standard in list(
        ChargeBatch.objects.filter(invoice=document).order_by("id").values_list("id", "vat_percent")
    ):
        for explanation_id, pence, *charge in (
            Charge.objects.filter(batch=batch_id).order_by("id").values_list(*columns)
        ):
            explanation = explanations[explanation_id]
            percent = VatRate.of(explanation.vat, standard).percent
            yield (
                document.number,
                "charge",
                "",
                "",
                *charge,
                *_priced(explanation, explanation.unit_price, percent, pence),
            )


def _lines(document: Invoice, explanations: dict[int, Explanation]) -> Iterator[tuple[object, ...]]:
    done = 0
    while lines := list(document.lines.filter(position__gt=done)[:ROWS_PER_CHUNK]):
        for line in lines:
            about = (
                line.reference,
                line.their_reference,
                line.spid,
                line.starts_on,
                line.ends_on,
                line.quantity,
                None,
                None,
            )
            priced = _priced(explanations[line.explanation_id], line.unit_price, line.vat_percent, line.net_pence)
            yield document.number, "charge", *about, *priced
        done = lines[-1].position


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
