"""The field work that nobody is yet going to do."""

from collections.abc import Iterator
from datetime import date
from itertools import islice
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q, prefetch_related_objects

from portal.accounts.models import User
from workorders.models import Visit, WorkOrder, WorkOrderQuerySet
from workorders.queries.choices import newest_tariffs
from workorders.queries.progress import service_takes_visits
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
        if not service_takes_visits(tariff, service)
    ]
    booked_or_done = Q(status=Visit.Status.BOOKED) | Q(status=Visit.Status.MADE, purpose=Visit.Purpose.WORK)
    orders = WorkOrder.objects.visible_to(user).open().filter(state__in=IN_HAND, stop_reason="")
    orders = orders.exclude(state=State.AWAITING_TEST).exclude(service__in=on_paper)
    return orders.exclude(Exists(Visit.objects.filter(booked_or_done, order=OuterRef("pk")))).order_by("due_on", "id")


def uncovered_visits(wholesaler_id: int, today: date, technician: User | None = None) -> Iterator[Uncovered]:
    """Visits from today on that have nobody, or somebody who has left or is off that day. Soonest first.

    It is worked out and not stored, so that withdrawing an absence gives the visits back.
    """
    rota = Rota(wholesaler_id, today, date.max)
    visits = Visit.objects.booked().filter(wholesaler=wholesaler_id, starts_at__gte=start_of(today))
    whose = Q(assigned_to=technician) if technician else Q(assigned_to__isnull=False) | Q(technician="")
    for visit in visits.filter(whose, report__sent_at=None).iterator(chunk_size=200):
        if reason := why_uncovered(visit, rota):
            yield Uncovered(visit, reason)


def first_uncovered(wholesaler_id: int, today: date, limit: int, technician: User | None = None) -> list[Uncovered]:
    """The soonest of them, with their requests and premises."""
    found = list(islice(uncovered_visits(wholesaler_id, today, technician), limit))
    prefetch_related_objects([each.visit for each in found], "order__supply_point__premises")
    return found


def why_uncovered(visit: Visit, rota: Rota) -> str:
    if visit.assigned_to_id is None:
        return "" if visit.technician else "It has no technician."
    if not (technician := rota.technicians.get(visit.assigned_to_id)):
        return f"{visit.technician} is no longer a technician here."
    return "" if visit.despite_day_off else rota.day_off_during(technician, visit)


def requests_to_triage(user: User, after: WorkOrder | None = None) -> WorkOrderQuerySet:
    """New requests, oldest first."""
    orders = WorkOrder.objects.visible_to(user).filter(state__in=NEW).order_by("submitted_at", "id")
    if after is None:
        return orders
    return orders.filter(submitted_at__gte=after.submitted_at).exclude(
        submitted_at=after.submitted_at, pk__lte=after.pk
    )
