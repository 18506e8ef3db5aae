"""A request's own page, and what can be downloaded from it."""

from django.db.models import prefetch_related_objects
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.safestring import SafeString, mark_safe

from charges.approvals.models import ApprovalKind
from charges.approvals.queries import pending_about
from charges.billing.models import RecurringItem
from charges.supply.models import SupplyPoint
from portal.accounts.access import UserRequest, acting, allow
from portal.accounts.models import User
from portal.accounts.roles import EVERYONE
from portal.core.errors import RefusalError
from portal.core.pages import bind, done, show_refusal
from portal.files.downloads import download
from workorders.actions import actions_for
from workorders.documents import quotation_pdf
from workorders.forms.messages import MessageForm
from workorders.models import Attachment, Quotation, WorkOrder
from workorders.moves import Move, moves_from, roles_for
from workorders.operations import add_message
from workorders.queries.approvals import about_order
from workorders.queries.context import schedule_of
from workorders.queries.display import clock_face, facts_shown, visit_rows
from workorders.queries.estimates import outlook_of
from workorders.queries.invoice_queries import invoice_queries
from workorders.queries.meters import discrepancies_for, meter_shown
from workorders.queries.next_step import Step, next_step
from workorders.queries.rebills import price_of, sums_for, unsettled_rebill
from workorders.queries.reports import reports_shown
from workorders.queries.submissions import likely_duplicates
from workorders.queries.switches import inherited_requests
from workorders.states import NEW

MAX_IN_PANEL = 10


def find_order(request: UserRequest, reference: str) -> WorkOrder:
    orders = WorkOrder.objects.select_related("wholesaler", "retailer", "supply_point__premises")
    return orders.find(request.user, reference=reference)


@allow(*EVERYONE)
def detail(request: UserRequest, reference: str) -> HttpResponse:
    return _render_detail(request, find_order(request, reference), MessageForm(user=request.user))


@allow(*roles_for(Move.MESSAGE))
def message(request: UserRequest, reference: str) -> HttpResponse:
    order, form = find_order(request, reference), bind(MessageForm, request, user=request.user)
    if not form.is_bound:
        return redirect(order)
    if form.is_valid():
        try:
            event = add_message(order=order, **form.arguments(), **acting(request))
            return done(
                request, "Your note has been added." if event.internal else "Your message has been sent.", order
            )
        except RefusalError as refusal:
            show_refusal(form, refusal)
    return _render_detail(request, order, form)


@allow(*EVERYONE)
def attachment(request: UserRequest, attachment_id: int) -> HttpResponseBase:
    found = Attachment.objects.find(request.user, pk=attachment_id)
    return download(found.file, found.name)


@allow(*EVERYONE)
def quotation(request: UserRequest, quotation_id: int) -> HttpResponseBase:
    found = Quotation.objects.find(request.user, pk=quotation_id)
    return download(quotation_pdf(found), f"{found}.pdf")


def supply_point_panel(request: UserRequest, point: SupplyPoint) -> SafeString:
    orders = list(WorkOrder.objects.visible_to(request.user).filter(supply_point=point)[: MAX_IN_PANEL + 1])
    context = {"point": point, "orders": orders[:MAX_IN_PANEL], "more": orders[MAX_IN_PANEL:]}
    context["inherited"] = inherited_requests(point, request.user, timezone.localdate())
    return mark_safe(render_to_string("workorders/parts/supply_point_panel.html", context))


def _render_detail(request: UserRequest, order: WorkOrder, form: MessageForm) -> HttpResponse:
    user, today = request.user, timezone.localdate()
    prefetch_related_objects([order], "visits", "adjustments", "deferrals")
    actions, step = actions_for(order, user), next_step(order, user, today)
    first = [actions.pop(slug) for slug in (step or Step("")).actions if slug in actions]
    settle = actions.pop("settle-discrepancy", None)
    if "amend-completion" in actions:
        actions.pop("correct", None)  # Amending does all that it does.
    events = order.events.visible_to(user).select_related("actor__wholesaler", "actor__retailer")
    timeline = list(events.prefetch_related("attachments").order_by("-id"))
    context = {
        "order": order,
        "step": step,
        "first_actions": first,
        "other_actions": list(actions.values()),
        "moves": moves_from(order.state, user),
        "form": form,
        "timeline": timeline,
        "attachments": [each for event in timeline for each in event.attachments.all()],
        "facts": facts_shown(order, user),
        "meter": meter_shown(order.meter, user, besides=order),
        "discrepancies": discrepancies_for(order, user),
        "settle": settle,
        "visits": visit_rows(order),
        "reports": reports_shown(order, user),
        "quotations": list(order.quotations.visible_to(user).prefetch_related("lines"))[::-1],
        # An adjustment and a credit each have a place of their own on the page.
        "approvals": pending_about(user, about_order(order)).filter(kind=ApprovalKind.QUOTATION),
        "invoice_queries": invoice_queries(order, user),
        "clock": clock_face(order, today),
        **price_context(order, user),
    }
    if order.state in NEW and user.wholesaler_id:
        others = likely_duplicates(order.supply_point, order.service, order.retailer, today)
        context["duplicates"] = [other for other in others if other != order]
    return render(request, "workorders/detail.html", context)


def price_context(order: WorkOrder, user: User) -> dict[str, object]:
    if order.batch and not (order.is_open and order.is_undone and not order.net_pence):
        return {
            "charges": price_of(order.batch),
            "sums": sums_for(order.batch),
            "rebill": unsettled_rebill(order),
            "recurring": RecurringItem.objects.visible_to(user).filter(opened_by=order.batch),
        }
    schedule = schedule_of(order)
    if not (order.is_open and schedule.offers(order.service)):
        return {}
    return {"schedule": schedule, **outlook_of(order, user, timezone.localdate())._asdict()}
