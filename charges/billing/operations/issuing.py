from collections import defaultdict
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from charges.billing.ledger import locks
from charges.billing.ledger.corrections import correct_groups
from charges.billing.models import ChargeBatch, DocumentType, Invoice, IssueFailure, Kind, Terms
from charges.billing.models.ledger import ChargeBatchQuerySet
from charges.billing.operations.documents import save_document, save_lines
from charges.billing.operations.holds import release_draft
from charges.billing.queries.corrected import invoices_corrected_by
from charges.billing.queries.drafts import is_nil, sums_of, unbilled, waiting_for
from charges.billing.queries.lines import lines_for
from charges.billing.queries.vat_rates import batch_vat_percent, time_of_supply, vat_percent_on
from charges.billing.vat import total, with_vat
from portal.accounts.models import Retailer, User, Wholesaler
from portal.core.batching import batched
from portal.core.errors import ConflictError, RefusalError
from portal.core.months import last_day


@transaction.atomic
def issue_invoice(
    *,
    wholesaler: Wholesaler,
    retailer: Retailer,
    kind: str,
    month: date,
    through_batch_id: int | None = None,
    actor: User | None,
    now: datetime,
) -> Invoice | None:
    """Issues all that is unbilled up to the month's end, held or not: as a credit note if it comes to less than 0.

    Charges that come to nil get no document, and wait for the next.
    `through_batch_id` leaves out whatever was posted after the person approved the draft.
    """
    today = timezone.localdate(now)
    refuse_future(month, today)
    account = locks.lock_account(wholesaler.pk, retailer.pk)
    waiting = unbilled(wholesaler, month, through_batch_id).filter(retailer=retailer, kind=kind)
    # Fixed by id, so that a batch committed from now on is neither added up nor claimed.
    sources = dict(waiting.values_list("pk", "source"))
    if not sources:
        return None
    if reason := waiting_for(wholesaler, month, set(sources.values())):
        raise ConflictError(reason)
    if kind == Kind.PRIMARY:
        months = set(waiting.values_list("month", flat=True))
        offsets = correct_groups(wholesaler_id=wholesaler.pk, retailer_id=retailer.pk, months=months, now=now)
        sources |= {batch.pk: batch.source for batch in offsets}
    chunks = [ChargeBatch.objects.filter(pk__in=ids) for ids in batched(sources, 5000)]
    locks.lock_periods(wholesaler.pk)
    # Corrections alone belong to the day that they are issued, whatever the terms say.
    has_new = any(chunk.filter(corrects=None, reverses=None).exists() for chunk in chunks)
    supplied_on = time_of_supply(wholesaler.pk, month, today) if has_new else today
    percent = vat_percent_on(wholesaler.pk, supplied_on)
    sums = with_vat((rate, each.net_pence) for chunk in chunks for rate, each in sums_of(chunk, percent).items())
    IssueFailure.objects.filter(wholesaler=wholesaler, retailer=retailer, kind=kind).delete()
    if is_nil(sums):
        return None
    invoice = Invoice(
        wholesaler=account.wholesaler,
        retailer=account.retailer,
        kind=kind,
        month=month,
        refers_to=_corrected_by(chunks),
        tax_point=supplied_on,
        accounted_on=supplied_on,
    )
    if total(sums.values()).gross_pence < 0:
        invoice.type = DocumentType.CREDIT_NOTE
        invoice.reason = "Corrections, refunds and payments to you come to more than the month's charges."
    else:
        invoice.type, invoice.due_on = DocumentType.INVOICE, due_date(Terms.of(wholesaler), month, today)
    save_document(invoice, sums, actor=actor, now=now)
    for chunk in chunks:
        _claim(chunk, invoice, percent)
    save_lines(invoice, lines_for(ChargeBatch.objects.filter(invoice=invoice), kind))
    release_draft(wholesaler=wholesaler, retailer=retailer, kind=kind, actor=actor, now=now)
    return invoice


def _claim(batches: ChargeBatchQuerySet, invoice: Invoice, new_percent: Decimal) -> None:
    """Puts the batches on the invoice, which settles each one's rate of VAT."""
    by_percent = defaultdict(list)
    for pk, percent in batches.values_list("pk", batch_vat_percent(new_percent)):
        by_percent[percent].append(pk)
    for percent, ids in by_percent.items():
        ChargeBatch.objects.filter(pk__in=ids).update(invoice=invoice, vat_percent=percent)


def refuse_future(month: date, today: date) -> None:
    if month > today:
        raise RefusalError(f"{month:%B %Y} has not started, so it cannot be invoiced.", field="month")


def due_date(terms: Terms, month: date, issued_on: date) -> date:
    """The later of the terms' two dates. An invoice is emailed, so it is received on the day that it is issued."""
    return max(last_day(month) + timedelta(terms.days_after_month), issued_on + timedelta(terms.days_after_receipt))


def _corrected_by(chunks: Iterable[ChargeBatchQuerySet]) -> list[str]:
    """The numbers of the documents that now carry the charges that these batches correct, oldest first."""
    ids = {pk for chunk in chunks for pk in invoices_corrected_by(chunk)}
    return [invoice.current.number for invoice in Invoice.objects.filter(pk__in=ids).order_by("id")]
