from django.conf import settings
from django.http import HttpResponse
from django.utils import timezone
from django.views.decorators.http import require_POST

from charges.approvals import subjects
from charges.approvals.queries import pending_about
from charges.billing import operations
from charges.billing.forms.terms import BaseRateForm, BillingTermsForm, NumberSeriesForm, VatRateForm
from charges.billing.models import BaseRate, StandardVatRate, Terms
from charges.billing.queries.margins import margin_on, own_margins
from charges.billing.queries.numbering import current_series
from charges.billing.roles import SETTINGS_EDITORS
from portal.accounts.access import UserRequest, acting, allow, wholesaler_of
from portal.core.inputs import Arguments
from portal.core.pages import bind, done, form_page


@allow(*SETTINGS_EDITORS)
def terms(request: UserRequest) -> HttpResponse:
    wholesaler = wholesaler_of(request.user)

    def save(data: Arguments) -> HttpResponse:
        operations.change_terms(wholesaler=wholesaler, changes=data, **acting(request))
        return done(request, "The terms have been saved. Invoices already issued stay as they are.", "billing:settings")

    form = bind(BillingTermsForm, request, instance=Terms.of(wholesaler))
    approvals = pending_about(request.user, subjects.BANK_ACCOUNT)
    margins = {"margin": margin_on(wholesaler, timezone.localdate()), "own_margins": own_margins(wholesaler)}
    return form_page(request, form, save=save, template="billing/terms.html", approvals=approvals, **margins)


@allow(*SETTINGS_EDITORS)
def numbering(request: UserRequest) -> HttpResponse:
    wholesaler = wholesaler_of(request.user)

    def save(data: Arguments) -> HttpResponse:
        series = operations.continue_series(wholesaler=wholesaler, **data, **acting(request))
        return done(request, f"The next number will be {series}.", "billing:numbering")

    series = current_series(wholesaler)
    return form_page(
        request, bind(NumberSeriesForm, request), save=save, template="billing/numbering.html", series=series
    )


@allow(*SETTINGS_EDITORS)
def base_rates(request: UserRequest) -> HttpResponse:
    def save(data: Arguments) -> HttpResponse:
        rate = operations.set_base_rate(wholesaler=wholesaler_of(request.user), **data, **acting(request))
        return done(request, f"The base rate is {rate}.", "billing:base-rates")

    rates = BaseRate.objects.visible_to(request.user)
    context = {"rates": rates, "noun": "base rate", "remove_route": "billing:remove-base-rate"}
    return form_page(request, bind(BaseRateForm, request), save=save, template="billing/base_rates.html", **context)


@allow(*SETTINGS_EDITORS)
@require_POST
def remove_base_rate(request: UserRequest, base_rate_id: int) -> HttpResponse:
    operations.remove_base_rate(rate=BaseRate.objects.find(request.user, pk=base_rate_id), **acting(request))
    return done(request, "The base rate has been removed.", "billing:base-rates")


@allow(*SETTINGS_EDITORS)
def vat_rates(request: UserRequest) -> HttpResponse:
    def save(data: Arguments) -> HttpResponse:
        rate = operations.set_vat_rate(wholesaler=wholesaler_of(request.user), **data, **acting(request))
        return done(request, f"VAT is {rate}. Invoices already issued stay as they are.", "billing:vat-rates")

    return form_page(
        request,
        bind(VatRateForm, request),
        save=save,
        template="billing/vat_rates.html",
        rates=StandardVatRate.objects.visible_to(request.user),
        noun="standard rate of VAT",
        remove_route="billing:remove-vat-rate",
        usual=settings.SLUICE_VAT_PERCENT,
    )


@allow(*SETTINGS_EDITORS)
@require_POST
def remove_vat_rate(request: UserRequest, vat_rate_id: int) -> HttpResponse:
    operations.remove_vat_rate(rate=StandardVatRate.objects.find(request.user, pk=vat_rate_id), **acting(request))
    return done(request, "The VAT rate has been removed.", "billing:vat-rates")
