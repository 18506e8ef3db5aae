from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST

from charges.billing import operations
from charges.billing.filters import CreditRequestFilter
from charges.billing.forms.corrections import BillingReasonForm, LineCreditForm, NewCreditForm
from charges.billing.models import CreditRequest, Invoice, InvoiceLine
from charges.billing.queries.credits import creditable_pence, uncredited_gross_pence
from charges.billing.roles import FINANCE
from charges.billing.tables import CREDIT_TONES, CreditRequestTable
from portal.accounts.access import UserRequest, acting, allow
from portal.core.inputs import Arguments
from portal.core.money import format_pence, to_pounds
from portal.core.pages import bind, done, form_page, list_page

MAX_LINES_SHOWN = 50


@allow(*FINANCE)
def credit_invoice(request: UserRequest, invoice_id: int) -> HttpResponse:
    invoice = Invoice.objects.find(request.user, pk=invoice_id)
    left = uncredited_gross_pence(invoice)

    def save(data: Arguments) -> HttpResponse:
        return credited(request, operations.request_credit(invoice=invoice, **data, **acting(request)))

    return form_page(
        request,
        bind(NewCreditForm, request),
        save=save,
        title=f"Credit all of {invoice.number}",
        lede=f"{format_pence(max(left, 0))} is left to credit, with VAT. It will not be billed again.",
        submit="Credit the invoice",
        back_url=invoice.get_absolute_url(),
    )


@allow(*FINANCE)
def credit_line(request: UserRequest, line_id: int) -> HttpResponse:
    line = InvoiceLine.objects.find(request.user, pk=line_id)
    left = creditable_pence(line)
    advice = " For a wrong read, correct it and run the month again instead." if not line.charge_id else ""

    def save(data: Arguments) -> HttpResponse:
        amounts = {line.pk: data.pop("amount")}
        return credited(
            request,
            operations.request_credit(invoice=line.invoice, amounts=amounts, **data, **acting(request)),
        )

    return form_page(
        request,
        bind(LineCreditForm, request, initial={"amount": to_pounds(left)}),
        save=save,
        title=f"Credit line {line.position} of {line.invoice.number}",
        lede=f"{line.explanation}: {format_pence(left)} is left to credit, before VAT.{advice}",
        submit="Credit the line",
        back_url=line.get_absolute_url(),
    )


def credited(request: UserRequest, credit: CreditRequest) -> HttpResponse:
    if credit.is_pending:
        return done(request, "This credit needs a second person in finance to approve it.", credit)
    if note := credit.credit_note:
        return done(request, f"{note} has been issued.", note)
    return done(request, "The correction will be on the next invoice.", credit)


@allow(*FINANCE)
def request_list(request: UserRequest) -> HttpResponse:
    credits = (
        CreditRequest.objects.visible_to(request.user)
        .select_related("retailer", "requested_by")
        .defer("amounts", "replacement")
    )
    return list_page(
        request,
        credits,
        table=CreditRequestTable,
        filters=CreditRequestFilter,
        template="billing/invoices.html",
        title="Credits and approvals",
    )


@allow(*FINANCE)
def detail(request: UserRequest, credit_request_id: int) -> HttpResponse:
    credit = CreditRequest.objects.find(request.user, pk=credit_request_id)
    lines = InvoiceLine.objects.filter(pk__in=list(credit.amounts)[:MAX_LINES_SHOWN]).select_related("explanation")
    context = {
        "title": str(credit),
        "credit": credit,
        "tone": CREDIT_TONES.get(credit.state, "grey"),
        "lines": [(line, credit.amounts[str(line.pk)]) for line in lines],
        "more": max(len(credit.amounts) - MAX_LINES_SHOWN, 0),
        "rebill_pence": sum(row[-1] for row in credit.replacement.get("rows", ())),
    }
    return render(request, "billing/credit_request.html", context)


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
