from django.db.models import Q
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from charges.approvals.queries import pending_about
from charges.approvals.wording import WAITING
from charges.billing import operations
from charges.billing.documents import exports, wording
from charges.billing.filters import InvoiceFilter, LineFilter
from charges.billing.forms.corrections import ReissueForm, SpidForm
from charges.billing.forms.fields import id_in_query
from charges.billing.forms.periods import MonthForm
from charges.billing.models import Charge, Dispute, Invoice, InvoiceLine, Terms
from charges.billing.operations.disputes import disputable_pence
from charges.billing.operations.issuing import due_date
from charges.billing.queries.approvals import about_invoice
from charges.billing.queries.balances import standing_of, with_balances
from charges.billing.queries.credits import creditable_pence, uncredited_gross_pence, with_remaining
from charges.billing.queries.interest import interest_on, is_interest_charged
from charges.billing.queries.line_links import links_of
from charges.billing.queries.lines import charges_of
from charges.billing.queries.tracing import trace
from charges.billing.roles import BOTH_SIDES, FINANCE, READERS
from charges.billing.tables import ChargeTable, InvoiceTable, LineTable
from portal.accounts.access import UserRequest, acting, allow
from portal.core.errors import RefusalError
from portal.core.inputs import Arguments
from portal.core.money import format_pence
from portal.core.months import month_before
from portal.core.pages import bind, done, form_page, list_page, paged


@allow(*READERS)
def invoice_list(request: UserRequest) -> HttpResponse:
    documents = with_balances(Invoice.objects.visible_to(request.user).select_related("wholesaler", "retailer"))
    return list_page(
        request,
        documents,
        table=InvoiceTable,
        filters=InvoiceFilter,
        template="billing/invoices.html",
        title="Invoices",
    )


@allow(*READERS)
def detail(request: UserRequest, invoice_id: int) -> HttpResponse:
    documents = with_balances(Invoice.objects.visible_to(request.user).select_related("credits", "issued_by"))
    invoice, today = documents.filter(pk=invoice_id).first(), timezone.localdate()
    if invoice is None:
        raise Http404
    search = LineFilter(request.GET, queryset=with_remaining(invoice.lines.select_related("explanation", "original")))
    table = paged(request, LineTable(search.qs))
    lines = [row.record for row in table.paginated_rows]
    links = links_of(invoice, lines)
    # What settled a void invoice has moved to its reissue, and is shown there.
    settlements = [] if invoice.is_void else list(invoice.settlements.select_related("payment", "credit_note"))
    versions = Invoice.objects.versions_of(invoice)
    notes = list(invoice.voided_by.all() or Invoice.objects.filter(credits__in=versions).order_by("id"))
    due_on = invoice.due_on or today
    was_late = due_on < today and (invoice.outstanding_pence or any(each.effective_on > due_on for each in settlements))
    context = {
        "title": str(invoice),
        "invoice": invoice,
        "subject": wording.subject_of(invoice),
        "background": wording.background(invoice),
        "standing": standing_of(invoice, today),
        "parties": [
            (heading, party, wording.address_lines(party))
            for heading, party in (("To", invoice.buyer), ("From", invoice.seller))
        ],
        "search": search.form,
        "table": table,
        "lines": [(line, links.get(line.pk)) for line in lines],
        "queried": set(invoice.disputes.filter(state=Dispute.State.OPEN).values_list("line", flat=True)),
        "payments": [each for each in settlements if each.credit_note not in notes],
        "credit_notes": notes,
        "applications": invoice.applications.select_related("invoice", "refund"),
        "approvals": [] if invoice.is_void else pending_about(request.user, about_invoice(invoice)),
        "can_credit": not invoice.is_void and uncredited_gross_pence(invoice) > 0,
        "shows_interest": was_late or is_interest_charged(invoice),
    }
    return render(request, "billing/invoice.html", context)


