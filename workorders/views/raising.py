"""Choosing a service for a supply point, and asking for it."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone

from charges.supply.models import SupplyPoint
from portal.accounts.access import UserRequest, acting, allow
from portal.accounts.models import User
from portal.core.errors import RefusalError
from portal.core.pages import bind, done, show_refusal
from workorders.forms.requests import Particulars, RequestForm
from workorders.moves import BOTH_SIDES
from workorders.operations import submit_request
from workorders.processes import Case, Heading, Site, obstacle, process_for
from workorders.queries.choices import Offer, offers_at
from workorders.queries.context import schedule_on
from workorders.queries.estimates import bill_effect
from workorders.queries.forecast import first_forecast
from workorders.queries.meters import meter_shown
from workorders.queries.submissions import (
    Submission,
    already_submitted,
    likely_duplicates,
    retailer_to_charge,
    service_to_raise,
)


@allow(*BOTH_SIDES)
def choose(request: UserRequest, spid: str) -> HttpResponse:
    site = _site(request, spid)
    retailer_to_charge(site, request.user)
    schedule = schedule_on(site.point.wholesaler, site.day)
    groups: dict[Heading, list[Offer]] = {heading: [] for heading in Heading}
    for offer in offers_at(site, schedule.tariff, request.user):
        groups[process_for(offer.service.process).heading(offer.service)].append(offer)
    offered = {name: sorted(offers, key=lambda each: bool(each.obstacle)) for name, offers in groups.items() if offers}
    return render(request, "workorders/choose.html", {"site": site, "groups": offered, "schedule": schedule})


@allow(*BOTH_SIDES)
def new(request: UserRequest, spid: str, service: str) -> HttpResponse:
    site = _site(request, spid)
    retailer, tariff = retailer_to_charge(site, request.user), schedule_on(site.point.wholesaler, site.day).tariff
    case = Case(site, tariff, service_to_raise(tariff, service, request.user), {})
    if reason := obstacle(site, tariff, case.service):
        raise RefusalError(reason)
    so_far = request.GET.copy()
    if linked := so_far.get("supply_service"):
        so_far["new_service"] = linked
    contact = {"contact_name": request.user.name, "contact_email": request.user.email}
    form = bind(RequestForm, request, case=case, so_far=so_far, initial=contact)
    if form.is_valid():
        try:
            return _submit(request, form.submission())
        except RefusalError as refusal:
            show_refusal(form, refusal)
    context = {
        "form": form,
        "title": f"{case.service.process} {case.service.name}".strip(),
        "submit": "Submit the request",
        "back_url": reverse("workorders:choose", args=[spid]),
        "back_label": "Choose another service",
        "duplicates": likely_duplicates(site.point, case.service.code, retailer, site.day),
        **estimate_context(form, request.user),
    }
    return render(request, "workorders/redraw.html" if request.htmx else "workorders/request_form.html", context)


def _submit(request: UserRequest, submission: Submission) -> HttpResponse:
    sent = acting(request)
    order = already_submitted(submission, **sent) or submit_request(submission=submission, **sent)
    if order.submitted_at == sent["now"]:
        return done(request, f"Request {order} has been submitted.", order)
    advice = "To change it, send a message. For another job, start a new request."
    messages.warning(request, f"You had already submitted that form, as {order}, so nothing more was saved. {advice}")
    return redirect(order)


def estimate_context(form: Particulars, user: User) -> dict[str, object]:
    case = form.case
    schedule = schedule_on(case.site.point.wholesaler, case.site.day)
    return {
        "site": case.site,
        "meter": meter_shown(case.meter, user),
        "schedule": schedule,
        "estimate": None if schedule.gap else first_forecast(case),
        "refusal": case.process.prohibition(case),
        "terms_check": case.process.check_terms(case),
        "effect": bill_effect(case, case.site.day, user),
    }


def _site(request: UserRequest, spid: str) -> Site:
    points = SupplyPoint.objects.select_related("premises", "wholesaler")
    return Site(points.find(request.user, spid=spid), timezone.localdate())
