"""What issuing any document involves, whether it comes from the ledger or from a credit."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from itertools import islice

from django.conf import settings
from django.utils import timezone

from charges.billing.documents.sending import send_document
from charges.billing.models import Invoice, InvoiceLine, NumberSeries, Terms, VatTotal
from charges.billing.operations.dating import accounting_date
from charges.billing.queries.numbering import default_prefix
from charges.billing.vat import Sums, VatRate, total
from portal.accounts.audit import record
from portal.accounts.models import Party, User, Wholesaler
from portal.core.errors import RefusalError
from portal.core.money import format_pence, to_pounds
from portal.jobs.operations import enqueue, publish_event

LINES_PER_CHUNK = 1000


def save_document(document: Invoice, sums: Mapping[VatRate, Sums], *, actor: User | None, now: datetime) -> None:
    """Numbers the document, gives it its own copy of both parties' details, and has it sent after commit."""
    wholesaler, terms = document.wholesaler, Terms.of(document.wholesaler)
    if not wholesaler.vat_number:
        raise RefusalError(f"{wholesaler} has no VAT number, which its invoices must show.")
    bank = {name: getattr(terms, name) for name in ("bank_account_name", "sort_code", "account_number")}
    document.seller, document.buyer = _details(wholesaler) | bank, _details(document.retailer)
    document.net_pence, document.vat_pence = totals = total(sums.values())
    document.gross_pence = totals.gross_pence
    document.issued_at, document.issued_on, document.issued_by = now, timezone.localdate(now), actor
    document.accounted_on = accounting_date(wholesaler.pk, document.accounted_on or document.issued_on)
    document.is_specimen = settings.SLUICE_DEMO
    document.series = series = lock_series(wholesaler, document.type)
    document.sequence, document.number = series.next_number, series.spell(series.next_number)
    document.save()
    series.next_number += 1
    series.save(update_fields=["next_number"])
    VatTotal.objects.bulk_create(
        VatTotal(invoice=document, vat=rate.treatment, vat_percent=rate.percent, net_pence=net, vat_pence=vat)
        for rate, (net, vat) in sorted(sums.items(), key=lambda pair: pair[0][::-1], reverse=True)
    )
    _announce(document, actor, now)


def save_lines(document: Invoice, lines: Iterable[InvoiceLine]) -> None:
    numbered = enumerate(lines, start=1)
    while some := list(islice(numbered, LINES_PER_CHUNK)):
        for position, line in some:
            line.invoice_id, line.position = document.pk, position
        InvoiceLine.objects.bulk_create(line for _, line in some)


def _details(party: Party) -> dict[str, str]:
    if not (party.address and party.postcode):
        raise RefusalError(f"{party} has no full address, which an invoice must show.")
    return {name: getattr(party, name) for name in ("code", "name", "address", "postcode", "vat_number", "email")}


def _announce(document: Invoice, actor: User | None, now: datetime) -> None:
    event, url = f"{document.type.replace('-', '_')}.issued", document.get_absolute_url()
    summary = f"Issued {document.number} to {document.retailer} for {format_pence(document.gross_pence)}"
    record(event, summary, about=document, actor=actor, now=now)
    data = {
        "id": document.pk,
        "number": document.number,
        "wholesaler": document.wholesaler.code,
        "kind": document.kind,
        "gross": to_pounds(document.gross_pence),
        "due_on": document.due_on,
    }
    publish_event(retailer=document.retailer, event=event, data=data, now=now)
    enqueue(send_document, payload={"invoice": document.pk}, wholesaler=document.wholesaler, url=url)


def lock_series(wholesaler: Wholesaler, document_type: str) -> NumberSeries:
    """Locks the counter until commit, after any account, so that an issue that fails gives its number back."""
    series = NumberSeries.objects.select_for_update(no_key=True)
    defaults = {"prefix": default_prefix(wholesaler, document_type)}
    return series.get_or_create(wholesaler=wholesaler, type=document_type, is_current=True, defaults=defaults)[0]
