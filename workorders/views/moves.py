"""One page for each action: its form, and the operation behind it."""

from collections.abc import Callable

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from charges.approvals.wording import WAITING
from portal.accounts.access import UserRequest, acting, allow
from portal.core.errors import RefusalError
from portal.core.pages import bind, done, next_url, show_refusal
from workorders.actions import ACTIONS, CORRECT_VISIT, Action
from workorders.facts import without_cleared
from workorders.forms.base import MoveForm
from workorders.forms.outcomes import OutcomeForm
from workorders.forms.quotations import OfferQuotationForm
from workorders.forms.requests import ResubmitForm
from workorders.forms.visits import BookedVisitForm
from workorders.models import Quotation, Visit, WorkOrder
from workorders.moves import Move
from workorders.operations import AlreadyDoneError, StaleError
from workorders.operations.timeline import refuse_if_changed
from workorders.queries.context import schedule_of
from workorders.queries.display import visit_rows
from workorders.queries.estimates import bill_effect, forecast_of, late_notice
from workorders.queries.meters import discrepancies_of, meter_shown
from workorders.queries.next_step import last_event_text
from workorders.queries.progress import quotation_with
from workorders.queries.reports import reports_shown
from workorders.states import State
from workorders.views.detail import find_order
from workorders.views.raising import estimate_context


def page_for(action: Action) -> Callable[..., HttpResponse]:
    @allow(*action.roles)
    def act(request: UserRequest, reference: str) -> HttpResponse:
        return _action_page(request, find_order(request, reference), action)

    return act


@allow(*CORRECT_VISIT.roles)
def correct_a_visit(request: UserRequest, visit_id: int) -> HttpResponse:
    visit = Visit.objects.find(request.user, pk=visit_id)
    return _action_page(request, visit.order, CORRECT_VISIT, visit=visit)


def _action_page(request: UserRequest, order: WorkOrder, action: Action, **more: object) -> HttpResponse:
    if not action.is_open_to(order, request.user):
        return _redirect_closed_action(request, order, action)
    form = bind(action.form, request, order=order, user=request.user, so_far=request.GET, **more)
    if form.is_valid():
        try:
            result = action.operation(order=order, **form.arguments(), **acting(request))
            message = WAITING if getattr(result, "awaits_approval", False) else action.done
            return done(request, message, next_url(request) or order)
        except AlreadyDoneError as repeat:
            return done(request, repeat.message, next_url(request) or order)
        except RefusalError as refusal:
            order.refresh_from_db()
            if action.one_click:
                messages.error(request, refusal.message)
                return redirect(order)
            show_refusal(form, refusal)
            if isinstance(refusal, StaleError):
                form.update_version()
    chosen = [form.chosen] if isinstance(form, BookedVisitForm) else None
    is_cancelling = action.move in (Move.CANCEL, Move.CANCEL_VISIT)
    context = {
        "order": order,
        "form": form,
        "action": action,
        "title": action.label,
        "lede": action.lede,
        "submit": action.label,
        "danger": action.danger,
        "back_url": order.get_absolute_url(),
        "back_label": f"{order} {order.title}",
        "late": late_notice(order, timezone.now(), chosen) if is_cancelling else None,
        "reports": reports_shown(order, request.user) if action.move == Move.COMPLETE else [],
        **_form_context(form, order),
    }
    return render(request, "workorders/redraw.html" if request.htmx else action.template, context)


def _redirect_closed_action(request: UserRequest, order: WorkOrder, action: Action) -> HttpResponse:
    """Goes back to the request, saying what has changed since the page that offered this action."""
    seen = request.POST.get("seen", "")
    try:
        if seen.isascii() and seen.isdigit() and len(seen) < 10:
            refuse_if_changed(order, action.move, request.user, int(seen))
    except AlreadyDoneError as repeat:
        return done(request, repeat.message, order)
    except StaleError as stale:
        messages.error(request, stale.message)
    else:
        messages.error(request, f"“{action.label}” is not available for {order} at the moment.")
    return redirect(order)


def _form_context(form: MoveForm, order: WorkOrder) -> dict[str, object]:
    """What the person needs to see while they fill the form in."""
    if isinstance(form, ResubmitForm):
        return {**estimate_context(form, form.user), "said": last_event_text(order, Move.REJECT)}
    if isinstance(form, OutcomeForm):
        visits = form.last_visits if "completed_on" in form.fields else None
        effect = bill_effect(form.case, timezone.localdate(), form.user) if order.is_open else None
        facts = without_cleared({**form.given_facts(), **form.finding})
        return {
            "estimate": forecast_of(order, facts=facts, visits=visits, completed_on=form.day),
            "schedule": schedule_of(order),
            "effect": effect,
            "terms_check": form.case.process.check_terms(form.case),
            "visits": visit_rows(order),
            "meter": meter_shown(order.meter, form.user, besides=order),
            "discrepancies": discrepancies_of(order),
            "settle": ACTIONS["settle-discrepancy"] if form.user.is_desk else None,
        }
    if isinstance(form, OfferQuotationForm):
        lines = form.lines_so_far()
        return {"quoting": True, "lines": lines, "total_pence": sum(line.amount_pence for line in lines)}
    asked = last_event_text(order, Move.ASK) if order.state == State.INFORMATION_REQUESTED else ""
    return {"said": asked, "visits": visit_rows(order), "offered": quotation_with(order, Quotation.Status.OFFERED)}
