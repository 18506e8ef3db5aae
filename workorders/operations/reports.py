"""What a technician sends from site. It changes no price and no register: the desk confirms it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from django.core.files import File
from django.db import transaction
from django.utils import timezone

from charges.engine import FactFault
from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError
from portal.core.wording import count_of, long_datetime
from portal.files.attachments import check_attachment
from workorders.facts import Facts, read_facts, refuse_any
from workorders.models import Attachment, Event, Fault, Visit, VisitReport
from workorders.moves import Move
from workorders.operations.notices import alert_desk
from workorders.operations.text import plain_text
from workorders.operations.timeline import lock_order, record
from workorders.queries.jobs import Job, is_token_for
from workorders.queries.reports import answers_in_words
from workorders.queries.site_questions import Questionnaire


@dataclass(frozen=True)
class Receipt:
    """`is_late` if the desk had moved on, so that what was sent is only on the request's timeline."""

    message: str
    is_late: bool = False


@transaction.atomic
def record_arrival(
    *, visit: Visit, arrived_at: datetime | None = None, token: str = "", actor: User, now: datetime
) -> Receipt:
    """The first arrival stands. `arrived_at` is when the technician said so, which may be long before it is sent."""
    report, overtaken = _begin(visit, token, actor, now)
    # A phone's clock can be fast.
    arrived_at = min(arrived_at or now, now)
    if not overtaken and timezone.localdate(arrived_at) < timezone.localdate(visit.starts_at):
        raise RefusalError("That is before the day of the visit. Check the phone's clock.", field="arrived_at")
    if overtaken and not report.arrived_at:
        return _keep_late(visit, overtaken, f"Arrived on {long_datetime(arrived_at)}.", actor=actor, now=now)
    if not report.arrived_at:
        report.arrived_at = arrived_at
        report.save()
    return Receipt(f"Your arrival at {timezone.localtime(report.arrived_at):%H:%M} has been sent.")


@transaction.atomic
def report_visit(
    *,
    visit: Visit,
    status: str,
    fault: str = "",
    facts: Mapping[str, object] | None = None,
    note: str = "",
    files: Sequence[File] = (),
    token: str = "",
    actor: User,
    now: datetime,
) -> Receipt:
    """Replaces the visit's report, and adds to its photographs. The same report again changes nothing."""
    report, overtaken = _begin(visit, token, actor, now)
    is_made = status == Visit.Status.MADE
    if not is_made and status != Visit.Status.ABORTED:
        raise RefusalError("Say whether the visit was made or aborted.", field="status")
    if not is_made and fault not in Fault.values:
        raise RefusalError("Say whose fault it was.", field="fault")
    fault, found = ("", _read_answers(visit, facts or {})) if is_made else (fault, {})
    note, files = plain_text(note, field="note"), _new_photographs(visit, files)
    receipt = Receipt(f"Your report on {visit.order.supply_point.premises} has been sent.")
    if (report.status, report.fault, report.facts, report.note) == (status, fault, found, note) and not files:
        return receipt
    outcome = "Made." if is_made else f"Aborted. Whose fault: {Fault(fault).label.lower()}."
    words = " ".join([outcome, *(f"{label}: {value}." for label, value in answers_in_words(visit.order, found))])
    if overtaken:
        return _keep_late(visit, overtaken, words, note, files, actor=actor, now=now)
    report.status, report.fault, report.facts, report.note = status, fault, found, note
    report.sent_at, report.sent_by = now, actor
    _save(visit, report, words, note, files, actor=actor, now=now)
    return receipt


@transaction.atomic
def add_photographs(*, visit: Visit, files: Sequence[File], token: str = "", actor: User, now: datetime) -> Receipt:
    report, overtaken = _begin(visit, token, actor, now)
    if files := _new_photographs(visit, files):
        words = f"{count_of(len(files), 'photograph')}."
        if overtaken:
            return _keep_late(visit, overtaken, words, files=files, actor=actor, now=now)
        _save(visit, report, words, "", files, actor=actor, now=now)
    return Receipt("Your photographs have been sent.")


