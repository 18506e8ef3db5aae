from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from portal.accounts.access import UserRequest, acting, allow
from portal.accounts.roles import Role
from portal.core.errors import RefusalError
from portal.core.pages import paged
from portal.files.downloads import csv_download, xlsx_download
from workorders.filters import QueueFilter
from workorders.forms.desk import BulkForm, SearchForm
from workorders.models import WorkOrder
from workorders.operations.bulk import BulkResult, accept_many, assign_many
from workorders.queries.exports import MAX_WORKBOOK_ROWS, export_of
from workorders.queries.listing import for_listing
from workorders.queries.lists import LISTS, READERS
from workorders.queries.search import search
from workorders.tables import request_table

ROWS_PER_PAGE = 25
REFUSALS_SHOWN = 5


def _queue_filter(request: UserRequest) -> QueueFilter:
    """Reads the filters in the address. With none, the queue is the open requests."""
    asked = request.GET.copy()
    if not asked.keys() & QueueFilter.base_filters.keys():
        asked["show"] = "open"
    newest_first = WorkOrder.objects.visible_to(request.user).order_by("-submitted_at", "-id")
    return QueueFilter(data=asked, queryset=newest_first, request=request)


@allow(*READERS)
@require_safe
def queue(request: UserRequest) -> HttpResponse:
    filters, user = _queue_filter(request), request.user
    show = filters.data.get("show")
    add = [*["select"] * user.is_desk, *["hold_reason"] * (show == "unpriced" and not user.is_retailer)]
    drop = ("due_on", "net_pence") if show == "unpriced" else ()
    table = request_table(for_listing(filters.qs), user, add=tuple(add), drop=drop, orderable=show in LISTS)
    context = {
        "title": "Requests",
        "filter": filters,
        "table": paged(request, table, per_page=ROWS_PER_PAGE),
        "bulk_form": BulkForm(user=user) if user.is_desk else None,
    }
    return render(request, "workorders/queue.html", context)


@allow(*READERS)
@require_safe
def export(request: UserRequest) -> HttpResponseBase:
    filters = _queue_filter(request)
    if not filters.is_valid():
        raise RefusalError("One of the filters is not valid. Go back to the list and correct it.")
    name = f"requests-{timezone.localdate()}"
    if request.GET.get("as") != "xlsx":
        return csv_download(f"{name}.csv", *export_of(filters.qs, request.user))
    if filters.qs[MAX_WORKBOOK_ROWS:].exists():
        raise RefusalError(f"A workbook can take {MAX_WORKBOOK_ROWS:,} requests. Narrow the list, or export it as CSV.")
    return xlsx_download(f"{name}.xlsx", *export_of(filters.qs, request.user), title="Requests")


@allow(Role.DESK)
@require_POST
def bulk(request: UserRequest) -> HttpResponse:
    form = BulkForm(data=request.POST, user=request.user)
    if not form.is_valid():
        raise RefusalError(str(next(iter(form.errors.values()))[0]))
    arguments = form.arguments()
    if arguments.pop("action") == "accept":
        _report(request, accept_many(selection=arguments["selection"], **acting(request)), "accepted")
    else:
        result = assign_many(**arguments, **acting(request))
        _report(request, result, f"assigned to {arguments['assignee'] or 'nobody'}")
    return redirect(f"{reverse('workorders:queue')}?{request.GET.urlencode()}")


def _report(request: UserRequest, result: BulkResult, what: str) -> None:
    if count := len(result.done):
        messages.success(request, f"{count} request{pluralize(count, ' was,s were')} {what}.")
    references = list(result.refused)
    for reference in references[:REFUSALS_SHOWN]:
        messages.error(request, f"{reference}: {result.refused[reference]}")
    if others := references[REFUSALS_SHOWN:]:
        messages.error(request, f"{len(others)} more could not be {what}: {', '.join(others)}.")


@allow(*READERS)
@require_safe
def search_page(request: UserRequest) -> HttpResponse:
    form = SearchForm(request.GET)
    text = form.cleaned_data["q"] if form.is_valid() else ""
    found = search(request.user, text) if text else None
    if found and found.only_match:
        return redirect(found.only_match)
    context = {
        "title": f"Search for “{text}”" if text else "Search",
        "text": text,
        "found": found,
        "orders": request_table(found.orders, request.user) if found and found.orders else None,
    }
    return render(request, "workorders/search.html", context)
