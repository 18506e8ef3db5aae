"""Visits that a technician has reported from site, and the desk has yet to confirm."""

from dataclasses import replace
from datetime import date
from random import Random

import typst
from django.core.files.base import ContentFile

from charges.supply.models import SupplyPoint
from charges.supply.queries import retailer_on
from portal.demo import asks
from portal.demo.people import person
from portal.demo.timeline import Story, at
from portal.demo.workload import Workload
from workorders import operations
from workorders.business_days import Calendar
from workorders.models import Fault, Visit
from workorders.operations.reports import record_arrival, report_visit

DIAL = """#set page(width: 80mm, height: 60mm, margin: 5mm, fill: luma(90))
#align(center + horizon, circle(radius: 24mm, fill: white, stroke: 2mm + navy, align(center + horizon)[
  #box(fill: black, inset: 2mm, text(18pt, fill: white, sys.inputs.read)) \\ Specimen
]))"""


def reported_visits(workload: Workload) -> list[Story]:
    """One made and one aborted."""
    points = {fault: workload.take(asks.REPAIR) for fault in ("", Fault.CUSTOMER)}
    return [_story(point, fault, workload.today, workload.random) for fault, point in points.items() if point]


def _story(point: SupplyPoint, fault: str, today: date, random: Random) -> Story:
    raised, day, hour = Calendar().add(today, -6), Calendar().add(today, -1), 13 if fault else 9
    desk, technician = person("desk", point.wholesaler), person("technician2", point.wholesaler)
    yield (now := at(raised, 10))
    retailer = retailer_on(point, raised)
    assert retailer is not None
    particulars = {
        "description": asks.REPAIR.description,
        "customer_name": "Site manager",
        "customer_phone": "01632 960123",
        "customer_email": "site.manager@customer.example",
        "access_notes": "Reception has the key to the yard.",
        "may_contact_customer": True,
    }
    submission = operations.Submission(
        supply_point=point, service=asks.REPAIR.service, facts=asks.REPAIR.facts_on(raised), particulars=particulars
    )
    order = operations.submit_request(submission=submission, actor=person("retailer", retailer), now=now)
    operations.accept_request(order=order, actor=desk, now=now)
    visit = operations.book_visit(
        order=order,
        purpose=Visit.Purpose.WORK,
        starts_at=at(day, hour),
        assigned_to=technician,
        override=True,
        actor=desk,
        now=now,
    )
    yield (now := at(day, hour, 10))
    record_arrival(visit=visit, actor=technician, now=now)
    yield (now := at(day, hour, 55))
    if fault:
        note = "The yard was locked and nobody answered."
        report_visit(visit=visit, status=Visit.Status.ABORTED, fault=fault, note=note, actor=technician, now=now)
        return
    found = replace(asks.REPAIR, findings=("faulty",)).outcome(point, day, random)
    dial = typst.compile(DIAL.encode(), format="png", sys_inputs={"read": f"{found['closing_read']:05}"})
    files = [ContentFile(dial, name="old-meter.png")]
    report_visit(visit=visit, status=Visit.Status.MADE, facts=found, files=files, actor=technician, now=now)
