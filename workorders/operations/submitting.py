"""Receiving a request, for the first time or after its rejection."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from uuid import uuid4

from django.core.files import File
from django.db import IntegrityError, transaction
from django.utils import timezone

from portal.accounts.models import User
from workorders.models import Channel, WorkOrder
from workorders.moves import Move
from workorders.operations.clock import start_clock
from workorders.operations.rechecking import queue_recheck
from workorders.operations.timeline import begin_move, record
from workorders.processes import RaisedBy, Site, process_for, who_raises
from workorders.processes.questions import METER_SERIAL
from workorders.queries.context import Lookups
from workorders.queries.submissions import Checked, Submission, check_submission, retailer_to_charge
from workorders.queries.switches import incoming_retailer_id

FIRST_NUMBER = 100_000


def submission_key(retailer_id: int, key: str) -> str:
    """How a key is stored. Two retailers may use the same one."""
    return f"{retailer_id}:{key}" if key else ""


def save_new(order: WorkOrder) -> bool:
    """Saves it, unless its key has been used. It takes its reference in memory, for the next save to keep."""
    order.reference = uuid4().hex
    try:
        with transaction.atomic():
            order.save(force_insert=True)
    except IntegrityError:
        if not order.submission_key:
            raise
        return False
    order.reference = reference_for(order.pk)
    return True


def reference_for(order_id: int) -> str:
    return f"RQ-{FIRST_NUMBER + order_id}"


@transaction.atomic
def submit_request(
    *, submission: Submission, actor: User | None, now: datetime, lookups: Lookups | None = None
) -> WorkOrder:
    """Submits a request, or gives back the one that has its key. One that the wholesaler raises starts as accepted."""
    point, lookups, today = submission.supply_point, lookups or Lookups(), timezone.localdate(now)
    key = submission.key and submission_key(retailer_to_charge(Site(point, today), actor).pk, submission.key)
    with_key = WorkOrder.objects.filter(wholesaler=point.wholesaler_id, submission_key=key).exclude(submission_key="")
    if key and (earlier := with_key.first()):
        return earlier
    checked = check_submission(submission, actor=actor, now=now, lookups=lookups)
    service = checked.service
    order = WorkOrder(
        wholesaler=point.wholesaler,
        retailer=checked.retailer,
        supply_point=point,
        service=service.code,
        service_name=service.name,
        process=service.process,
        channel=submission.channel,
        submission_key=key,
        raised_by=actor,
        raised_by_wholesaler=actor.is_desk if actor else who_raises(service) is RaisedBy.WHOLESALER,
        updated_at=now,
    )
    _receive(order, checked, now, lookups)
    if not save_new(order):
        return with_key.get()
    record(order, Move.SUBMIT, actor=actor, now=now, summary=str(checked.notice or ""), files=submission.files)
    if order.raised_by_wholesaler:
        order.assignee = actor if actor and not actor.is_program else None
        record(order, Move.ACCEPT, actor=actor, now=now)
    if incoming_retailer_id(order, today):
        queue_recheck(point.premises_id)
    return order


@transaction.atomic
def resubmit_request(
    *,
    order: WorkOrder,
    facts: Mapping[str, object] | None = None,
    particulars: Mapping[str, object] | None = None,
    text: str = "",
    files: Sequence[File] = (),
    actor: User | None,
    now: datetime,
    seen: int | None = None,
) -> WorkOrder:
    """Submits a rejected request again, with a new clock and today's tariff. Given no facts, it keeps its own."""
    begin_move(order, Move.RESUBMIT, actor=actor, seen=seen)
    again = Submission(
        supply_point=order.supply_point,
        service=order.service,
        facts=order.facts if facts is None else facts,
        particulars=particulars or {},
        files=files,
        # What was attached before still counts, and acceptance checks for it.
        channel=Channel.API,
    )
    lookups = Lookups()
    _receive(order, check_submission(again, actor=actor, now=now, lookups=lookups), now, lookups)
    record(order, Move.RESUBMIT, actor=actor, now=now, text=text, files=files)
    return order


def _receive(order: WorkOrder, checked: Checked, now: datetime, lookups: Lookups) -> None:
    for name, value in checked.particulars.items():
        setattr(order, name, value)
    order.facts, order.submitted_at = checked.facts, now
    checked.estimate.put_on(order)
    is_bound = process_for(order.process).is_about_a_meter
    site = Site(order.supply_point, timezone.localdate(now))
    order.meter = site.meter(order.facts.get(METER_SERIAL.name, "")) if is_bound else None
    order.was_bound = order.meter is not None
    order.service_level_days = checked.schedule.terms_for(order.service).service_level_business_days
    start_clock(order, timezone.localdate(now), lookups.calendar(order.wholesaler_id))
