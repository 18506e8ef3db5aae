from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from charges.approvals.queries import count_awaiting
from portal.accounts.access import UserRequest, allow, wholesaler_of
from portal.accounts.roles import RETAILERS, Role
from workorders.models import Visit, WorkOrderQuerySet
from workorders.queries.listing import count_label, for_listing
from workorders.queries.lists import LISTS, Viewer
from workorders.queries.unbooked import requests_to_triage, uncovered_visits
from workorders.queries.visits import visits_between
from workorders.states import WAITING_ON_RETAILER, State
from workorders.tables import RequestTable, request_table

SHOWN = 8
DESK_LISTS = ("mine", "unassigned", "reported", "due_soon", "overdue", "waiting", "unpriced")
ALARMING = ("overdue", "unpriced")


@allow(Role.DESK, *RETAILERS)
@require_safe
def home(request: UserRequest) -> HttpResponse:
    viewer = Viewer(request.user, timezone.localdate())
    if request.user.is_retailer:
        return render(request, "workorders/retailer_home.html", _for_retailer(viewer))
    return render(request, "workorders/home.html", _for_desk(viewer))


def _for_desk(viewer: Viewer) -> dict[str, object]:
    lists = {name: LISTS[name].narrow(viewer.orders, viewer) for name in DESK_LISTS}
    counts = {name: count_label(orders) for name, orders in lists.items()}
    return {
        "title": "What to do next",
        "today": viewer.today,
        "stats": [_stat(name, LISTS[name].label, counts[name], f"show={name}") for name in DESK_LISTS],
        "approvals": count_awaiting(viewer.user),
        "mine": _table(viewer, lists["mine"].exclude(state__in=WAITING_ON_RETAILER), drop=("assignee",)),
        "unassigned": _table(viewer, lists["unassigned"], drop=("assignee",)),
        "unpriced": _table(viewer, lists["unpriced"], add=("hold_reason",), drop=("assignee", "due_on", "net_pence")),
        "stopped": _table(viewer, LISTS["stopped"].narrow(viewer.orders, viewer), drop=("net_pence",)),
        "new_count": count_label(requests_to_triage(viewer.user)),
        "uncovered": uncovered_visits(wholesaler_of(viewer.user).pk, viewer.today, limit=1),
        "visit_count": visits_between(viewer.user, viewer.today, days=1).filter(status=Visit.Status.BOOKED).count(),
    }


def _for_retailer(viewer: Viewer) -> dict[str, object]:
    def in_state(*states: State) -> WorkOrderQuerySet:
        return viewer.orders.filter(state__in=states).order_by("due_on", "id")

    asking = {
        State.INFORMATION_REQUESTED: "Questions to answer",
        State.QUOTATION_OFFERED: "Quotations to answer",
        State.REJECTED: "Rejected",
        State.COMPLETED: "Completed, to close",
    }
    stats = [_stat(state, label, count_label(in_state(state)), f"state={state}") for state, label in asking.items()]
    columns = {"add": ("next_step",), "drop": ("due_on",)}
    return {
        "title": "What needs your answer",
        "stats": [*stats, _stat("open", "Open requests", count_label(viewer.orders.open()), "show=open")],
        "waiting": _table(viewer, in_state(*WAITING_ON_RETAILER), **columns),
        "stopped": _table(viewer, LISTS["stopped"].narrow(viewer.orders, viewer), drop=("due_on",)),
        "rejected": _table(viewer, in_state(State.REJECTED).reverse(), **columns),
        "completed": _table(viewer, in_state(State.COMPLETED), **columns),
    }


def _stat(name: str, label: str, count: str, query: str) -> dict[str, str | bool]:
    return {"label": label, "count": count, "query": query, "is_alarming": name in ALARMING and count != "0"}


def _table(
    viewer: Viewer, orders: WorkOrderQuerySet, add: tuple[str, ...] = (), drop: tuple[str, ...] = ()
) -> RequestTable | None:
    shown = list(for_listing(orders)[:SHOWN])
    return request_table(shown, viewer.user, add=add, drop=drop) if shown else None
