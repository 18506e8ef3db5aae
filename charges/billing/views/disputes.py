from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from charges.billing import operations
from charges.billing.filters import DisputeFilter
from charges.billing.forms.corrections import DecisionForm, NewDisputeForm, UpheldAmountForm
from charges.billing.models import CreditRequest, Dispute, InvoiceLine
from charges.billing.operations.disputes import disputable_pence
from charges.billing.queries.previews import preview_upholding
from charges.billing.queries.tracing import trace
from charges.billing.roles import BOTH_SIDES, FINANCE
from charges.billing.tables import DisputeTable
from charges.billing.views.credits import credited, previewed
from charges.billing.views.invoices import chosen_charge
from portal.accounts.access import UserRequest, acting, allow
from portal.accounts.roles import RETAILERS
from portal.core.inputs import Arguments
from portal.core.money import to_pounds
from portal.core.pages import bind, done, form_page, list_page

TEMPLATE = "billing/dispute.html"


@allow(*BOTH_SIDES)
def dispute_list(request: UserRequest) -> HttpResponse:
    disputes = Dispute.objects.visible_to(request.user).select_related("wholesaler", "retailer", "invoice", "line")
    lede = "A disputed sum is not chased, and bears no interest, while its query is open."
    return list_page(request, disputes, table=DisputeTable, filters=DisputeFilter, title="Disputes", lede=lede)


@allow(*RETAILERS)
def new(request: UserRequest, line_id: int) -> HttpResponse:
    line = InvoiceLine.objects.find(request.user, pk=line_id)
    traced = trace(line, request.user, charge=chosen_charge(request, line))
    charge = traced.charge

    def save(data: Arguments) -> HttpResponse:
        dispute = operations.raise_dispute(line=line, charge=charge, **data, **acting(request))
        return done(request, f"Your query has been sent to {dispute.wholesaler}.", dispute)

    return form_page(
        request,
        bind(NewDisputeForm, request, initial={"amount": to_pounds(max(disputable_pence(line, charge), 0))}),
        save=save,
        template="billing/query.html",
        title=f"Query line {line.position} of {line.invoice.number}",
        trace=traced,
        submit="Send the query",
        back_url=line.invoice.get_absolute_url(),
    )


@allow(*BOTH_SIDES)
def detail(request: UserRequest, dispute_id: int) -> HttpResponse:
    dispute = Dispute.objects.find(request.user, pk=dispute_id)
    form = DecisionForm(initial={"amount": to_pounds(dispute.net_pence)})
    return render(request, TEMPLATE, {"form": form, **_context(request, dispute)})


@allow(*FINANCE)
def decide(request: UserRequest, dispute_id: int) -> HttpResponse:
    dispute = Dispute.objects.find(request.user, pk=dispute_id)
    if request.method != "POST":
        return redirect(dispute)

    def save(data: Arguments) -> HttpResponse:
        answered = {"dispute": dispute, "answer": data["answer"], **acting(request)}
        if data["decision"] == "uphold":
            return credited(request, operations.uphold_dispute(net_pence=data["net_pence"], **answered))
        return done(request, "The query has been declined.", operations.decline_dispute(**answered))

    return form_page(request, bind(DecisionForm, request), save=save, template=TEMPLATE, **_context(request, dispute))


@allow(*RETAILERS)
@require_POST
def withdraw(request: UserRequest, dispute_id: int) -> HttpResponse:
    dispute = Dispute.objects.find(request.user, pk=dispute_id)
    operations.withdraw_dispute(dispute=dispute, **acting(request))
    return done(request, "Your query has been withdrawn.", dispute)


def _context(request: UserRequest, dispute: Dispute) -> dict[str, Any]:
    context: dict[str, Any] = {
        "title": str(dispute),
        "dispute": dispute,
        "trace": trace(dispute.line, request.user, charge=dispute.charge),
        "pending": CreditRequest.objects.visible_to(request.user)
        .filter(dispute=dispute, state=CreditRequest.State.PENDING)
        .first(),
    }
    if dispute.is_open and request.user.is_finance and not context["pending"]:
        typed = UpheldAmountForm(request.POST or request.GET)
        if typed.is_valid():
            context |= previewed(partial(preview_upholding, dispute=dispute, **typed.arguments()))
        else:
            context["obstacle"] = typed.errors["amount"][0]
    return context
