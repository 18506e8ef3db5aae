from django.http import HttpResponse
from django.shortcuts import render

from charges.supply.models import SupplyPoint
from charges.supply.panels import PANELS
from portal.accounts.access import UserRequest, allow
from portal.accounts.roles import EVERYONE


@allow(*EVERYONE)
def detail(request: UserRequest, spid: str) -> HttpResponse:
    point = SupplyPoint.objects.find(request.user, spid=spid)
    panels = [panel(request, point) for panel in PANELS]
    return render(request, "supply/detail.html", {"title": point.premises.name, "lede": point.spid, "panels": panels})
