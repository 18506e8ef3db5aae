from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import redirect

from charges.tariffs import operations
from charges.tariffs.admin.editors import url_of
from charges.tariffs.admin.forms.years import ReasonForm
from charges.tariffs.admin.steps import steps_for
from charges.tariffs.admin.views.shared import year_form, year_page
from charges.tariffs.models import TariffYear
from charges.tariffs.queries import check_year, document_of
from portal.accounts.access import UserRequest, acting
from portal.core.inputs import Arguments
from portal.core.pages import bind, done


def publish(request: UserRequest, year: TariffYear) -> HttpResponse:
    overview = url_of("tariffyear_change", year)
    if request.method == "POST":
        if "submit" in request.POST:
            operations.submit_for_approval(year=year, seen=request.POST.get("seen", ""), **acting(request))
            return done(request, "It is waiting for approval by a tariff admin who has not worked on it.", overview)
        operations.publish_year(year=year, seen=request.POST.get("seen", ""), **acting(request))
        return done(request, f"{year} is published.", overview)
    if not (year.is_draft or year.is_awaiting_approval):
        return redirect(overview)
    return year_page(
        request,
        year,
        "publish",
        tab="tariffyear_change",
        title=f"Publish {year.label}",
        steps=steps_for(year, document_of(year))[:-1],
        report=check_year(year),
        seen=operations.seal_of(year),
        needs_second_person=settings.SLUICE_TARIFF_SECOND_APPROVER,
        approvers=operations.approvers_of(year, sender=year.submitted_by or request.user),
    )


def send_back(request: UserRequest, year: TariffYear) -> HttpResponse:
    def save(data: Arguments) -> HttpResponse:
        operations.return_to_draft(year=year, reason=data["reason"], **acting(request))
        return done(request, "It is a draft again.", url_of("tariffyear_change", year))

    return year_form(
        request, bind(ReasonForm, request), year=year, save=save, title="Send back to draft", submit="Send it back"
    )