@allow(*FINANCE)
def reissue(request: UserRequest, invoice_id: int) -> HttpResponse:
    invoice = Invoice.objects.find(request.user, pk=invoice_id)

    def save(data: Arguments) -> HttpResponse:
        new = operations.void_and_reissue(invoice=invoice, **data, **acting(request))
        if new == invoice:
            return done(request, WAITING, invoice)
        return done(request, f"{invoice.number} is void, and {new.number} stands in its place.", new)

    return form_page(
        request,
        bind(ReissueForm, request),
        save=save,
        template="billing/reissue.html",
        title=f"Void and reissue {invoice.number}",
        lede="For an invoice whose charges are right and whose details are wrong. A credit note takes it back.",
        invoice=invoice,
        parties=[
            (heading, party.name, wording.address_lines({"address": party.address, "postcode": party.postcode}))
            for heading, party in (("To", invoice.retailer), ("From", invoice.wholesaler))
        ],
        due_on=due_date(Terms.of(invoice.wholesaler), invoice.month, timezone.localdate()),
        submit="Void and reissue",
        back_url=invoice.get_absolute_url(),
    )


@allow(*READERS)
def pdf(request: UserRequest, invoice_id: int) -> HttpResponseBase:
    return exports.pdf_download(Invoice.objects.find(request.user, pk=invoice_id))


@allow(*READERS)
def schedule(request: UserRequest, invoice_id: int) -> HttpResponseBase:
    return exports.schedule_download(Invoice.objects.find(request.user, pk=invoice_id))


@allow(*READERS)
def ubl(request: UserRequest, invoice_id: int) -> HttpResponseBase:
    return exports.ubl_download(Invoice.objects.find(request.user, pk=invoice_id))


@allow(*READERS)
def archive(request: UserRequest) -> HttpResponseBase:
    form = MonthForm.with_defaults(request.GET, month=month_before(timezone.localdate()))
    if "month" in request.GET and form.is_valid():
        month = form.cleaned_data["month"]
        if documents := Invoice.objects.visible_to(request.user).filter(month=month).order_by("id"):
            return exports.archive_download(documents, month)
        form.add_error("month", f"There are no documents for {month:%B %Y}.")
    return render(request, "billing/archive.html", {"title": "Download a month's documents", "form": form})


@allow(*READERS)
def line(request: UserRequest, line_id: int) -> HttpResponse:
    lines = with_remaining(
        InvoiceLine.objects.visible_to(request.user).select_related("invoice", "explanation__tariff_year")
    )
    line = get_object_or_404(lines, pk=line_id)
    traced = trace(line, request.user, charge=chosen_charge(request, line))
    context = {
        "title": f"Line {line.position} of {line.invoice.number}",
        "line": line,
        "trace": traced,
        "disputes": Dispute.objects.visible_to(request.user).filter(Q(line=line.first) | Q(line__original=line.first)),
        "credit_lines": line.first.credit_lines.select_related("invoice"),
        "can_credit": not line.invoice.is_credit_note and creditable_pence(line) > 0,
        "can_query": disputable_pence(line, traced.charge) > 0,
    }
    if not traced.charge:
        search = SpidForm(request.GET)
        spid = search.cleaned_data["spid"] if search.is_valid() else ""
        charges = charges_of(line, spid) if search.is_valid() else Charge.objects.none()
        context |= {"spid": spid, "charges": paged(request, ChargeTable(charges.order_by("batch_id", "id")))}
    return render(request, "billing/line.html", context)


@allow(*BOTH_SIDES)
def interest(request: UserRequest, invoice_id: int) -> HttpResponse:
    invoice = Invoice.objects.find(request.user, pk=invoice_id)
    context = {
        "title": f"Interest on {invoice.number}",
        "invoice": invoice,
        "back_url": invoice.get_absolute_url(),
        "back_label": invoice,
    }
    try:
        context["interest"] = interest_on(invoice, timezone.localdate())
    except RefusalError as refusal:
        context["problem"] = refusal.message
    return render(request, "billing/interest.html", context)


@allow(*FINANCE)
@require_POST
def charge_interest(request: UserRequest, invoice_id: int) -> HttpResponse:
    invoice = Invoice.objects.find(request.user, pk=invoice_id)
    batch = operations.charge_interest(invoice=invoice, **acting(request))
    outcome = "be given back on" if batch.net_pence < 0 else "be on"
    message = f"{format_pence(abs(batch.net_pence))} of interest will {outcome} the next invoice."
    return done(request, message, "billing:interest", invoice.pk)


def chosen_charge(request: UserRequest, line: InvoiceLine) -> Charge | None:
    """The one of a summarised line's charges that the query string names."""
    if not request.GET.get("charge"):
        return None
    return get_object_or_404(charges_of(line), pk=id_in_query(request, "charge"))
