"""Finance's pages: the charges that a tariff correction alters, and whether to rebill them."""

from django.db.models import F, Sum
from django.http import HttpResponse, StreamingHttpResponse
from django.urls import reverse

from charges.tariffs import operations
from charges.tariffs.forms.rebilling import RebillingForm
from charges.tariffs.models import Repricing
from charges.tariffs.queries.impact import is_overtaken, overtaken_from
from charges.tariffs.tables import CorrectionTable, repricing_context
from portal.accounts.access import UserRequest, acting, allow
from portal.accounts.roles import Role
from portal.core.inputs import Arguments
from portal.core.money import to_pounds
from portal.core.pages import bind, done, form_page, list_page
from portal.files.downloads import csv_download


@allow(Role.FINANCE)
def corrections(request: UserRequest) -> HttpResponse:
    rows = Repricing.objects.visible_to(request.user).filter(for_finance=True).select_related("tariff_year")
    change = Sum(F("totals__new_pence") - F("totals__old_pence"))
    return list_page(
        request,
        rows.annotate(altered=Sum("totals__altered"), change_pence=change).order_by("-id"),
        table=CorrectionTable,
        title="Tariff corrections",
        lede="When a published tariff is corrected, you choose whether to rebill the charges already made.",
    )


@allow(Role.FINANCE)
def correction(request: UserRequest, tariff_year_id: int) -> HttpResponse:
    repricing = Repricing.objects.find(request.user, tariff_year=tariff_year_id, for_finance=True)

    def save(data: Arguments) -> HttpResponse:
        operations.decide_rebilling(repricing=repricing, **data, **acting(request))
        return done(request, "Your choice has been recorded.", request.path)

    return form_page(
        request,
        bind(RebillingForm, request),
        save=save,
        template="tariffs/correction.html",
        title=str(repricing.tariff_year),
        back_url=reverse("tariffs:corrections"),
        back_label="Tariff corrections",
        overtaken_from=overtaken_from(repricing),
        is_overtaken=is_overtaken(repricing),
        **repricing_context(request, repricing),
    )


@allow(Role.FINANCE, Role.TARIFF_ADMIN)
def altered_charges(request: UserRequest, tariff_year_id: int) -> StreamingHttpResponse:
    repricing = Repricing.objects.find(request.user, tariff_year=tariff_year_id, for_finance=True)
    header = ["Charge", "Retailer", "Service", "Date", "Charged", "Repriced", "Change", "Rebilled", "Note"]
    rows = (
        [item.label, item.retailer.name, item.service, item.day]
        + [None if pence is None else to_pounds(pence) for pence in (item.old_pence, item.new_pence, item.change_pence)]
        + [item.rebilled, item.message]
        for item in repricing.items.select_related("retailer").iterator()
    )
    year = repricing.tariff_year
    return csv_download(f"{year.code}-{year.year}-v{year.version}-altered-charges.csv", header, rows)
