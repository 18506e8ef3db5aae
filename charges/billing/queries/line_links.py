"""The earlier invoices that an invoice's lines correct, and the credits that they adjust."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from typing import NamedTuple

from django.db.models import Q

from charges.billing.models import Charge, ChargeBatch, CreditRequest, Invoice, InvoiceLine, Kind
from charges.billing.models.ledger import ChargeQuerySet
from charges.billing.queries.corrected import invoices_corrected_by
from charges.billing.queries.reissues import as_known_to
from charges.billing.queries.sums import credits_by_id
from charges.billing.subjects import Subject, histories_of
from charges.billing.subjects.groups import group_credits

# A line's charge, or else the month and explanation that it adds up.
LineKey = int | tuple[date, int]


class LineLinks(NamedTuple):
    invoices: list[Invoice]
    credits: list[CreditRequest]


def links_of(document: Invoice, lines: Collection[InvoiceLine], only: Charge | None = None) -> dict[int, LineLinks]:
    """By the id of each of the document's `lines` that has any. `only` narrows a line to one of its charges."""
    correcting = ChargeBatch.objects.filter(~Q(corrects=None, reverses=None), invoice=document.first)
    rows = Charge.objects.filter(
        batch__in=list(correcting.values_list("pk", flat=True)),
        explanation__in={line.explanation_id for line in lines},
        **({"pk": only.pk} if only else {}),
    )
    is_summed = document.kind == Kind.PRIMARY
    invoices: dict[LineKey, set[int]] = defaultdict(set)
    columns = ("batch__month", "explanation") if is_summed else ("pk",)
    for invoice, its_rows in invoices_corrected_by(correcting, document.first.pk).items():
        for key in (its_rows & rows).values_list(*columns).distinct():
            invoices[key if is_summed else key[0]].add(invoice)
    credits: dict[LineKey, set[int]] = defaultdict(set)
    for charge, request in _credits_adjusted(rows):
        credits[(charge.batch.month, charge.explanation_id) if is_summed else charge.pk].add(request)

    documents = as_known_to(document, {pk for some in invoices.values() for pk in some})
    requests = credits_by_id({pk for some in credits.values() for pk in some})
    keys = {line.pk: line.first.charge_id or (line.month, line.explanation_id) for line in lines}
    return {
        pk: LineLinks([documents[i] for i in sorted(invoices[key])], [requests[i] for i in sorted(credits[key])])
        for pk, key in keys.items()
        if invoices[key] or credits[key]
    }


def _credits_adjusted(rows: ChargeQuerySet) -> Iterator[tuple[Charge, int]]:
    """Each row that changes what is conceded, with the id of each credit that its charge had when it was posted."""
    adjusting = rows.exclude(explanation__concedes=None).select_related("batch", "explanation")
    subjects = {charge: Subject.of(charge.batch, charge) for charge in adjusting}
    of_groups = {charge for charge in subjects if charge.batch.kind == Kind.PRIMARY and not charge.spid}
    histories = histories_of(subject for charge, subject in subjects.items() if charge not in of_groups)
    groups = group_credits().filter(line__explanation__in={charge.explanation.concedes_id for charge in of_groups})
    groups = groups.filter(retailer__in={charge.batch.retailer_id for charge in of_groups}).select_related("line")
    found = []
    for charge, subject in subjects.items():
        if charge in of_groups:
            line = (charge.batch.month, charge.explanation.concedes_id)
            found += [(charge, c.request_id) for c in groups if (c.line.month, c.line.explanation_id) == line]
        else:
            history = histories[subject]
            name = history.name_of(charge.explanation_id)
            own = [each for each in history.concessions if history.name_of(each.line.explanation_id) == name]
            # A waiver has no credit of its own: it shrinks for those on the other charges.
            found += [(charge, each.request_id) for each in own or history.concessions]
    requests = credits_by_id({pk for _, pk in found})
    return ((charge, pk) for charge, pk in found if (at := requests[pk].decided_at) and at <= charge.batch.posted_at)
