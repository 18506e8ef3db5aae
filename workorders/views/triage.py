"""New requests, one after another."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlencode
from django.views.decorators.http import require_safe

from portal.accounts.access import UserRequest, acting, allow
from portal.accounts.roles import Role
from portal.core.errors import RefusalError
from portal.core.pages import bind, done, show_refusal
from portal.core.wording import long_datetime
from workorders.actions import ACTIONS
from workorders.forms.moves import RejectForm
from workorders.forms.triage import TriageForm
from workorders.models import Visit, WorkOrder
from workorders.operations import StaleError
from workorders.operations.triage import triage_request
from workorders.queries.listing import count_label
from workorders.queries.triage import triage_sheet
from workorders.queries.unbooked import requests_to_triage
from workorders.states import NEW
from workorders.views.detail import find_order, price_context


@allow(Role.DESK)
@require_safe
def next_request(request: UserRequest) -> HttpResponse:
    """The new request that is due soonest, or the one that follows `?after=`."""
    after = find_order(request, reference) if (reference := request.GET.get("after")) else None
    if order := requests_to_triage(request.user, after).first():
        return _render(request, TriageForm(order=order, user=request.user))
    context = {"title": "Triage", "waiting": count_label(requests_to_triage(request.user))}
    return render(request, "workorders/triage_end.html", context)


@allow(Role.DESK)
def one_request(request: UserRequest, reference: str) -> HttpResponse:
    order = find_order(request, reference)
    if order.state not in NEW:
        messages.info(request, f"{order} is already at “{order.get_state_display()}”, so nothing more was saved.")
        return redirect(_after(order))
    form = bind(TriageForm, request, order=order, user=request.user)
    if form.is_valid():
        try:
            visit = triage_request(order=order, **form.arguments(), **acting(request))
            return done(request, _in_words(order, visit), _after(order))
        except RefusalError as refusal:
            order.refresh_from_db()
            show_refusal(form, refusal)
            if isinstance(refusal, StaleError):
                form.update_version()
    return _render(request, form)


def _render(request: UserRequest, form: TriageForm) -> HttpResponse:
    order = form.order
    context = {
        "title": f"Triage {order}",
        "order": order,
        "form": form,
        "rejection": RejectForm(order=order, user=request.user, auto_id="reject_%s"),
        "waiting": count_label(requests_to_triage(request.user)),
        "settle": ACTIONS["settle-discrepancy"],
        "next_url": _after(order),
        **price_context(order, request.user),
        **triage_sheet(order, request.user, timezone.localdate()),
    }
    return render(request, "workorders/triage.html", context)


def _after(order: WorkOrder) -> str:
    return f"{reverse('workorders:triage')}?{urlencode({'after': order.reference})}"


def _in_words(order: WorkOrder, visit: Visit | None) -> str:
    accepted = f"{order} is accepted, and assigned to {order.assignee or 'nobody'}."
    if visit is None:
        return accepted
    return f"{accepted} {visit} on {long_datetime(visit.starts_at)}, with {visit.technician or 'no technician yet'}."
