"""Each concession is what its credit request asked for, and its credit note paid out no more."""

from collections.abc import Iterator, Sequence

from django.db.models import Exists, OuterRef, Prefetch, Q

from charges.billing.checking import Scope
from charges.billing.models import Concession, CreditKind, CreditRequest, Invoice, InvoiceLine
from charges.billing.queries.concessions import Part, amounts_of


def credits_agree_with_their_requests(scope: Scope) -> Iterator[str]:
    conceded = Concession.objects.filter(scope.where(day="line__month")).values("request")
    given = scope.where(day="invoice__month") & Q(state=CreditRequest.State.GIVEN, rebills=None)
    requests = CreditRequest.objects.filter(given | Q(pk__in=conceded)).select_related("invoice", "credit_note")
    with_lines = Prefetch("concessions", Concession.objects.select_related("line__charge__batch", "line__explanation"))
    for request in requests.order_by("id").prefetch_related(with_lines).iterator(100):
        for fault in _faults(request, list(request.concessions.all())):
            yield f"{request} {fault}."


def _faults(request: CreditRequest, concessions: Sequence[Concession]) -> Iterator[str]:
    if request.state != CreditRequest.State.GIVEN or request.invoice is None:
        yield "has not been given, and yet concedes something"
        return
    if not concessions:
        yield "was given, and has no record of what it conceded"
        return
    invoice, is_cancellation = request.invoice, request.kind == CreditKind.CANCELLED
    if not all(_is_on(invoice, each) for each in concessions):
        yield f"concedes a charge that is not on {invoice.number}"
    # Cancelling an invoice concedes a rise as goodwill, and takes whatever is left, not a sum that was asked for.
    # An upgrade makes goodwill of an old credit on a deposit.
    kinds = {each.kind for each in concessions if each.kind != CreditKind.GOODWILL or not each.line.explanation.deposit}
    if kinds - {request.kind, CreditKind.GOODWILL if is_cancellation else request.kind}:
        yield "asked for one kind of credit, and concedes another"
    agreed = {Part(each.line_id, each.spid): each.amount_pence for each in concessions}
    if not is_cancellation and _asked(request, invoice) not in ({}, agreed):
        yield "asked for amounts that are not those conceded"
    if note := request.credit_note:
        spids = set(note.lines.filter(credits__charge=None).values_list("spid", flat=True))
        if note.credits_id != invoice.pk or spids - {each.spid for each in concessions}:
            yield f"is for other charges than {note.number}"
        if not is_cancellation and -note.net_pence > sum(agreed.values()):
            yield f"concedes less than {note.number} paid back"


def _is_on(invoice: Invoice, concession: Concession) -> bool:
    line = concession.line
    if line.charge and (line.charge.batch.source, line.charge.batch.subject) != (concession.source, concession.subject):
        return False
    its_own = (line.invoice_id, concession.wholesaler_id, concession.retailer_id)
    return its_own == (invoice.first_id, invoice.wholesaler_id, invoice.retailer_id)


def _asked(request: CreditRequest, invoice: Invoice) -> dict[Part, int]:
    """Its amounts, on the lines that first carried the charges."""
    amounts = amounts_of(request) or {}
    copies = invoice.lines.filter(pk__in={part.line_id for part in amounts}) if invoice.original_id else None
    originals = dict(copies.values_list("pk", "original")) if copies else {}
    return {Part(originals.get(line_id, line_id), spid): pence for (line_id, spid), pence in amounts.items()}


def credit_notes_were_requested(scope: Scope) -> Iterator[str]:
    crediting = InvoiceLine.objects.filter(invoice=OuterRef("pk"), credits__isnull=False)
    for note in Invoice.objects.filter(
        scope.where(), Exists(crediting), credits__isnull=False, request=None
    ).iterator():
        yield f"{note} answers no credit request."
