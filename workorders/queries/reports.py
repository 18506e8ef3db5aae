"""What technicians have reported, for the desk to confirm."""

from dataclasses import dataclass
from datetime import date

from django.db.models import QuerySet
from django.utils import timezone

from charges import engine
from charges.engine import KnownFact
from portal.accounts.models import User
from workorders.facts import Facts
from workorders.models import Attachment, Visit, VisitReport, WorkOrder, WorkOrderQuerySet
from workorders.moves import Move
from workorders.processes import process_for, vocabulary_for
from workorders.queries.context import schedule_of
from workorders.queries.progress import booked_visits


@dataclass(frozen=True)
class ShownReport:
    report: VisitReport
    answers: list[tuple[str, str]]


def report_of(visit: Visit) -> VisitReport | None:
    return getattr(visit, "report", None)


def report_to_confirm(order: WorkOrder) -> VisitReport | None:
    """The soonest visit's, of those that the technician has reported and the desk has not recorded."""
    booked = booked_visits(order)
    return _sent(order).filter(visit__in=booked).first() if booked else None


def with_report_to_confirm(orders: WorkOrderQuerySet) -> WorkOrderQuerySet:
    reported = Visit.objects.filter(status=Visit.Status.BOOKED, report__sent_at__isnull=False)
    return orders.filter(pk__in=reported.values("order"))


def reported_facts(order: WorkOrder) -> Facts:
    """The technicians' answers to the completion's questions. A later visit's override an earlier one's."""
    return {name: value for report in _for_completion(order) for name, value in report.facts.items()}


def ends_the_job(report: VisitReport) -> bool:
    """Whether the request can be completed on it. After a survey, or a meter's removal for testing, more is to come."""
    visit = report.visit
    needs_finding = visit.purpose == Visit.Purpose.SURVEY or process_for(visit.order.process).has_test
    return report.status == Visit.Status.MADE and (KnownFact.FINDING in report.facts or not needs_finding)


def reported_day(order: WorkOrder) -> date | None:
    """The day on which a report says that the job ended."""
    report = _for_completion(order).last()
    if report is None or not ends_the_job(report):
        return None
    booked_for = report.visit.starts_at
    return timezone.localdate(max(booked_for, report.arrived_at or booked_for))


def reports_shown(order: WorkOrder, user: User) -> list[ShownReport]:
    """The latest visit's first. A retailer is shown none."""
    reports = VisitReport.objects.visible_to(user).filter(visit__order=order).order_by("-visit__starts_at")
    reports = reports.select_related("visit", "sent_by").prefetch_related("photographs")
    return [ShownReport(report, answers_in_words(order, report.facts)) for report in reports]


def answers_in_words(order: WorkOrder, facts: Facts) -> list[tuple[str, str]]:
    """Each answer's label and value, with the finding first."""
    if not facts:
        return []
    vocabulary = vocabulary_for(schedule_of(order).tariff, order.service)
    values = engine.read_answers(vocabulary, facts)[0]
    names = sorted((name for name in vocabulary if name in values), key=lambda name: name != KnownFact.FINDING)
    return [(vocabulary[name].label, engine.display_value(vocabulary[name], values[name])) for name in names]


def photographs_for(user: User) -> QuerySet[Attachment]:
    return Attachment.objects.filter(visit_reports__in=VisitReport.objects.visible_to(user))


def _sent(order: WorkOrder) -> QuerySet[VisitReport]:
    reports = VisitReport.objects.filter(visit__order=order, sent_at__isnull=False)
    return reports.select_related("visit__order", "sent_by").order_by("visit__starts_at", "visit_id")


def _for_completion(order: WorkOrder) -> QuerySet[VisitReport]:
    """Reports of visits that were made, less those that a completion which still stands has superseded."""
    reports = _sent(order).filter(status=Visit.Status.MADE, visit__status__in=(Visit.Status.BOOKED, Visit.Status.MADE))
    last = order.events.filter(move__in=(Move.COMPLETE, Move.UNDO)).last()
    return reports.filter(sent_at__gt=last.at) if last and last.move == Move.COMPLETE else reports
