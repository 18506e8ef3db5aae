from itertools import islice

from django.db.models import prefetch_related_objects
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from charges.billing import operations, tasks
from charges.billing.forms.fields import id_in_query
from charges.billing.forms.month_end import DraftForm, HoldReasonForm, MonthApprovalForm
from charges.billing.forms.periods import MonthForm
from charges.billing.models import Invoice, Kind
from charges.billing.queries import drafts as queries
from charges.billing.queries.balances import with_balances
from charges.billing.queries.discrepancies import count_undecided
from charges.billing.queries.lines import lines_for
from charges.billing.queries.vat_rates import draft_vat_percent
from charges.billing.roles import FINANCE
from charges.billing.vat import total
from portal.accounts.access import UserRequest, acting, allow, wholesaler_of
from portal.core.errors import RefusalError
from portal.core.inputs import Arguments
from portal.core.months import add_months, month_of
from portal.core.pages import bind, done, form_page
from portal.jobs.models import Job

MAX_LINES_PREVIEWED = 200


@allow(*FINANCE)
def month_end(request: UserRequest) -> HttpResponse:
    wholesaler, this_month = wholesaler_of(request.user), month_of(timezone.localdate())
    waiting = [month for month in queries.months_with_unbilled(wholesaler) if month <= this_month]
    form = MonthForm.with_defaults(request.GET, month=queries.month_to_invoice(wholesaler, this_month) or this_month)
    month = form.chosen()["month"]
    drafts = queries.drafts_for(wholesaler, month)
    issued = Invoice.objects.visible_to(request.user).filter(month=month, credits=None)
    context = {
        "title": f"Month end: {month:%B %Y}",
        "form": form,
        "month": month,
        "previous_month": add_months(month, -1),
        "is_open": month >= this_month,
        "later_months": [each for each in waiting if each > month],
        "drafts": drafts,
        "all_ready": all(draft.is_ready for draft in drafts),
        "sums": total(draft.sums for draft in drafts),
        "through": max((draft.last_batch_id for draft in drafts), default=0),
        "holds": queries.holds_of(wholesaler),
        "discrepancies": count_undecided(wholesaler),
        "held": queries.held_for(wholesaler, month),
        "issued": with_balances(issued).select_related("retailer"),
        "job": _job_to_show(request),
    }
    return render(request, "billing/month_end.html", context)


@allow(*FINANCE)
def draft(request: UserRequest) -> HttpResponse:
    if not (form := DraftForm(request.GET)).is_valid():
        return redirect("billing:month-end")
    month, retailer, kind = (form.cleaned_data[name] for name in ("month", "retailer", "kind"))
    batches = queries.unbilled(wholesaler_of(request.user), month).filter(retailer=retailer, kind=kind)
    percent = draft_vat_percent(wholesaler_of(request.user).pk, month, timezone.localdate())
    lines = list(islice(lines_for(batches, kind, percent), MAX_LINES_PREVIEWED + 1))
    prefetch_related_objects(lines, "explanation")
    sums = queries.sums_of(batches, percent)
    context = {
        "title": f"Draft for {retailer}",
        "lede": f"{Kind(kind).label} charges up to the end of {month:%B %Y}. It takes a number when it is issued.",
        "back_url": queries.month_end_url(month),
        "back_label": "Month end",
        "is_nil": queries.is_nil(sums),
        "lines": lines[:MAX_LINES_PREVIEWED],
        "has_more": len(lines) > MAX_LINES_PREVIEWED,
        "sums": total(sums.values()),
    }
    return render(request, "billing/draft.html", context)


@allow(*FINANCE)
@require_POST
def price(request: UserRequest) -> HttpResponse:
    month = MonthForm(request.POST).valid_or_refuse()["month"]
    return _watch(tasks.start_pricing(wholesaler=wholesaler_of(request.user), month=month, actor=request.user))


@allow(*FINANCE)
@require_POST
def issue(request: UserRequest) -> HttpResponse:
    if not (form := MonthApprovalForm(request.POST)).is_valid():
        raise RefusalError(str(next(iter(form.errors.values()))[0]))
    wholesaler = wholesaler_of(request.user)
    return _watch(tasks.approve_month(wholesaler=wholesaler, **form.arguments(), **acting(request)))


@allow(*FINANCE)
def hold(request: UserRequest) -> HttpResponse:
    if not (which := DraftForm(request.GET)).is_valid():
        return redirect("billing:month-end")
    month, retailer, kind = (which.cleaned_data[name] for name in ("month", "retailer", "kind"))

    def save(data: Arguments) -> HttpResponse:
        operations.hold_draft(wholesaler=wholesaler_of(request.user), **which.arguments(), **data, **acting(request))
        return done(request, f"The {kind} draft for {retailer} is held.", queries.month_end_url(month))

    return form_page(
        request,
        bind(HoldReasonForm, request),
        save=save,
        title=f"Hold the {kind} draft for {retailer}",
        lede="The automatic run leaves it, this month and later, until it is released or approved.",
        submit="Hold it",
        back_url=queries.month_end_url(month),
    )


@allow(*FINANCE)
@require_POST
def release(request: UserRequest) -> HttpResponse:
    if not (form := DraftForm(request.POST)).is_valid():
        return redirect("billing:month-end")
    month, retailer, kind = (form.cleaned_data[name] for name in ("month", "retailer", "kind"))
    operations.release_draft(wholesaler=wholesaler_of(request.user), retailer=retailer, kind=kind, **acting(request))
    return done(request, f"The {kind} draft for {retailer} is no longer held.", queries.month_end_url(month))


def _watch(job: Job) -> HttpResponse:
    return redirect(f"{job.url}&job={job.pk}")


def _job_to_show(request: UserRequest) -> Job | None:
    jobs = Job.objects.visible_to(request.user).filter(task__in=[tasks.issue_month.name, tasks.price_month.name])
    asked = id_in_query(request, "job")
    return (jobs.filter(pk=asked) if asked else jobs.unfinished()).first()
