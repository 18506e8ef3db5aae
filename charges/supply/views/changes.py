"""The forms with which staff add and change a supply point."""

from collections.abc import Callable
from datetime import date, datetime
from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.urls import reverse
from django.utils import timezone

from charges.supply import operations
from charges.supply.forms.meters import new_meter
from charges.supply.forms.points import OccupancyForm, PremisesFields, PremisesForm, RegisterForm, SwitchForm
from charges.supply.forms.services import EndServiceForm, TariffForm
from charges.supply.models import SupplyPoint
from charges.supply.queries.points import period_nearest
from charges.supply.queries.tariffs import nearest_tariff
from charges.supply.register import spids
from charges.supply.roles import REGISTRARS
from charges.supply.views.points import find_point
from portal.accounts.access import UserRequest, allow, wholesaler_of
from portal.accounts.models import User
from portal.core.pages import bind, done, form_page


def change_page(
    request: UserRequest,
    point: SupplyPoint,
    form: forms.Form,
    operation: Callable[..., Any],
    title: str,
    **context: Any,
) -> HttpResponse:
    """A form whose cleaned data are an operation's keywords. An operation that returns False changed nothing."""

    def save(data: dict[str, Any]) -> HttpResponse:
        changed = operation(**data, actor=request.user, now=timezone.now())
        return done(request, "Nothing was different." if changed is False else "The change is saved.", point)

    lede, back_url = f"{point.spid}, {point.premises.name}", point.get_absolute_url()
    return form_page(request, form, save=save, title=title, lede=lede, back_url=back_url, **context)


@allow(*REGISTRARS)
def register(request: UserRequest) -> HttpResponse:
    wholesaler, today = wholesaler_of(request.user), timezone.localdate()
    initial = {"day": today, **request.GET.dict()}
    form = bind(RegisterForm, request, tariff=nearest_tariff(wholesaler, today), initial=initial)

    def save(data: dict[str, Any]) -> HttpResponse:
        point = operations.register_supply_point(
            **{field.name: data[field.name] for field in form.point_fields},
            wholesaler=wholesaler,
            services={data["service"]: form.facts},
            meters=[new_meter(data)] if form.is_metered else [],
            actor=request.user,
            now=timezone.now(),
        )
        if warning := spids.typing_warning(point.spid):
            messages.warning(request, warning)
        return done(request, f"{point.spid} is registered.", point)

    context = {"title": "Add a supply point", "submit": "Add the supply point", "back_url": reverse("supply:list")}
    return form_page(request, form, save=save, template="supply/service_form.html", **context)


@allow(*REGISTRARS)
def switch(request: UserRequest, spid: str) -> HttpResponse:
    point = find_point(request, spid)
    form = bind(SwitchForm, request, initial={"day": timezone.localdate(), "reason": "Switched retailer"})
    return change_page(
        request, point, form, partial(operations.change_supply_point, supply_point=point), "Switch retailer"
    )


@allow(*REGISTRARS)
def occupancy(request: UserRequest, spid: str) -> HttpResponse:
    point, today = find_point(request, spid), timezone.localdate()
    period = period_nearest(point, today)
    initial = {"day": today, "is_vacant": period.is_vacant, "connection": period.connection}
    change = partial(operations.change_supply_point, supply_point=point)
    return change_page(request, point, bind(OccupancyForm, request, initial=initial), change, "Change occupancy")


@allow(*REGISTRARS)
def tariff(request: UserRequest, spid: str) -> HttpResponse:
    point, today = find_point(request, spid), timezone.localdate()
    services = period_nearest(point, today).services
    service = request.GET.get("service") or min(services)
    # While the form is being drawn again, an answer that is absent is a box that has been unticked.
    stored = {} if request.htmx else services.get(service, {})
    initial = {"day": today, "service": service, **stored, **request.GET.dict()}
    form = bind(TariffForm, request, tariff=nearest_tariff(point.wholesaler, today), initial=initial)

    def change(*, service: str, day: date, reason: str, actor: User, now: datetime, **_: Any) -> None:
        facts = {fact.name: None for fact in form.questions} | form.facts
        operations.change_tariff(
            supply_point=point, day=day, service=service, facts=facts, reason=reason, actor=actor, now=now
        )

    return change_page(
        request, point, form, change, "Change tariff or add a service", template="supply/service_form.html"
    )


@allow(*REGISTRARS)
def end_service(request: UserRequest, spid: str) -> HttpResponse:
    point, today = find_point(request, spid), timezone.localdate()
    form = bind(EndServiceForm, request, services=sorted(period_nearest(point, today).services), initial={"day": today})
    return change_page(request, point, form, partial(operations.end_service, supply_point=point), "End a service")


@allow(*REGISTRARS)
def premises(request: UserRequest, spid: str) -> HttpResponse:
    point = find_point(request, spid)
    form = bind(
        PremisesForm, request, initial={name: getattr(point.premises, name) for name in PremisesFields.base_fields}
    )
    return change_page(request, point, form, partial(operations.change_premises, supply_point=point), "Change premises")
