from collections.abc import Iterator

from django.db.models import Count, F, Max, Min, Q, Sum

from charges.billing.checking import EVERYTHING, Scope
from charges.billing.models import ChargeBatch, Invoice, InvoiceLine, NumberSeries, VatTotal
from charges.billing.queries.balances import with_balances
from charges.billing.queries.credits import with_remaining
from charges.billing.queries.drafts import sums_of
from charges.billing.vat import Sums, VatRate, net_by_rate, total, with_vat


def numbers_run_unbroken(scope: Scope = EVERYTHING) -> Iterator[str]:
    counted = NumberSeries.objects.filter(scope.where(day=None)).annotate(
        used=Count("invoices"), low=Min("invoices__sequence"), high=Max("invoices__sequence")
    )
    for series in counted:
        given = range(series.first_number, series.next_number)
        if series.used != len(given) or (given and (series.low, series.high) != (given[0], given[-1])):
            first = series.spell(series.first_number)
            yield f"The series from {first} has a break: {len(given)} numbers given out, {series.used} documents."
    for invoice in Invoice.objects.filter(scope.where()).select_related("series").iterator():
        if invoice.number != invoice.series.spell(invoice.sequence):
            yield f"{invoice} should be numbered {invoice.series.spell(invoice.sequence)}."


def documents_add_up(scope: Scope = EVERYTHING) -> Iterator[str]:
    documents = Invoice.objects.filter(scope.where()).order_by("id")
    for document in documents.prefetch_related("vat_totals").iterator(chunk_size=500):
        stated = _stated(document)
        if total(stated.values()) != (document.net_pence, document.vat_pence):
            yield f"The totals of {document} are not the sum of its totals at each rate of VAT."
        lines = list(
            document.lines.order_by().values_list("vat", "vat_percent").annotate(Sum("net_pence"), Sum("charge_count"))
        )
        nets = net_by_rate((VatRate(vat, percent), net) for vat, percent, net, _ in lines)
        if {r: net for r, net in nets.items() if net} != {r: s.net_pence for r, s in stated.items() if s.net_pence}:
            yield f"The lines of {document} do not add up to its totals."
        if document.credits:
            yield from _credit_note_faults(document, document.credits)
        elif document.voids_id or document.original_id:
            yield from _copy_faults(document, stated)
        else:
            yield from _ledger_faults(document, stated, sum(line[-1] for line in lines))


def _stated(document: Invoice, sign: int = 1) -> dict[VatRate, Sums]:
    totals = document.vat_totals.all()
    return {VatRate(t.vat, t.vat_percent): Sums(sign * t.net_pence, sign * t.vat_pence) for t in totals}


def _copy_faults(document: Invoice, stated: dict[VatRate, Sums]) -> Iterator[str]:
    """A reissue is its original over again, and a credit note that voids either is their opposite."""
    first, sign = (document.voids.first, -1) if document.voids else (document.first, 1)
    same = {name: F(f"original__{name}") for name in ("position", "explanation", "charge_count", "vat", "vat_percent")}
    copies = document.lines.filter(**same, original__invoice=first, net_pence=sign * F("original__net_pence"))
    if stated != _stated(first, sign) or not copies.count() == document.lines.count() == first.lines.count():
        yield f"{document} does not match {first.number}, line for line."
    if (document.wholesaler_id, document.retailer_id) != (first.wholesaler_id, first.retailer_id):
        yield f"{document} is not on the same account as {first.number}."
    if document.batches.exists():
        yield f"{document} only repeats {first.number}, and yet the ledger gives it charges."


def one_version_stands(scope: Scope = EVERYTHING) -> Iterator[str]:
    """Of an invoice and its reissues, all but the last are void, and nothing is owed on those."""
    touched = Q(voided_by__isnull=False) | Q(original__isnull=False) | Q(reissues__isnull=False)
    for invoice in with_balances(
        Invoice.objects.filter(pk__in=Invoice.objects.filter(scope.where(), touched).values("pk"))
    ):
        if invoice.is_void != (invoice.current != invoice):
            yield f"{invoice} {'is void and has no reissue' if invoice.is_void else 'was reissued and is not void'}."
        elif invoice.is_void and invoice.outstanding_pence:
            yield f"{invoice} is void, and yet has a balance."


def _ledger_faults(document: Invoice, stated: dict[VatRate, Sums], charge_count: int) -> Iterator[str]:
    batches = ChargeBatch.objects.filter(invoice=document)
    if _non_zero(sums_of(batches)) != _non_zero(stated):
        yield f"{document} does not agree with the ledger."
    own = Q(
        wholesaler=document.wholesaler_id, retailer=document.retailer_id, kind=document.kind, month__lte=document.month
    )
    found = batches.aggregate(charges_in=Sum("line_count", default=0), strays=Count("id", filter=~own))
    if found["charges_in"] != charge_count:
        yield f"{document} shows {charge_count:,} charges, and the ledger gives it {found['charges_in']:,}."
    if found["strays"]:
        yield f"{document} holds charges of another account, kind or month."


def _credit_note_faults(note: Invoice, credited: Invoice) -> Iterator[str]:
    so_far = list(
        VatTotal.objects.filter(invoice__credits__in=Invoice.objects.versions_of(credited), invoice__lte=note.pk)
    )
    due = total(with_vat((VatRate(t.vat, t.vat_percent), t.net_pence) for t in so_far).values())
    if due.vat_pence != sum(t.vat_pence for t in so_far):
        yield f"The VAT on {note} is wrong."


def _non_zero(sums: dict[VatRate, Sums]) -> dict[VatRate, Sums]:
    return {rate: each for rate, each in sums.items() if any(each)}


def each_charge_is_billed_once(scope: Scope = EVERYTHING) -> Iterator[str]:
    lines = InvoiceLine.objects.filter(scope.where(wholesaler="invoice__wholesaler"), charge__isnull=False).order_by()
    agrees = Q(
        charge__batch__invoice=F("invoice"), net_pence=F("charge__amount_pence"), explanation=F("charge__explanation")
    )
    for number, position in lines.exclude(agrees).values_list("invoice__number", "position").iterator():
        yield f"Line {position} of {number} is not the charge that the ledger gives that invoice."


def no_line_is_over_credited(scope: Scope = EVERYTHING) -> Iterator[str]:
    lines = InvoiceLine.objects.filter(scope.where(wholesaler="invoice__wholesaler"))
    credited = lines.filter(pk__in=InvoiceLine.objects.exclude(credits=None).values("credits"))
    for line in with_remaining(credited).select_related("invoice").iterator():
        if not min(line.net_pence, 0) <= line.remaining_pence <= max(line.net_pence, 0):
            yield f"Line {line.position} of {line.invoice.number} has been credited for more than it charged."
