"""Finding a supply point, and its own pages."""

from typing import Any

from django.db.models import Prefetch, Q
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone

from charges.approvals.queries import approvals_for
from charges.engine import is_discharge
from charges.supply.filters import ChargeFilter, SupplyPointFilter
from charges.supply.forms.points import AnyMonthForm
from charges.supply.models import Hold, Meter, Period, Read, SupplyPoint
from charges.supply.panels import PANELS
from charges.supply.queries import overview, retailer_on, with_history
from charges.supply.queries.links import paired_reads
from charges.supply.queries.meter_list import MeterList
from charges.supply.queries.names import name_for
from charges.supply.queries.own_days import adjustments_for
from charges.supply.queries.runs import primary_charges
from charges.supply.register import spids
from charges.supply.roles import READERS, REGISTRARS
from charges.supply.tables import ChargeTable, PointReadTable, SupplyPointTable
from portal.accounts.access import UserRequest, allow
from portal.accounts.roles import EVERYONE
from portal.core.pages import list_page

Context = dict[str, Any]


def find_point(request: UserRequest, spid: str) -> SupplyPoint:
    return with_history(SupplyPoint.objects.all()).find(request.user, spid=spid)


@allow(*EVERYONE)
def point_list(request: UserRequest) -> HttpResponse:
    shown = Prefetch("periods", Period.objects.visible_to(request.user).select_related("retailer").reverse(), "shown")
    points = SupplyPoint.objects.visible_to(request.user).select_related("premises", "wholesaler")
    return list_page(
        request,
        points.prefetch_related(shown).order_by("spid"),
        table=SupplyPointTable,
        filters=SupplyPointFilter,
        template="supply/list.html",
        title="Supply points",
        typing_warning=spids.typing_warning(spids.normalise(request.GET.get("q", ""))),
        **_rights(request),
    )


@allow(*EVERYONE)
def detail(request: UserRequest, spid: str) -> HttpResponse:
    point, user, today = find_point(request, spid), request.user, timezone.localdate()
    history = overview.history_for(point, user)
    current = next((shown for shown in history if shown.period.starts <= today), history[-1])
    meter_list = MeterList(point, [shown.period for shown in history], user, today)
    context = {
        "history": history,
        "former_names": [] if user.retailer_id else point.former_names.reverse(),
        "current": current,
        "can_be_paired": any(map(is_discharge, current.period.services)),
        "meters": meter_list.meters,
        "links": meter_list,
        "chart": overview.consumption_chart(point, [shown.period for shown in history], today),
        "months": overview.sums_by_month(point, user),
        "adjustments": adjustments_for(point, user),
        "holds": Hold.objects.visible_to(user).filter(supply_point=point).select_related("tranche").order_by("-pk")[:3],
        "approvals": approvals_for(user).filter(pk__in=point.unapproved_changes.values("approval")),
        "held_reads": Read.objects.visible_to(user).held().filter(meter__supply_point=point).count(),
        "neighbours": SupplyPoint.objects.visible_to(user).filter(premises=point.premises).exclude(pk=point.pk)[:20],
        "panels": [panel(request, point) for panel in PANELS],
    }
    return render(request, "supply/detail.html", _tabbed(request, point, "overview") | context)


@allow(*EVERYONE)
def reads(request: UserRequest, spid: str) -> HttpResponse:
    point = find_point(request, spid)
    own = Read.objects.visible_to(request.user).filter(meter__supply_point=point)
    paired = paired_reads(Period.objects.visible_to(request.user).filter(supply_point=point))
    rows = Read.objects.filter(Q(pk__in=own.values("pk")) | Q(pk__in=paired.values("pk"))).select_related("meter")
    rows = rows.prefetch_related("meter__supply_point__periods") if request.user.retailer_id else rows
    context = _tabbed(request, point, "reads")
    return list_page(
        request, rows.order_by("-day", "-pk"), table=PointReadTable, template="supply/point.html", **context
    )


@allow(*EVERYONE)
def charges(request: UserRequest, spid: str) -> HttpResponse:
    point = find_point(request, spid)
    rows = primary_charges(point, request.user).select_related("explanation__tariff_year", "batch__invoice")
    chosen = AnyMonthForm(request.GET)
    month = chosen.cleaned_data["month"] if chosen.is_valid() else None
    return list_page(
        request,
        rows.order_by("-batch__month", "pk"),
        table=ChargeTable,
        filters=ChargeFilter,
        template="supply/charges.html",
        months=overview.sums_by_month(point, request.user, month) if month else [],
        **_tabbed(request, point, "charges"),
    )


def _rights(request: UserRequest) -> Context:
    return {"may_change": request.user.has_role(*REGISTRARS), "may_read": request.user.has_role(*READERS)}


def _tabbed(request: UserRequest, point: SupplyPoint, tab: str) -> Context:
    user, retailer = request.user, retailer_on(point, timezone.localdate())
    is_theirs = user.is_retailer and retailer is not None and retailer.pk == user.retailer_id
    return {
        "title": name_for(point, user.retailer_id),
        "point": point,
        "tab": tab,
        "has_meters": Meter.objects.visible_to(user).filter(supply_point=point).exists(),
        "is_paired": any(period.paired_with_id for period in point.periods.all()),
        "may_request": is_theirs or user.is_desk,
        **_rights(request),
    }
