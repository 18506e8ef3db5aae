"""Checking requests again when their premises change: what no longer holds is stopped, and retailers are told."""

from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from charges.supply.operations.changes import lock_all
from portal.jobs.models import Job
from portal.jobs.operations import enqueue, task
from workorders.models import Channel, Fault, WorkOrder
from workorders.moves import Move
from workorders.operations.binding import follow_meter
from workorders.operations.estimating import refresh_estimate
from workorders.operations.notices import email_other_retailer, tell_incoming_retailer
from workorders.operations.timeline import lock_order, record
from workorders.operations.visits import cancel_visit
from workorders.pricing.ranges import RANGE_FIELDS
from workorders.queries.progress import booked_visits
from workorders.queries.stops import stop_of
from workorders.queries.switches import incoming_retailer_id, is_in_own_days
from workorders.queries.visits import sent_report

SWITCHED = "The request stays with the outgoing retailer, which pays for any work. The incoming one has been told."
SWITCHED_BACK = "The switch was undone."


@task("workorders.recheck", "Check the requests at some premises again", atomic=False)
def recheck_job(job: Job, now: datetime) -> None:
    for order in _watched_at(job.payload["premises"]).order_by("id"):
        recheck(order=order, now=now)


def queue_recheck(premises_id: int) -> None:
    if _watched_at(premises_id).exists():
        enqueue(recheck_job, payload={"premises": premises_id}, key=f"premises:{premises_id}")


def _watched_at(premises_id: int) -> QuerySet[WorkOrder]:
    there = WorkOrder.objects.filter(supply_point__premises=premises_id).exclude(channel=Channel.FIELD_SYSTEM)
    return there.open() | there.filter(took_effect=True) | there.filter(leaves_register=True)


@transaction.atomic
def recheck(*, order: WorkOrder, now: datetime) -> None:
    """Doing it again changes nothing."""
    lock_all([order.supply_point_id])
    lock_order(order)
    if order.is_open and not order.took_effect and follow_meter(order):
        refresh_estimate(order)
        order.save(update_fields=["facts", *RANGE_FIELDS])
    update_stop(order, now)
    if order.is_open or order.stop_reason:
        _tell_of_switch(order, now)
    if order.took_effect or order.leaves_register:
        # A switch that is backdated, or undone, changes whose days the work was in.
        order.events.filter(move=Move.TAKE_EFFECT).update(internal=not is_in_own_days(order))


def update_stop(order: WorkOrder, now: datetime) -> None:
    """Flags a locked request that no longer holds, or lifts the flag. A visit for forbidden work is called off."""
    stop = stop_of(order, timezone.localdate(now))
    if (reason := stop.reason if stop else "") != order.stop_reason:
        order.stop_reason = reason
        record(order, Move.STOP if stop else Move.LIFT_STOP, actor=None, now=now, summary=reason)
    for visit in booked_visits(order) if stop and stop.is_ban and not order.took_effect else ():
        if visit.starts_at > now and not sent_report(visit):
            cancel_visit(order=order, visit=visit, fault=Fault.NOBODY, actor=None, now=now)


def _tell_of_switch(order: WorkOrder, now: datetime) -> None:
    incoming = incoming_retailer_id(order, timezone.localdate(now))
    if incoming == order.incoming_retailer_id:
        return
    formerly, order.incoming_retailer_id = order.incoming_retailer, incoming
    if formerly and incoming:
        order.save(update_fields=["incoming_retailer"])
    else:
        record(order, Move.SWITCH, actor=None, now=now, summary=SWITCHED if incoming else SWITCHED_BACK)
    tell_incoming_retailer(order, now)
    # One that had the supply point, and has since passed it on, needs no word of that.
    if formerly and not order.supply_point.periods.filter(retailer=formerly, until__gt=order.submitted_on).exists():
        email_other_retailer(order, formerly)
