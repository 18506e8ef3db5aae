"""A technician's visits, and what they need to know on each. None of it is a price."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from django.core import signing
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.crypto import constant_time_compare

from charges.engine import KnownFact
from charges.supply.models import Meter, Read
from charges.supply.queries import retailer_on
from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.core.wording import figure, long_date
from workorders.models import Quotation, Visit, VisitReport, WorkOrder
from workorders.processes import Site, process_for
from workorders.processes.codes.connection import Disconnection
from workorders.queries.consent import may_contact_customer
from workorders.queries.context import is_in_tariff
from workorders.queries.display import facts_shown
from workorders.queries.progress import quotation_with
from workorders.queries.reports import answers_in_words, report_of
from workorders.queries.site_questions import Questionnaire, SiteQuestion
from workorders.queries.stops import stop_of
from workorders.queries.visits import visits_between

MAX_UNREPORTED = 50
SHEET_READERS = (Role.DESK, Role.TECHNICIAN)


class Contact(NamedTuple):
    name: str
    phone: str


class MeterOnSite(NamedTuple):
    meter: Meter
    last_read: Read | None

    @property
    def description(self) -> str:
        size, digits = self.meter.size_mm, self.meter.digits
        return ", ".join(
            filter(None, [self.meter.maker, f"{size} mm" if size else "", f"{digits} digits" if digits else ""])
        )

    @property
    def read_in_words(self) -> str:
        read = self.last_read
        return f"Last read {figure(read.value)} m³ on {long_date(read.day)}" if read else "No read on record"


@dataclass(frozen=True)
class Job:
    """A visit as its technician sees it, on the phone, on paper and in the API."""

    visit: Visit

    @property
    def order(self) -> WorkOrder:
        return self.visit.order

    @property
    def day(self) -> date:
        return timezone.localdate(self.visit.starts_at)

    @property
    def is_disconnection(self) -> bool:
        return isinstance(process_for(self.order.process), Disconnection)

    @property
    def report(self) -> VisitReport | None:
        return report_of(self.visit)

    @cached_property
    def do_not_do(self) -> str:
        """Why the job must not be done, if it must not."""
        if self.visit.is_booked:
            # A disconnection does not wait for the job that flags it.
            stop = stop_of(self.order, self.day) if self.is_disconnection else None
            return stop.reason if stop else self.order.stop_reason
        is_cancelled = self.visit.status == Visit.Status.CANCELLED
        return f"The visit has been cancelled. {self.order.stop_reason}".strip() if is_cancelled else ""

    @property
    def progress(self) -> tuple[str, str]:
        """A tag's words and tone."""
        if not self.visit.is_booked:
            return self.visit.get_status_display(), self.visit.tone
        if self.report and self.report.sent_at:
            return "Report sent", "green"
        if self.do_not_do:
            return "Stopped", "red"
        return ("Arrived", "amber") if self.report and self.report.arrived_at else ("To do", "blue")

    @cached_property
    def customer(self) -> Contact | None:
        """None without the retailer's consent."""
        is_allowed = may_contact_customer(self.order, self.day)
        return Contact(self.order.customer_name, self.order.customer_phone) if is_allowed else None

    @property
    def retailer(self) -> Contact:
        """Whose customer it is on the day."""
        if (holder := retailer_on(self.order.supply_point, self.day)) and holder != self.order.retailer:
            return Contact(holder.name, "")
        name = ", ".join(filter(None, [self.order.contact_name, self.order.retailer.name]))
        return Contact(name, self.order.contact_phone)

    @cached_property
    def meters(self) -> list[MeterOnSite]:
        order = self.order
        meters = [order.meter] if order.meter else Site(order.supply_point, self.day).meters
        return [MeterOnSite(meter, meter.reads.accepted().order_by("day").last()) for meter in meters]

    @cached_property
    def facts(self) -> list[tuple[str, str]]:
        shown = facts_shown(self.order) if is_in_tariff(self.order) else []
        if self.is_disconnection and not self.order.known_facts.get(KnownFact.PERMANENT):
            shown.insert(0, ("Disconnection", "Temporary"))
        return [(label, words) for label, words in shown if "£" not in label + words]

    @cached_property
    def quoted_work(self) -> str:
        quotation = quotation_with(self.order, Quotation.Status.ACCEPTED)
        return quotation.scope if quotation else ""

    @cached_property
    def questions(self) -> list[SiteQuestion]:
        return Questionnaire.of(self.visit).every_question()

    @property
    def answers(self) -> list[tuple[str, str]]:
        return answers_in_words(self.order, self.report.facts if self.report else {})


@dataclass(frozen=True)
class Day:
    day: date
    jobs: list[Job]
    unreported: list[Job]


def technicians_day(user: User, day: date, *, today: date) -> Day:
    """The day's visits, and any others from before today that have no report."""
    own = with_details(Visit.objects.visible_to(user).for_technician(user))
    waiting = own.filter(status=Visit.Status.BOOKED, starts_at__date__lt=today, report__sent_at=None)
    jobs = [Job(visit) for visit in with_details(visits_between(user, day, days=1).filter(assigned_to=user))]
    return Day(day, jobs, [job for job in map(Job, waiting[:MAX_UNREPORTED]) if job.day != day])


def same_round(visit: Visit, user: User) -> list[Job]:
    """The visits that this one's technician, who may be only a name, has booked on its day."""
    visits = with_details(visits_between(user, Job(visit).day, days=1)).filter(status=Visit.Status.BOOKED)
    if visit.assigned_to_id:
        visits = visits.filter(assigned_to=visit.assigned_to_id)
    else:
        named = visits.filter(assigned_to=None, technician__iexact=visit.technician)
        visits = named if visit.technician else named.filter(pk=visit.pk)
    return [Job(each) for each in visits] or [Job(visit)]


def find_own_visit(user: User, visit_id: int, token: object = "") -> Visit:
    """Another technician's is a 404, unless `token` shows that this one had it before it was given to them."""
    if is_token_for(token, visit_id, user):
        return get_object_or_404(with_details(Visit.objects.filter(wholesaler=user.wholesaler_id)), pk=visit_id)
    return get_object_or_404(with_details(Visit.objects.visible_to(user).for_technician(user)), pk=visit_id)


def token_for(visit: Visit, user: User, today: date) -> str:
    """Proof that the visit was this technician's to report. A report may be sent hours later, after it has moved."""
    return _token(visit.pk, user) if visit.assigned_to_id == user.pk and Job(visit).day <= today else ""


def is_token_for(token: object, visit_id: int, user: User) -> bool:
    return isinstance(token, str) and constant_time_compare(token, _token(visit_id, user))


def with_details(visits: QuerySet[Visit]) -> QuerySet[Visit]:
    order = ("order__supply_point__premises", "order__retailer", "order__wholesaler", "order__meter")
    return visits.select_related(*order, "report")


def _token(visit_id: int, user: User) -> str:
    return signing.Signer(salt="workorders.visit-report").signature(f"{visit_id}:{user.pk}")
