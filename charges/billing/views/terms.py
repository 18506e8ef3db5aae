from typing import Any

from django.http import HttpResponse
from django.utils import timezone
from django.views.decorators.http import require_POST

from charges.billing import operations
from charges.billing.forms.terms import BaseRateForm, SeriesForm, TermsForm
from charges.billing.models import BaseRate, Terms
from charges.billing.queries.numbering import current_series
from charges.billing.roles import SETTERS
from portal.accounts.access import UserRequest, allow, wholesaler_of
from portal.core.pages import bind, done, form_page


@allow(*SETTERS)
def terms(request: UserRequest) -> HttpResponse:
    wholesaler = wholesaler_of(request.user)

    def save(data: dict[str, Any]) -> HttpResponse:
        operations.change_terms(wholesaler=wholesaler, changes=data, actor=request.user, now=timezone.now())
        return done(request, "The terms have been saved. Invoices already issued stay as they are.", "billing:settings")

    return form_page(
        request, bind(TermsForm, request, instance=Terms.of(wholesaler)), save=save, template="billing/terms.html"
    )


@allow(*SETTERS)
def numbering(request: UserRequest) -> HttpResponse:
    wholesaler = wholesaler_of(request.user)

    def save(data: dict[str, Any]) -> HttpResponse:
        series = operations.continue_series(wholesaler=wholesaler, **data, actor=request.user, now=timezone.now())
        return done(request, f"The next number will be {series}.", "billing:numbering")

    series = current_series(wholesaler)
    return form_page(request, bind(SeriesForm, request), save=save, template="billing/numbering.html", series=series)


@allow(*SETTERS)
def base_rates(request: UserRequest) -> HttpResponse:
    def save(data: dict[str, Any]) -> HttpResponse:
        rate = operations.set_base_rate(
            wholesaler=wholesaler_of(request.user), **data, actor=request.user, now=timezone.now()
        )
        return done(request, f"The base rate is {rate}.", "billing:base-rates")

    rates = BaseRate.objects.visible_to(request.user)
    return form_page(request, bind(BaseRateForm, request), save=save, template="billing/base_rates.html", rates=rates)


@allow(*SETTERS)
@require_POST
def remove_base_rate(request: UserRequest, base_rate_id: int) -> HttpResponse:
    operations.remove_base_rate(
        rate=BaseRate.objects.find(request.user, pk=base_rate_id), actor=request.user, now=timezone.now()
    )
    return done(request, "The base rate has been removed.", "billing:base-rates")
