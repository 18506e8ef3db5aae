"""Finding the earlier charge that each correcting or crediting row corrects, a chunk of rows at a time."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Min

from charges.billing.documents.corrections import request_of
from charges.billing.models import Charge, ChargeBatch, Invoice, InvoiceLine, Kind
from charges.billing.queries.reissues import as_known_to
from charges.billing.sources import ScheduledCharge
from charges.billing.subjects import History, Subject, histories_of
from charges.billing.subjects.history import Entry


class Link(NamedTuple):
    """A schedule's cells for what a row corrects. `corrected_quantity` is a primary charge's whole new quantity."""

    corrects_charge_id: int | None = None
    corrects_invoice: str | None = None
    corrects_invoice_date: date | None = None
    corrected_quantity: Decimal | None = None

    @classmethod
    def to(cls, charge_id: int | None, invoice: Invoice | None, quantity: Decimal | None = None) -> "Link":
        return cls(charge_id, invoice.number if invoice else None, invoice.issued_on if invoice else None, quantity)


def correction_links(
    document: Invoice, charges: Sequence[ScheduledCharge], batches: Mapping[int, ChargeBatch]
) -> dict[int, Link]:
    """By the id of each charge whose batch corrects another. A row never names the invoice that it is on."""
    corrected = {pk: first for pk, batch in batches.items() if (first := batch.reverses_id or batch.corrects_id)}
    if not (charges := [charge for charge in charges if charge.batch_id in corrected]):
        return {}
    subjects = {c.id: Subject.of_row(batches[c.batch_id], c.spid, c.starts_on, c.explanation) for c in charges}
    # A row for a whole line's credit names no supply point, and so no one charge.
    histories = histories_of(subjects[c.id] for c in charges if c.spid or document.kind != Kind.PRIMARY)
    firsts = ChargeBatch.objects.filter(pk__in=set(corrected.values()))
    invoice_of: dict[int, int | None] = dict(firsts.values_list("pk", "invoice"))
    invoice_of |= {batch.pk: batch.invoice_id for history in histories.values() for batch in history.batches}
    invoices = as_known_to(document, {pk for pk in invoice_of.values() if pk} - {document.first.pk})
    links = {}
    for charge in charges:
        history, first = histories.get(subjects[charge.id]), corrected[charge.batch_id]
        match = _as_first_billed(charge, history, first) if history else None
        invoice = invoices.get(invoice_of[match.batch_id if match else first] or 0)
        quantity = _whole_quantity(charge, history) if history and history.is_primary else None
        links[charge.id] = Link.to(match.charge_id if match else None, invoice, quantity)
    return links


def credit_links(note: Invoice, lines: Sequence[InvoiceLine]) -> dict[int, Link]:
    """By the id of each of a credit note's lines. One that credits many charges as a group names none of them."""
    request = request_of(note)
    queried = request.dispute.charge_id if request and request.dispute else None
    credited = {line.pk: line.credits.first for line in lines if line.credits}
    summed = [line for line in lines if line.pk in credited and not credited[line.pk].charge_id]
    found = _first_charges(summed, credited) if summed and not queried else {}
    return {pk: Link.to(first.charge_id or queried or found.get(pk), note.credits) for pk, first in credited.items()}


def _as_first_billed(charge: ScheduledCharge, history: History, corrected_batch: int) -> Entry | None:
    """The earlier row of the same charge. Of several, that for these days, at this price, in the corrected batch."""
    own = charge.explanation.concedes_id or charge.explanation.pk

    def distance(entry: Entry) -> tuple[bool, ...]:
        explanation, _, first, last, *_ = entry.row
        is_apart = first > charge.ends_on or last < charge.starts_on
        is_other = entry.batch_id != corrected_batch
        return is_other and not entry.stands, is_apart, explanation != own, is_other, first != charge.starts_on

    earlier = (entry for entry in history.entries_of(history.name_of(own)) if entry.batch_id < charge.batch_id)
    return min(earlier, key=distance, default=None)


def _whole_quantity(charge: ScheduledCharge, history: History) -> Decimal | None:
    if charge.explanation.concedes_id:
        return None
    key = (charge.explanation.pk, charge.spid, charge.starts_on, charge.ends_on)
    so_far = (entry.row[4] for entry in history.entries if entry.batch_id <= charge.batch_id and entry.row[:4] == key)
    return sum(so_far, Decimal(0)).normalize()


def _first_charges(lines: Sequence[InvoiceLine], credited: Mapping[int, InvoiceLine]) -> dict[int, int | None]:
    """For credits of summed lines: the charge of the supply point that each names, or the line's only charge."""
    charges = Charge.objects.filter(batch__invoice=credited[lines[0].pk].invoice_id).order_by()
    named = charges.filter(spid__in={line.spid for line in lines if line.spid})
    lone = charges.filter(
        explanation__in={first.explanation_id for first in credited.values() if first.charge_count == 1}
    )
    firsts = {
        (month, explanation, spid): pk
        for month, explanation, spid, pk in named.values_list("batch__month", "explanation", "spid").annotate(Min("id"))
    }
    only = {
        (month, explanation): pk
        for month, explanation, pk in lone.values_list("batch__month", "explanation").annotate(Min("id"))
    }
    found = {}
    for line in lines:
        first = credited[line.pk]
        key = (first.month, first.explanation_id)
        found[line.pk] = only.get(key) if first.charge_count == 1 else firsts.get((*key, line.spid))
    return found
