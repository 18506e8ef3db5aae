"""The forms with which staff add and change a supply point."""

from collections.abc import Callable
from datetime import date
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.urls import reverse
from django.utils import timezone

from charges.engine import BULK_SUPPLY
from charges.supply import operations
from charges.supply.forms.points import (
    OccupancyInput,
    PairingInput,
    PremisesChangeInput,
    PremisesInput,
    RegisterForm,
    SwitchInput,
)
from charges.supply.forms.services import EndServiceForm, TariffForm
from charges.supply.models import Meter, SupplyPoint
from charges.supply.queries.links import charges_by_site
from charges.supply.queries.points import period_nearest
from charges.supply.queries.tariffs import bulk_tariff, nearest_tariff, services_on
from charges.supply.register import spids
from charges.supply.roles import REGISTRARS
from charges.supply.views.points import find_point
from portal.accounts.access import UserRequest, acting, allow, wholesaler_of
from portal.core.inputs import Arguments, Input
from portal.core.pages import bind, done, form_page


def change_page(
    request: UserRequest,
    subject: SupplyPoint | Meter,
    form: Input,
    operation: Callable[..., object],
    title: str,
    *,
    point: SupplyPoint | None = None,
    **context: Any,
) -> HttpResponse:
    """Shows a form, and gives `subject` and its arguments to `operation`. One that returns False changed nothing.

    It leads back to `point`, or else to the subject's own supply point.
    """
    keyword, own = ("meter", subject.supply_point) if isinstance(subject, Meter) else ("supply_point", subject)
    point = point or own

    def save(data: Arguments) -> HttpResponse:
        changed = operation(**{keyword: subject}, **data, **acting(request))
        return done(request, "Nothing was different." if changed is False else "The change is saved.", point)

    lede, back_url = f"{point.spid}, {point.premises.name}", point.get_absolute_url()
    return form_page(request, form, save=save, title=title, lede=lede, back_url=back_url, **context)


@allow(*REGISTRARS)
def register(request: UserRequest) -> HttpResponse:
    wholesaler, today = wholesaler_of(request.user), timezone.localdate()
    initial = {"day": today, **request.GET.dict()}
    form = bind(
        RegisterForm,
        request,
        tariff=nearest_tariff(wholesaler, today),
        bulk=bulk_tariff(wholesaler, today),
        initial=initial,
    )

    def save(data: Arguments) -> HttpResponse:
        point = operations.register_supply_point(wholesaler=wholesaler, **data, **acting(request))
        if warning := spids.typing_warning(point.spid):
            messages.warning(request, warning)
        return done(request, f"{point.spid} is registered.", point)

    context = {"title": "Add a supply point", "submit": "Add the supply point", "back_url": reverse("supply:list")}
    return form_page(request, form, save=save, template="supply/service_form.html", **context)


@allow(*REGISTRARS)
def switch(request: UserRequest, spid: str) -> HttpResponse:
    point = find_point(request, spid)
    form = bind(SwitchInput, request, initial={"day": timezone.localdate(), "reason": "Switched retailer"})
    return change_page(request, point, form, operations.change_supply_point, "Switch retailer")


@allow(*REGISTRARS)
def occupancy(request: UserRequest, spid: str) -> HttpResponse:
    point, today = find_point(request, spid), timezone.localdate()
    period = period_nearest(point, today)
    initial = {"day": today, "is_vacant": period.is_vacant, "connection": period.connection}
    form = bind(OccupancyInput, request, initial=initial)
    return change_page(request, point, form, operations.change_supply_point, "Change occupancy")


@allow(*REGISTRARS)
def pairing(request: UserRequest, spid: str) -> HttpResponse:
    point, today = find_point(request, spid), timezone.localdate()
    period = period_nearest(point, today)
    form = bind(PairingInput, request, initial={"day": today, "paired_spid": period.paired_with_id})
    if period.paired_with_id:
        form.fields["paired_spid"].help_text = "Leave it blank to end the pairing."
    return change_page(request, point, form, operations.change_supply_point, "Pair with a water supply point")


@allow(*REGISTRARS)
def tariff(request: UserRequest, spid: str) -> HttpResponse:
    point, today = find_point(request, spid), timezone.localdate()
    services = services_on(point, today)
    service = request.GET.get("service") or min(services)
    # While the form is being drawn again, an answer that is absent is a box that has been unticked.
    stored = {} if request.htmx else services.get(service, {})
    initial = {"day": today, "service": service, **stored, **request.GET.dict()}
    bulk = bulk_tariff(point.wholesaler, today) if BULK_SUPPLY in services else None
    form = bind(TariffForm, request, tariff=nearest_tariff(point.wholesaler, today), bulk=bulk, initial=initial)
    title = "Change tariff or add a service"
    return change_page(request, point, form, operations.change_tariff, title, template="supply/service_form.html")


@allow(*REGISTRARS)
def end_service(request: UserRequest, spid: str) -> HttpResponse:
    point, today = find_point(request, spid), timezone.localdate()
    services, tariff = sorted(services_on(point, today)), nearest_tariff(point.wholesaler, today)
    form = bind(EndServiceForm, request, services=services, tariff=tariff, initial={"day": today})
    return change_page(request, point, form, operations.end_service, "End a service")


@allow(*REGISTRARS)
def premises(request: UserRequest, spid: str) -> HttpResponse:
    point = find_point(request, spid)
    initial = {name: getattr(point.premises, name) for name in PremisesInput.base_fields}
    form = bind(PremisesChangeInput, request, initial=initial)
    if charges_by_site(point.wholesaler_id, date.min):
        form.fields[
            "only_this"
        ].help_text += " A move has no date: every month's charges for a site are worked out again."
    return change_page(request, point, form, operations.change_premises, "Change premises")
