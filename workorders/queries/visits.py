from datetime import date, datetime, time, timedelta

from django.db.models import QuerySet
from django.utils import timezone

from charges.engine import KnownFact
from portal.accounts.models import User
from workorders.models import Visit, VisitReport, WorkOrder
from workorders.pricing import reads
from workorders.queries.context import is_in_tariff, schedule_of
from workorders.queries.progress import booked_visits, case_of, made_visits, quotation_needed, takes_visits


def start_of(day: date) -> datetime:
    return timezone.make_aware(datetime.combine(day, time.min))


def visits_between(user: User, first: date, *, days: int) -> QuerySet[Visit]:
    start, end = start_of(first), start_of(first + timedelta(days))
    return Visit.objects.visible_to(user).filter(starts_at__gte=start, starts_at__lt=end)


def purposes_to_book(order: WorkOrder) -> list[Visit.Purpose]:
    """What the request has no visit booked for, if it takes visits at all."""
    if not (is_in_tariff(order) and takes_visits(case_of(order))):
        return []
    booked = {visit.purpose for visit in booked_visits(order)}
    return [purpose for purpose in Visit.Purpose if purpose not in booked]


def needs_survey_first(order: WorkOrder) -> bool:
    is_surveyed = reads(schedule_of(order).tariff, order.service, KnownFact.SURVEY_OUT_OF_HOURS)
    return bool(is_surveyed and quotation_needed(order) and not made_visits(order, Visit.Purpose.SURVEY))


def sent_report(visit: Visit) -> VisitReport | None:
    return VisitReport.objects.filter(visit=visit, sent_at__isnull=False).select_related("sent_by").first()
