"""The technician's pages, which are made for a phone, and the job sheets that stand in for them."""

from collections.abc import Callable
from datetime import timedelta

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from portal.accounts.access import UserRequest, acting, allow
from portal.accounts.roles import Role
from portal.core.errors import RefusalError
from portal.core.inputs import Input
from portal.core.pages import bind, show_refusal
from portal.files.downloads import download
from workorders.forms.reports import ArrivalInput, MyDayInput, VisitReportForm
from workorders.job_sheets import job_sheets_name, job_sheets_pdf
from workorders.models import Visit
from workorders.operations.reports import Receipt, record_arrival, report_visit
from workorders.queries.jobs import SHEET_READERS, Job, find_own_visit, same_round, technicians_day
from workorders.queries.reports import photographs_for


@allow(Role.TECHNICIAN)
@require_safe
def my_day(request: UserRequest) -> HttpResponse:
    form, today = MyDayInput(request.GET), timezone.localdate()
    day = (form.is_valid() and form.cleaned_data["day"]) or today
    context = {
        "title": "My day",
        "today": today,
        "day": technicians_day(request.user, day, today=today),
        "day_before": day - timedelta(1),
        "day_after": day + timedelta(1),
        "form": form if form.errors else MyDayInput(initial={"day": day}),
    }
    return render(request, "workorders/my_day/day.html", context)


@allow(Role.TECHNICIAN)
def my_visit(request: UserRequest, visit_id: int) -> HttpResponse:
    job = Job(find_own_visit(request.user, visit_id, request.POST.get("token")))
    form, today = bind(VisitReportForm, request, job=job, user=request.user), timezone.localdate()
    if form.is_bound and (answer := _send(request, form, report_visit, job.visit, _day_of(job))):
        return answer
    context = {"title": job.order.supply_point.premises, "job": job, "form": form, "today": today}
    return render(request, "workorders/my_day/visit.html", {**context, "day_url": _day_of(job)})


@allow(Role.TECHNICIAN)
@require_POST
def arrive(request: UserRequest, visit_id: int) -> HttpResponse:
    visit, form = find_own_visit(request.user, visit_id, request.POST.get("token")), bind(ArrivalInput, request)
    page = reverse("workorders:my-visit", args=[visit.pk])
    if answer := _send(request, form, record_arrival, visit, page):
        return answer
    messages.error(request, " ".join(str(error) for errors in form.errors.values() for error in errors))
    return redirect(page)


@allow(Role.TECHNICIAN)
@require_safe
def offline_worker(request: UserRequest) -> HttpResponse:
    """Not a static file, because a service worker looks after only the pages beneath its own address."""
    return render(request, "workorders/my_day/worker.js", content_type="text/javascript")


@allow(Role.TECHNICIAN)
@require_safe
def photograph(request: UserRequest, attachment_id: int) -> HttpResponseBase:
    found = get_object_or_404(photographs_for(request.user), pk=attachment_id)
    return download(found.file, found.name)


@allow(*SHEET_READERS)
@require_safe
def job_sheet(request: UserRequest, visit_id: int, whole_day: bool = False) -> HttpResponseBase:
    visit = Visit.objects.find(request.user, pk=visit_id)
    jobs = same_round(visit, request.user) if whole_day else [Job(visit)]
    return download(job_sheets_pdf(jobs, timezone.now()), job_sheets_name(jobs))


def _day_of(job: Job) -> str:
    is_ahead = job.day > timezone.localdate()
    return reverse("workorders:my-day", query={"day": job.day.isoformat()} if is_ahead else None)


def _send(
    request: UserRequest, form: Input, operation: Callable[..., Receipt], visit: Visit, then: str
) -> HttpResponse | None:
    """Answers the page's script in JSON. Without the script, None means that the form has errors to show."""
    is_script = request.headers.get("Accept") == "application/json"
    if form.is_valid():
        try:
            receipt = operation(visit=visit, **form.arguments(), **acting(request))
        except RefusalError as refusal:
            show_refusal(form, refusal)
        else:
            if is_script:
                return JsonResponse(vars(receipt))
            messages.add_message(request, messages.WARNING if receipt.is_late else messages.SUCCESS, receipt.message)
            return redirect("workorders:my-day" if receipt.is_late else then)
    if not is_script:
        return None
    problems = [
        {"field": name, "label": form[name].label if name in form.fields else "", "message": message}
        for name, errors in form.errors.items()
        for message in errors
    ]
    return JsonResponse({"problems": problems}, status=400)
