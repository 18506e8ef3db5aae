"""Meters, their reads, and the review of doubtful ones."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.views.decorators.http import require_POST

from charges.engine import is_metered
from charges.supply import operations
from charges.supply.forms import meters as forms
from charges.supply.models import Meter, Read, ReadStatus, SupplyPoint
from charges.supply.models.services import service_name
from charges.supply.queries.links import meters_measuring, timeline_for
from charges.supply.queries.names import name_for
from charges.supply.queries.own_days import doubt_of
from charges.supply.queries.tariffs import nearest_tariff, services_on
from charges.supply.register.meter_terms import last_day_in_place, terms_on
from charges.supply.roles import READ_REVIEWERS, READERS, REGISTRARS
from charges.supply.tables import HeldReadTable
from charges.supply.views.changes import change_page
from charges.supply.views.points import find_point
from portal.accounts.access import UserRequest, acting, allow
from portal.core.inputs import Arguments
from portal.core.pages import bind, done, form_page, list_page
from portal.core.wording import figure


@allow(*REGISTRARS)
def fit(request: UserRequest, spid: str) -> HttpResponse:
    point, today = find_point(request, spid), timezone.localdate()
    form = bind(forms.FitMeterForm, request, metered_services=_metered_services(point), initial={"day": today})
    return change_page(request, point, form, operations.install_meter, "Add a meter")


def _metered_services(point: SupplyPoint) -> dict[str, str]:
    today = timezone.localdate()
    tariff = nearest_tariff(point.wholesaler, today)
    return {code: service_name(code, tariff) for code in sorted(services_on(point, today)) if is_metered(code)}


@allow(*REGISTRARS)
def terms(request: UserRequest, spid: str, meter_id: int) -> HttpResponse:
    point = find_point(request, spid)
    meter = get_object_or_404(meters_measuring(point), pk=meter_id)
    is_own = meter.supply_point.wholesaler_id == point.wholesaler_id
    current = terms_on(timeline_for(meter), last_day_in_place(meter, timezone.localdate()))
    initial = {
        **current._asdict(),
        "return_to_sewer_percent": current.return_percent and figure(current.return_percent),
    }
    if main := current.main_meter:
        initial |= {"main_spid": main.supply_point.spid}
    form = bind(forms.MeterTermsForm, request, is_own=is_own, initial=initial)
    return change_page(
        request, meter, form, operations.change_meter_terms, f"How meter {meter} is charged", point=point
    )


@allow(*REGISTRARS)
def exchange(request: UserRequest, meter_id: int) -> HttpResponse:
    meter = Meter.objects.find(request.user, pk=meter_id)
    initial = {
        "day": timezone.localdate(),
        "size_mm": meter.size_mm,
        "meter_type": meter.meter_type,
        "digits": meter.digits,
    }
    form = bind(forms.MeterExchangeInput, request, initial=initial)
    return change_page(request, meter, form, operations.exchange_meter, f"Exchange meter {meter}")


@allow(*REGISTRARS)
def correct(request: UserRequest, meter_id: int) -> HttpResponse:
    meter = Meter.objects.find(request.user, pk=meter_id)
    initial = {name: getattr(meter, name) for name in forms.MeterDetailsInput.base_fields}
    form = bind(forms.MeterCorrectionInput, request, initial=initial)
    return change_page(request, meter, form, operations.correct_meter, f"Correct meter {meter}")


@allow(*REGISTRARS)
def remove(request: UserRequest, meter_id: int) -> HttpResponse:
    meter = Meter.objects.find(request.user, pk=meter_id)
    form, title = bind(forms.MeterRemovalInput, request), f"Remove meter {meter}"
    return change_page(request, meter, form, operations.remove_meter, title, submit="Remove the meter", danger=True)


@allow(*REGISTRARS)
def allowance(request: UserRequest, spid: str) -> HttpResponse:
    point = find_point(request, spid)
    form = bind(forms.AllowanceForm, request, metered_services=_metered_services(point))
    return change_page(request, point, form, operations.grant_allowance, "Adjust the volume")


@allow(*READERS)
def add_read(request: UserRequest, spid: str) -> HttpResponse:
    point = find_point(request, spid)
    meters = Meter.objects.visible_to(request.user).filter(supply_point=point)
    form = bind(forms.ReadForm, request, meters=meters, initial={"day": timezone.localdate()})

    def save(data: Arguments) -> HttpResponse:
        read = operations.record_read(**data, **acting(request))
        if read.status == ReadStatus.HELD:
            messages.warning(request, f"The read is held for review. {doubt_of(read, request.user.retailer_id)}")
            return redirect("supply:reads", spid)
        return done(request, "The read is recorded.", "supply:reads", spid)

    context = {
        "lede": f"{point.spid}, {name_for(point, request.user.retailer_id)}",
        "back_url": point.get_absolute_url(),
    }
    return form_page(request, form, save=save, title="Add a read", submit="Record the read", **context)


@allow(*READ_REVIEWERS)
def held_reads(request: UserRequest) -> HttpResponse:
    reads = Read.objects.visible_to(request.user).held().select_related("meter__supply_point__premises")
    return list_page(
        request,
        reads.order_by("day", "pk"),
        table=HeldReadTable,
        template="supply/held_reads.html",
        title="Reads to review",
        lede="A held read is not charged on. Until it is accepted, its days are estimated.",
    )


@allow(*READ_REVIEWERS)
@require_POST
def accept(request: UserRequest, read_id: int) -> HttpResponse:
    read = Read.objects.find(request.user, pk=read_id)
    operations.accept_read(read=read, **acting(request))
    return _reviewed(request, read)


@allow(*READ_REVIEWERS)
@require_POST
def reject(request: UserRequest, read_id: int) -> HttpResponse:
    read = Read.objects.find(request.user, pk=read_id)
    operations.reject_read(read=read, **acting(request))
    return _reviewed(request, read)


def _reviewed(request: UserRequest, read: Read) -> HttpResponse:
    back = ["supply:reads", read.meter.supply_point.spid] if request.POST.get("tab") else ["supply:held-reads"]
    return done(request, f"The read of {read} is {read.get_status_display().lower()}.", *back)
