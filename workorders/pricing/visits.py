"""The pricing facts that follow from the record of visits."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from decimal import Decimal

from django.utils import timezone

from charges.engine import KnownFact, Terms
from workorders.business_days import Calendar
from workorders.models import Fault, Visit

CHARGED_FOR = (Fault.RETAILER, Fault.CUSTOMER)


def is_work_made(visit: Visit) -> bool:
    return visit.purpose == Visit.Purpose.WORK and visit.status == Visit.Status.MADE


def facts_of_losing(purpose: str, is_out_of_hours: bool) -> dict[str, bool]:
    return {
        KnownFact.ABORTED: True,
        KnownFact.ABORTED_SURVEY: purpose == Visit.Purpose.SURVEY,
        KnownFact.OUT_OF_HOURS: is_out_of_hours,
    }


@dataclass(frozen=True)
class VisitRules:
    terms: Terms
    calendar: Calendar

    def is_outside_hours(self, moment: datetime) -> bool:
        local = timezone.localtime(moment)
        return self.calendar.is_holiday(local.date()) or not self.terms.is_working_time(local)

    def is_out_of_hours(self, visit: Visit) -> bool:
        """A time that the wholesaler chose for itself carries no surcharge."""
        return visit.time_requested and self.is_outside_hours(visit.starts_at)

    def notice_deadline(self, visit: Visit) -> datetime:
        """The last moment at which the visit can be cancelled for nothing."""
        notice = self.terms.cancellation_notice
        if notice.unit == "hours":
            return visit.starts_at.astimezone(UTC) - timedelta(hours=notice.length)
        local = timezone.localtime(visit.starts_at)
        return datetime.combine(self.calendar.add(local.date(), -notice.length), local.timetz())

    def failed(self, visit: Visit) -> bool:
        """Aborted, or cancelled with too little notice."""
        if visit.status == Visit.Status.CANCELLED and visit.cancelled_at:
            return visit.cancelled_at > self.notice_deadline(visit)
        return visit.status == Visit.Status.ABORTED

    def is_charged_as_aborted(self, visit: Visit) -> bool:
        return visit.fault in CHARGED_FOR and self.failed(visit)

    def payment_for(self, visit: Visit) -> Decimal | None:
        """What the customer is owed if the wholesaler missed this appointment."""
        if visit.fault == Fault.WHOLESALER and self.failed(visit):
            return self.terms.missed_appointment_payment(timezone.localdate(visit.starts_at))
        return None

    def facts_of_work(self, visits: Sequence[Visit]) -> dict[str, bool]:
        """With no visit for the work, the work was done during the last survey, which is then not a separate one."""
        made = [visit for visit in visits if visit.status == Visit.Status.MADE]
        work = [visit for visit in made if visit.purpose == Visit.Purpose.WORK] or made[-1:]
        surveys = [visit for visit in made if visit not in work]
        return {KnownFact.OUT_OF_HOURS: any(map(self.is_out_of_hours, work)), **self._facts_of(surveys)}

    def facts_of_surveys(self, visits: Sequence[Visit]) -> dict[str, bool]:
        return self._facts_of([visit for visit in visits if visit.status == Visit.Status.MADE])

    def facts_of_aborted(self, visit: Visit) -> dict[str, bool]:
        return facts_of_losing(visit.purpose, self.is_out_of_hours(visit))

    def _facts_of(self, surveys: Sequence[Visit]) -> dict[str, bool]:
        return {
            KnownFact.SEPARATE_SURVEY: bool(surveys),
            KnownFact.SURVEY_OUT_OF_HOURS: any(map(self.is_out_of_hours, surveys)),
        }
