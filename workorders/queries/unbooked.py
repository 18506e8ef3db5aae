"""The field work that nobody is yet going to do."""

from datetime import date
from itertools import groupby
from typing import NamedTuple

from django.db.models import Exists, Max, OuterRef, Q, prefetch_related_objects
from django.utils import timezone

from portal.accounts.models import User
from workorders.business_days import DAY
from workorders.models import Visit, WorkOrder, WorkOrderQuerySet
from workorders.queries.choices import newest_tariffs
from workorders.queries.progress import service_expects_visits
from workorders.queries.rota import Rota
from workorders.queries.visits import start_of
from workorders.states import IN_HAND, NEW, State


class Uncovered(NamedTuple):
    visit: Visit
    reason: str


def requests_to_book(user: User) -> WorkOrderQuerySet:
    """Accepted requests whose work is still to be done on site, and that have no visit booked. Soonest due first."""
    on_paper = [
        code
        for tariff in newest_tariffs(user)
        for code, service in tariff.services.items()
        if not service_expects_visits(tariff, service)
    ]
    booked_or_done = Q(status=Visit.Status.BOOKED) | Q(status=Visit.Status.MADE, purpose=Visit.Purpose.WORK)
    # One test of the state, or PostgreSQL expects few rows, and sorts them all in place of reading the index in order.
    states = [each for each in IN_HAND if each != State.AWAITING_TEST]
    orders = WorkOrder.objects.visible_to(user).filter(state__in=states, stop_reason="").exclude(service__in=on_paper)
    return orders.exclude(Exists(Visit.objects.filter(booked_or_done, order=OuterRef("pk")))).order_by("due_on", "id")


def uncovered_visits(
    wholesaler_id: int, today: date, technician: User | None = None, *, limit: int | None = None
) -> list[Uncovered]:
    """Visits from today on that have nobody, or somebody who has left or is off that day. Soonest first.

    It is worked out and not stored, so that withdrawing an absence gives the visits back.
    """
    visits = Visit.objects.booked().filter(wholesaler=wholesaler_id, starts_at__gte=start_of(today))
    visits = visits.filter(assigned_to=technician) if technician else visits
    last = visits.aggregate(last=Max("ends_at"))["last"]
    rota = Rota(wholesaler_id, today, timezone.localdate(last) if last else today)
    has_left = Q(assigned_to__isnull=False) & ~Q(assigned_to__in=list(rota.technicians))
    is_off = Q(despite_day_off=False) & _on_a_day_off(rota)
    found = visits.filter(Q(assigned_to=None, technician="") | has_left | is_off, report__sent_at=None)
    return [Uncovered(visit, why_uncovered(visit, rota)) for visit in found[:limit]]


def _on_a_day_off(rota: Rota) -> Q:
    """The rota's days off as a filter, with one term for each run of days on which the same people are off."""

    def who_is_off(day: date) -> list[int]:
        return [pk for pk, technician in rota.technicians.items() if rota.day_off(technician, day)]

    terms = [Q(pk__in=[])]
    for off, run in groupby((rota.first + DAY * n for n in range((rota.last - rota.first).days + 1)), who_is_off):
        days = list(run)
        terms.append(Q(assigned_to__in=off, starts_at__lt=start_of(days[-1] + DAY), ends_at__gt=start_of(days[0])))
    return Q(*terms, _connector=Q.OR)


def first_uncovered(wholesaler_id: int, today: date, limit: int, technician: User | None = None) -> list[Uncovered]:
    """The soonest of them, with their requests and premises."""
    found = uncovered_visits(wholesaler_id, today, technician, limit=limit)
    prefetch_related_objects([each.visit for each in found], "order__supply_point__premises")
    return found


def why_uncovered(visit: Visit, rota: Rota) -> str:
    if visit.assigned_to_id is None:
        return "" if visit.technician else "It has no technician."
    if not (technician := rota.technicians.get(visit.assigned_to_id)):
        return f"{visit.technician} is no longer a technician here."
    return "" if visit.despite_day_off else rota.day_off_during(technician, visit)


def requests_to_triage(user: User, after: WorkOrder | None = None) -> WorkOrderQuerySet:
    """New requests, soonest due first."""
    orders = WorkOrder.objects.visible_to(user).filter(state__in=NEW).order_by("due_on", "id")
    return orders.filter(due_on__gte=after.due_on).exclude(due_on=after.due_on, pk__lte=after.pk) if after else orders
