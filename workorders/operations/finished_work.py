"""Jobs that a field system reports as done. They are recorded and charged, and the supply point stays as it is."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time

from django.db import transaction
from django.utils import timezone

from charges.engine import FactFault, KnownFact
from charges.supply.models import SupplyPoint
from portal.accounts.models import User
from portal.core.errors import RefusalError
from workorders.facts import read_facts, refuse_any
from workorders.models import Channel, WorkOrder
from workorders.moves import Move
from workorders.operations.charging import await_price, queue_pricing
from workorders.operations.clock import start_clock
from workorders.operations.submitting import save_new
from workorders.operations.timeline import new_event
from workorders.processes import Site, vocabulary_for
from workorders.queries.context import Lookups
from workorders.queries.submissions import retailer_to_charge, work_service
from workorders.queries.twins import Twins
from workorders.states import State

MAX_REFERENCE_LENGTH = 100


@dataclass(frozen=True, kw_only=True)
class FinishedWork:
    """`reference` is the field system's own, and is recorded once for each wholesaler."""

    supply_point: SupplyPoint
    service: str
    reference: str
    submitted_on: date
    completed_on: date
    facts: Mapping[str, object] = field(default_factory=dict)


def finished_work_key(reference: str) -> str:
    return f"field:{reference}"


def check_finished_work(
    work: FinishedWork, *, actor: User | None, now: datetime, lookups: Lookups | None = None
) -> WorkOrder:
    """Checks a job, and gives its work order unsaved. Sound facts that give no price are held later, not refused."""
    point, lookups = work.supply_point, lookups or Lookups()
    if actor and not (actor.wholesaler_id and actor.is_active):
        raise RefusalError("Only the wholesaler records finished work.")
    refuse_any(_faults(work, timezone.localdate(now)))
    # Whoever asked for the work pays for it, even if the supply point has switched since.
    retailer = retailer_to_charge(Site(point, work.submitted_on), actor)
    schedule = lookups.schedule(point.wholesaler, work.submitted_on)
    service = work_service(schedule.tariff, work.service)
    order = WorkOrder(
        wholesaler=point.wholesaler,
        retailer=retailer,
        supply_point=point,
        service=service.code,
        service_name=service.name,
        process=service.process,
        channel=Channel.FIELD_SYSTEM,
        submission_key=finished_work_key(work.reference),
        retailer_reference=work.reference,
        raised_by=actor,
        outcome=read_facts(vocabulary_for(schedule.tariff, service.code), work.facts),
        state=State.CLOSED,
        version=1,
        submitted_at=datetime.combine(work.submitted_on, time(12), timezone.get_default_timezone()),
        updated_at=now,
        completed_on=work.completed_on,
        service_level_days=schedule.terms_for(service.code).service_level_business_days,
    )
    start_clock(order, work.submitted_on, lookups.calendar(point.wholesaler_id))
    order.on_time = work.completed_on <= order.due_on and not order.outcome.get(KnownFact.LATE)
    await_price(order)
    return order


@transaction.atomic
def record_finished_work(
    *, work: FinishedWork, actor: User | None, now: datetime, lookups: Lookups | None = None, twins: Twins | None = None
) -> WorkOrder:
    """Records a job and queues its pricing, or gives back the job or the request that has its reference."""
    order = check_finished_work(work, actor=actor, now=now, lookups=lookups)
    if request := request_reported(order, twins or Twins([order])):
        return request
    if not save_new(order):
        same = WorkOrder.objects.exclude(submission_key="")
        return same.get(wholesaler=order.wholesaler, submission_key=order.submission_key)
    order.save(update_fields=["reference"])
    new_event(order, Move.RECORD, actor=actor, now=now, summary=f"Job {work.reference}.").save()
    queue_pricing([order.pk])
    return order


def request_reported(job: WorkOrder, twins: Twins) -> WorkOrder | None:
    """The request that a field job reports, if any. That request is charged, and the job is not recorded."""
    request = twins.request_for(job)
    if request and (request.supply_point_id, request.service) != (job.supply_point_id, job.service):
        raise RefusalError(
            f"{request} is “{request.title}” at {request.supply_point}, and not this.", field="reference"
        )
    if request and request.state in (State.CANCELLED, State.REJECTED):
        advice = "To charge for the job, give it a reference of its own."
        raise RefusalError(f"{request} was {request.get_state_display().lower()}. {advice}", field="reference")
    return request


def _faults(work: FinishedWork, today: date) -> list[FactFault]:
    faults = []
    if not 0 < len(work.reference) <= MAX_REFERENCE_LENGTH:
        faults.append(FactFault("reference", f"A reference has from 1 to {MAX_REFERENCE_LENGTH} characters."))
    if work.completed_on < work.submitted_on:
        faults.append(FactFault("completed", "The job was completed before it was submitted."))
    if work.completed_on > today:
        faults.append(FactFault("completed", "The day of completion is in the future."))
    return faults
