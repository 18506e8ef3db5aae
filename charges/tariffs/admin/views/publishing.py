from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from charges.tariffs import operations
from charges.tariffs.admin.editors import url_of, where_to_mend
from charges.tariffs.admin.forms.years import ReasonForm
from charges.tariffs.admin.views.compare import comparison
from charges.tariffs.admin.views.shared import year_form, year_page
from charges.tariffs.documents.rate_layout import rate_groups
from charges.tariffs.models import TariffYear
from charges.tariffs.queries import document_of
from charges.tariffs.queries.review import Review
from charges.tariffs.tables import repricing_context
from portal.accounts.access import UserRequest, acting
from portal.core.inputs import Arguments
from portal.core.pages import bind, done


def publish(request: UserRequest, year: TariffYear) -> HttpResponse:
    review = Review(year, timezone.localdate())
    if request.method == "POST":
        return _act(request, review)
    if not (year.is_draft or year.is_awaiting_approval):
        return redirect(url_of("tariffyear_change", year))
    context = {} if review.errors else _review_context(request, review)
    title = f"Publish {year.label}"
    return year_page(request, year, "publish", tab="tariffyear_change", title=title, review=review, **context)


def _act(request: UserRequest, review: Review) -> HttpResponse:
    year, seen = review.year, request.POST.get("seen", "")
    overview = url_of("tariffyear_change", year)
    if "measure" in request.POST:
        operations.measure_impact(year=year, first=review.period[0], last=review.period[1], **acting(request))
        return redirect(request.path)
    if "submit" in request.POST:
        operations.submit_for_approval(year=year, seen=seen, **acting(request))
        return done(request, "It is waiting for approval by a tariff admin who has not worked on it.", overview)
    operations.publish_year(year=year, seen=seen, confirmed=request.POST.getlist("confirmed"), **acting(request))
    return done(request, f"{year} is published.", overview)


def _review_context(request: UserRequest, review: Review) -> dict[str, object]:
    year, changes, needs_second_person = review.year, review.changes, settings.SLUICE_TARIFF_SECOND_APPROVER
    approvers = operations.approvers_of(year, sender=year.submitted_by or request.user)
    return {
        "changes": changes,
        **(comparison(changes.base, changes.periods[0].year) if changes.base else _all_rates(year)),
        **(repricing_context(request, review.repricing) if review.repricing else {}),
        "new_warnings": [(fault, where_to_mend(year, fault.path)) for fault in review.new_warnings],
        "old_warnings": [(fault, where_to_mend(year, fault.path)) for fault in review.old_warnings],
        "seen": operations.seal_of(year),
        "needs_second_person": needs_second_person,
        "approvers": approvers,
        "can_publish": not needs_second_person or (year.is_awaiting_approval and request.user in approvers),
    }


def _all_rates(year: TariffYear) -> dict[str, object]:
    return {"rate_groups": rate_groups(document_of(year).rates)}


def send_back(request: UserRequest, year: TariffYear) -> HttpResponse:
    def save(data: Arguments) -> HttpResponse:
        operations.return_to_draft(year=year, reason=data["reason"], **acting(request))
        return done(request, "It is a draft again.", url_of("tariffyear_change", year))

    return year_form(
        request, bind(ReasonForm, request), year=year, save=save, title="Send back to draft", submit="Send it back"
    )
