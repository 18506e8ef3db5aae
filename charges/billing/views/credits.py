from collections.abc import Callable
from functools import partial

from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST

from charges.approvals.models import ApprovalKind
from charges.approvals.queries import pending_for, why_not_approver
from charges.billing import operations
from charges.billing.filters import CreditRequestFilter
from charges.billing.forms.corrections import BillingReasonForm, LineCreditForm, NewCreditForm, SharedLineCreditForm
from charges.billing.models import Concession, CreditRequest, Invoice, InvoiceLine
from charges.billing.queries.concessions import Part, amounts_of
from charges.billing.queries.credits import creditable_pence, with_agreed
from charges.billing.queries.lines import sole_spid
from charges.billing.queries.previews import Preview, preview_approval, preview_credit
from charges.billing.queries.tracing import trace
from charges.billing.roles import FINANCE
from charges.billing.tables import CREDIT_TONES, CreditRequestTable
from charges.billing.views.invoices import chosen_charge
from portal.accounts.access import UserRequest, acting, allow
from portal.core.errors import RefusalError
from portal.core.inputs import Arguments
from portal.core.money import format_pence, to_pounds
from portal.core.pages import bind, done, form_page, list_page

LINE_TEMPLATE = "billing/credit_line.html"
MAX_LINES_SHOWN = 50


@allow(*FINANCE)
def credit_invoice(request: UserRequest, invoice_id: int) -> HttpResponse:
    invoice = Invoice.objects.find(request.user, pk=invoice_id)

    def save(data: Arguments) -> HttpResponse:
        return credited(request, operations.request_credit(invoice=invoice, **data, **acting(request)))

    return form_page(
        request,
        bind(NewCreditForm, request),
        save=save,
        template="billing/credit_invoice.html",
        title=f"Credit all of {invoice.number}",
        lede="This cancels its charges for good. If only the address is wrong, void and reissue it instead.",
        submit="Credit the invoice",
        back_url=invoice.get_absolute_url(),
        **previewed(partial(preview_credit, invoice=invoice)),
    )


@allow(*FINANCE)
def credit_line(request: UserRequest, line_id: int) -> HttpResponse:
    """The form's button asks for a preview, whose own button gives the credit."""
    line = InvoiceLine.objects.find(request.user, pk=line_id)
    spid, traced = sole_spid(line), trace(line, request.user, charge=chosen_charge(request, line))
    left = creditable_pence(line, spid)
    if line.first.charge_id or spid:
        form = bind(LineCreditForm, request, initial={"amount": to_pounds(left)})
    else:
        named = traced.charge.spid if traced.charge else ""
        listed = named and f"{named} {to_pounds(creditable_pence(line, named))}"
        form = bind(SharedLineCreditForm, request, initial={"supply_points": listed})
    context = {
        "title": f"Credit line {line.position} of {line.invoice.number}",
        "lede": f"{line.explanation}{spid and f', for {spid}'}: {format_pence(left)} is left to credit, before VAT.",
        "back_url": line.get_absolute_url(),
        "trace": traced,
    }

    def save(data: Arguments) -> HttpResponse:
        amount, by_spid = data.pop("amount"), data.pop("supply_points", None)
        amounts = {Part(line.pk, each): pence for each, pence in (by_spid or {spid: amount}).items()}
        if "change" in request.POST:
            return render(request, LINE_TEMPLATE, {"form": form, **context})
        if "preview" in request.POST:
            preview = preview_credit(invoice=line.invoice, amounts=amounts, kind=data["kind"])
            return render(request, "billing/check_credit.html", {"form": form, "preview": preview, **context})
        credit = operations.request_credit(invoice=line.invoice, amounts=amounts, **data, **acting(request))
        return credited(request, credit)

    return form_page(request, form, save=save, template=LINE_TEMPLATE, **context)


def previewed(preview: Callable[[], Preview]) -> dict[str, object]:
    """The context of `billing/parts/preview.html`: what a credit would do, or why it cannot be given."""
    try:
        return {"preview": preview()}
    except RefusalError as refusal:
        return {"obstacle": refusal.message}


def credited(request: UserRequest, credit: CreditRequest) -> HttpResponse:
    if credit.is_pending:
        return done(request, "This credit needs a second person in finance to approve it.", credit)
    if note := credit.credit_note:
        return done(request, f"{note} has been issued.", note)
    if credit.rebills_id:
        return done(request, "The difference will be on the next invoice.", credit)
    if credit.dispute:
        return done(request, f"{credit.dispute.outcome}. No credit note is needed.", credit.dispute)
    return done(request, "The credit is recorded. No credit note is needed.", credit)


@allow(*FINANCE)
def request_list(request: UserRequest) -> HttpResponse:
    credits = (
        CreditRequest.objects.visible_to(request.user)
        .filter(Q(rebills=None) | Q(gross_pence__gt=0))
        .select_related("retailer", "requested_by")
        .defer("amounts", "replacement")
    )
    return list_page(
        request,
        credits,
        table=CreditRequestTable,
        filters=CreditRequestFilter,
        template="billing/invoices.html",
        title="Credits",
    )


@allow(*FINANCE)
def detail(request: UserRequest, credit_request_id: int) -> HttpResponse:
    credit = get_object_or_404(with_agreed(CreditRequest.objects.visible_to(request.user)), pk=credit_request_id)
    context = {
        "title": str(credit),
        "credit": credit,
        "tone": CREDIT_TONES.get(credit.state, "grey"),
        "rebill_pence": sum(row[-1] for row in credit.replacement.get("rows", ())),
    }
    if approval := pending_for(credit.wholesaler_id, ApprovalKind.CREDIT, credit.pk):
        context["not_yours"] = why_not_approver(request.user, approval)
    if credit.is_pending and not credit.rebills_id:
        context |= previewed(partial(preview_approval, credit))
    if "preview" not in context:
        context["parts"] = _parts(credit)
    return render(request, "billing/credit_request.html", context)


def _parts(credit: CreditRequest) -> list[Concession]:
    """What was agreed, or else what was asked for. One more than is shown tells the page that there are more."""
    if agreed := credit.concessions.select_related("line__explanation")[: MAX_LINES_SHOWN + 1]:
        return list(agreed)
    asked = list((amounts_of(credit) or {}).items())[: MAX_LINES_SHOWN + 1]
    lines = InvoiceLine.objects.select_related("explanation").in_bulk({part.line_id for part, _ in asked})
    return [Concession(line=lines[pk], spid=spid, kind=credit.kind, amount_pence=pence) for (pk, spid), pence in asked]


@allow(*FINANCE)
@require_POST
def approve(request: UserRequest, credit_request_id: int) -> HttpResponse:
    credit = CreditRequest.objects.find(request.user, pk=credit_request_id)
    return credited(request, operations.approve_credit(request=credit, **acting(request)))


@allow(*FINANCE)
def reject(request: UserRequest, credit_request_id: int) -> HttpResponse:
    credit = CreditRequest.objects.find(request.user, pk=credit_request_id)

    def save(data: Arguments) -> HttpResponse:
        operations.reject_credit(request=credit, **data, **acting(request))
        return done(request, "The credit has been rejected.", credit)

    title = f"Reject a credit of {format_pence(credit.gross_pence)}"
    return form_page(
        request,
        bind(BillingReasonForm, request),
        save=save,
        title=title,
        submit="Reject the credit",
        danger=True,
        back_url=credit.get_absolute_url(),
    )
