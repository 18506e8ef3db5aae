"""The phone page on paper: a sheet for each visit, with boxes for the same answers."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from django.utils import timezone

from charges.billing.documents.typesetting import typeset
from charges.engine import FactType
from portal.core.wording import long_date, long_datetime
from workorders.models import Fault
from workorders.queries.jobs import Contact, Job
from workorders.queries.site_questions import AS_FOUND, SiteQuestion

TEMPLATE = Path(__file__).with_name("job_sheet.typ")
MAX_TICK_BOXES = 8


def job_sheets_pdf(jobs: Sequence[Job], now: datetime) -> bytes:
    contents = {"printed": long_datetime(now), "faults": Fault.labels, "sheets": [_sheet(job) for job in jobs]}
    return typeset(TEMPLATE, contents, now)


def job_sheets_name(jobs: Sequence[Job]) -> str:
    return f"Job sheet {jobs[0].order}.pdf" if len(jobs) == 1 else f"Job sheets {jobs[0].day}.pdf"


def _sheet(job: Job) -> dict[str, object]:
    visit, order, premises = job.visit, job.order, job.order.supply_point.premises
    starts, ends = timezone.localtime(visit.starts_at), timezone.localtime(visit.ends_at)
    until = f"{ends:%H:%M}" if ends.date() == job.day else long_datetime(ends)
    meters = [
        ("Meter", f"{', '.join(filter(None, [each.meter.serial, each.description]))}\n{each.read_in_words}")
        for each in job.meters
    ]
    site = [
        ("Address", f"{premises.name}\n{premises.address}, {premises.postcode}"),
        ("Customer", _in_words(job.customer) if job.customer else "No consent to contact. Go through the retailer."),
        ("Retailer", _in_words(job.retailer)),
        ("Access", order.access_notes),
        ("SPID", order.supply_point.spid),
    ]
    return {
        "wholesaler": order.wholesaler.name,
        "reference": order.reference,
        "title": order.title,
        "when": f"{visit}, {starts:%A} {long_date(job.day)}, {starts:%H:%M} to {until}",
        "technician": visit.technician,
        "do_not_do": job.do_not_do,
        "sensitive": order.sensitive_customer,
        "site": [(label, value) for label, value in site if value],
        "work": [*(meters or [("Meter", "None on the register")]), *job.facts],
        "said": list(filter(None, [order.description, job.quoted_work])),
        "questions": [_question(each) for each in job.questions if each.fact.name not in AS_FOUND],
        "as_found": [_question(each) for each in job.questions if each.fact.name in AS_FOUND],
    }


def _in_words(contact: Contact) -> str:
    return ", ".join(filter(None, contact)) or "Not given"


def _question(question: SiteQuestion) -> dict[str, object]:
    fact = question.fact
    choices = ["Yes", "No"] if fact.type is FactType.FLAG else [choice.label for choice in fact.choices]
    return {
        "label": f"{fact.label} ({fact.unit})" if fact.unit else fact.label,
        "condition": question.condition,
        "choices": choices if len(choices) <= MAX_TICK_BOXES else [],
        "wide": fact.type is not FactType.FLAG and 0 < len(choices) <= MAX_TICK_BOXES,
    }