def why_too_late(visit: Visit, user: User, now: datetime) -> str:
    """What the desk has done that leaves a report nothing to fill in."""
    if not visit.is_booked:
        is_cancelled = visit.status == Visit.Status.CANCELLED
        return "The visit had been cancelled" if is_cancelled else "The desk had already recorded the visit"
    if visit.assigned_to_id != user.pk:
        return "The visit had been given to somebody else"
    return "The visit had been moved" if timezone.localdate(visit.starts_at) > timezone.localdate(now) else ""


def _begin(visit: Visit, token: str, actor: User, now: datetime) -> tuple[VisitReport, str]:
    """Locks the request. Returns the visit's report, which may be unsaved, and why it is too late to change it."""
    order = visit.order
    lock_order(order)
    visit.refresh_from_db()
    visit.order = order
    if not is_token_for(token, visit.pk, actor):
        if visit.assigned_to_id != actor.pk:
            raise RefusalError("This visit is not yours to report.")
        if visit.is_booked and why_too_late(visit, actor, now):
            raise ConflictError(f"The visit is not until {long_datetime(visit.starts_at)}. Report it on the day.")
    report = VisitReport.objects.filter(visit=visit).first() or VisitReport(visit_id=visit.pk)
    return report, why_too_late(visit, actor, now)


def _read_answers(visit: Visit, given: Mapping[str, object]) -> Facts:
    asked = {each.fact.name: each.fact for each in Questionnaire.of(visit).every_question()} if given else {}
    refuse_any(FactFault("facts", f"“{name}” is not asked on this visit.") for name in given if name not in asked)
    return read_facts(asked, given)


def _new_photographs(visit: Visit, files: Sequence[File]) -> list[File]:
    """Leaves out any that the request already has: a phone that heard no answer sends everything again."""
    new: dict[bytes, File] = {}
    for file in files:
        checked = check_attachment(file)
        if not checked.content_type.startswith("image/"):
            raise RefusalError(f"{checked.name} is not a photograph. Choose a JPG or a PNG.", field="files")
        content = file.read()
        alike = Attachment.objects.filter(order=visit.order, event__move=Move.REPORT_VISIT, size=checked.size)
        if content not in map(_content_of, alike):
            new.setdefault(content, file)
    return list(new.values())


def _content_of(attachment: Attachment) -> bytes:
    with attachment.file.open("rb") as file:
        return file.read()


def _summary(visit: Visit, words: str) -> str:
    return f"{visit} on {long_datetime(visit.starts_at)}. {words}"


def _save(
    visit: Visit, report: VisitReport, words: str, note: str, files: Sequence[File], *, actor: User, now: datetime
) -> None:
    report.save()
    summary = _summary(visit, words)
    event = record(visit.order, Move.REPORT_VISIT, actor=actor, now=now, summary=summary, text=note, files=files)
    report.photographs.add(*event.attachments.all())


def _keep_late(
    visit: Visit, why: str, words: str, note: str = "", files: Sequence[File] = (), *, actor: User, now: datetime
) -> Receipt:
    """Puts it on the timeline, once, and tells the desk."""
    order, summary = visit.order, f"{why} when this arrived. {_summary(visit, words)}"
    said = Event.objects.filter(order=order, move=Move.REPORT_VISIT, actor=actor, summary=summary, text=note)
    if files or not said.exists():
        event = record(order, Move.REPORT_VISIT, actor=actor, now=now, summary=summary, text=note, files=files)
        warning = "The supply may have been cut off. " * Job(visit).is_disconnection
        alert_desk(event, f"{warning}The record has not changed. Check it against this, and correct what is wrong.")
    kept = f"What you sent about {order.supply_point.premises} has been kept, and the desk has been told."
    return Receipt(f"{why}. {kept}", is_late=True)
