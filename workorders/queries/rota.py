"""Which technicians are working, and when they are free."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from functools import cached_property
from itertools import islice

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone

from charges.engine import Terms
from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.core.wording import long_date, long_datetime
from workorders.business_days import DAY, bank_holidays
from workorders.models import Absence, NonWorkingDay, Visit, Weekday, WorkingWeek, WorkOrder
from workorders.models.visits import DEFAULT_SLOT, MAX_SLOT
from workorders.queries.context import schedule_of
from workorders.queries.progress import visit_rules
from workorders.queries.visits import start_of

# Who keeps technicians' working days and absences.
KEEPERS = (Role.DESK, Role.ADMIN)
DAYS_SEARCHED = 28
SLOTS_EACH = 4


def technicians_of(wholesaler_id: int | None) -> QuerySet[User]:
    people = User.objects.filter(wholesaler=wholesaler_id, wholesaler__isnull=False)
    return people.with_role(Role.TECHNICIAN).select_related("working_week").order_by("name", "pk")


def find_technician(user: User, technician_id: int) -> User:
    return get_object_or_404(technicians_of(user.wholesaler_id), pk=technician_id)


def absences_from(user: User, day: date) -> QuerySet[Absence]:
    return Absence.objects.visible_to(user).filter(last_day__gte=day)


def week_of(technician: User) -> WorkingWeek:
    return getattr(technician, "working_week", None) or WorkingWeek()


class Rota:
    """A wholesaler's technicians from one day to another, read in a fixed number of queries."""

    def __init__(self, wholesaler_id: int, first: date, last: date) -> None:
        self.wholesaler_id, self.first, self.last = wholesaler_id, first, last
        self.technicians = {each.pk: each for each in technicians_of(wholesaler_id)}
        self._weekdays = {
            pk: set(map(Weekday.values.index, week_of(each).days)) for pk, each in self.technicians.items()
        }

    @classmethod
    def around(cls, visit: Visit) -> "Rota":
        return cls(visit.wholesaler_id, visit.days[0], visit.days[-1])

    def absence(self, technician: User, day: date) -> Absence | None:
        return next((each for each in self._absences[technician.pk] if each.first_day <= day <= each.last_day), None)

    def is_worked(self, day: date) -> bool:
        return any(day.weekday() in weekdays for weekdays in self._weekdays.values())

    def holiday(self, day: date) -> str:
        return self._added_holidays.get(day) or bank_holidays(day.year).get(day, "")

    def day_off(self, technician: User, day: date) -> str:
        """Why they are not at work that day, if they are not."""
        if self.absence(technician, day):
            return f"{technician} is absent on {long_date(day)}."
        if holiday := self.holiday(day):
            return f"{long_date(day)} is not a working day ({holiday})."
        if day.weekday() not in self._weekdays[technician.pk]:
            return f"{technician} does not work on {day:%A}s."
        return ""

    def day_off_during(self, technician: User, visit: Visit) -> str:
        return next(filter(None, (self.day_off(technician, day) for day in visit.days)), "")

    def clashes(self, technician: User, starts_at: datetime, ends_at: datetime) -> list[Visit]:
        return [each for each in self._booked[technician.pk] if each.overlaps(starts_at, ends_at)]

    def obstacle(self, technician: User, visit: Visit) -> str:
        """Why they cannot make this visit, if they cannot."""
        clashes = [
            f"{technician} is booked for {each.order} from {long_datetime(each.starts_at)} "
            f"until {timezone.localtime(each.ends_at):%H:%M}."
            for each in self.clashes(technician, *visit.span)
            if each.pk != visit.pk
        ]
        return " ".join(filter(None, [self.day_off_during(technician, visit), *clashes[:1]]))

    def free_slots(
        self, technician: User, day: date, terms: Terms, length: timedelta = DEFAULT_SLOT
    ) -> Iterator[datetime]:
        """Starts within the tariff's working hours. One who works on other days is given its first hours on those."""
        if self.day_off(technician, day):
            return
        weekday = Weekday.values[day.weekday()]
        for hours in [each for each in terms.working_hours if weekday in each.days] or terms.working_hours[:1]:
            start, end = (timezone.make_aware(datetime.combine(day, each)) for each in (hours.start, hours.end))
            while start + length <= end:
                if not (clashes := self.clashes(technician, start, start + length)):
                    yield start
                start = timezone.localtime(max((each.ends_at for each in clashes), default=start + length))

    @cached_property
    def _absences(self) -> dict[int, list[Absence]]:
        found = defaultdict(list)
        absences = Absence.objects.filter(wholesaler=self.wholesaler_id)
        for absence in absences.filter(last_day__gte=self.first, first_day__lte=self.last):
            found[absence.technician_id].append(absence)
        return found

    @cached_property
    def _added_holidays(self) -> dict[date, str]:
        return dict(NonWorkingDay.objects.filter(wholesaler=self.wholesaler_id).values_list("day", "name"))

    @cached_property
    def _booked(self) -> dict[int | None, list[Visit]]:
        start, end = start_of(self.first), start_of(self.last + DAY)
        visits = Visit.objects.booked().filter(wholesaler=self.wholesaler_id, assigned_to__in=list(self.technicians))
        found = defaultdict(list)
        for visit in visits.filter(starts_at__range=(start - MAX_SLOT, end), ends_at__gt=start):
            found[visit.assigned_to_id].append(visit)
        return found


def first_day_with_notice(order: WorkOrder, today: date) -> date:
    """The first day for which a visit booked today can still be called off for nothing tomorrow morning."""
    rules, day = visit_rules(order), today + DAY
    while rules.notice_deadline(Visit(starts_at=start_of(day))) < start_of(today + DAY):
        day += DAY
    return day


def next_free_slots(
    order: WorkOrder, first: date, length: timedelta = DEFAULT_SLOT
) -> list[tuple[User, list[datetime]]]:
    """Each technician's next few free times from `first` on, with whoever is free soonest at the top."""
    days = [first + DAY * n for n in range(DAYS_SEARCHED)]
    rota, terms = Rota(order.wholesaler_id, first, days[-1]), schedule_of(order).terms_for(order.service)
    found = []
    for technician in rota.technicians.values():
        slots = (slot for day in days for slot in rota.free_slots(technician, day, terms, length))
        if soonest := list(islice(slots, SLOTS_EACH)):
            found.append((technician, soonest))
    return sorted(found, key=lambda pair: pair[1][0])
