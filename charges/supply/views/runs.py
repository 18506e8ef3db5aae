"""Monthly runs, what they could not charge, and reconciliation with the market."""

from decimal import Decimal

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from charges.billing.forms.periods import MonthForm
from charges.supply import operations
from charges.supply.filters import HoldFilter
from charges.supply.models import Hold, Run, SupplyPoint
from charges.supply.queries import reconciliation
from charges.supply.queries.runs import jobs_of
from charges.supply.tables import HoldTable, RunTable
from portal.accounts.access import UserRequest, acting, allow, wholesaler_of
from portal.accounts.roles import Role
from portal.core.inputs import Arguments
from portal.core.money import to_pounds
from portal.core.months import month_before
from portal.core.pages import bind, done, form_page, list_page, paged
from portal.files.downloads import csv_download
from portal.jobs.models import Job

MAX_DIFFERENCES_SHOWN = 200


@allow(Role.FINANCE)
def run_list(request: UserRequest) -> HttpResponse:
    month = request.GET.get("month") or month_before(timezone.localdate())

    def start(data: Arguments) -> HttpResponse:
        wholesaler = wholesaler_of(request.user)
        return redirect(operations.start_run(wholesaler=wholesaler, **data, **acting(request)))

    runs = Run.objects.visible_to(request.user).with_progress().select_related("started_by").order_by("-pk")
    form, table = bind(MonthForm, request, initial={"month": month}), paged(request, RunTable(runs))
    return form_page(request, form, save=start, template="supply/runs.html", table=table)


@allow(Role.FINANCE)
def run_detail(request: UserRequest, run_id: int) -> HttpResponse:
    run = Run.objects.find(request.user, pk=run_id)
    progress = run.progress()
    jobs = jobs_of(run)
    is_stopped = not progress.is_finished and not jobs.unfinished().exists()
    # The last job may have ended between the two questions.
    progress = run.progress() if is_stopped else progress
    failure = jobs.filter(state=Job.State.FAILED).first() if is_stopped else None
    context = {"run": run, "progress": progress, "is_stopped": is_stopped, "failure": failure}
    return render(request, "supply/run.html", context)


@allow(Role.FINANCE)
@require_POST
def resume(request: UserRequest, run_id: int) -> HttpResponse:
    run = Run.objects.find(request.user, pk=run_id)
    operations.resume_run(run=run)
    return done(request, "The run will carry on from where it stopped.", run)


@allow(Role.FINANCE, Role.DESK)
def holds(request: UserRequest) -> HttpResponse:
    rows = Hold.objects.visible_to(request.user).select_related("tranche", "supply_point__premises")
    rows = rows.order_by("-tranche__month", "supply_point")
    return list_page(request, rows, table=HoldTable, filters=HoldFilter, template="supply/holds.html")


@allow(Role.FINANCE)
def reconcile(request: UserRequest) -> HttpResponseBase:
    wholesaler = wholesaler_of(request.user)
    months = reconciliation.settled_months(wholesaler)
    month = next((m for m in months if f"{m:%Y-%m}" == request.GET.get("month")), months[0] if months else None)
    context: dict[str, object] = {"months": months, "chosen": month}
    if month and "download" in request.GET:
        rows = map(_in_pounds, reconciliation.differences(wholesaler, month))
        return csv_download(f"reconciliation-{month:%Y-%m}.csv", ["spid", "theirs", "ours", "difference"], rows)
    if month:
        shown = list(reconciliation.differences(wholesaler, month, limit=MAX_DIFFERENCES_SHOWN))
        points = SupplyPoint.objects.visible_to(request.user).select_related("premises")
        known = points.in_bulk([row.spid for row in shown], field_name="spid")
        context |= {"totals": reconciliation.totals(wholesaler, month), "rows": [(r, known.get(r.spid)) for r in shown]}
    return render(request, "supply/reconcile.html", context)


def _in_pounds(row: reconciliation.Comparison) -> list[str | Decimal | None]:
    figures = (row.theirs_pence, row.ours_pence, row.difference_pence)
    return [row.spid, *(None if pence is None else to_pounds(pence) for pence in figures)]
