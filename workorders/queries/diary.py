"""A week of visits, laid out by technician and day."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime

from django.core.paginator import Paginator
from django.db.models import F

from portal.accounts.access import wholesaler_of
from portal.accounts.models import User
from workorders.business_days import DAY, SATURDAY
from workorders.models import Visit, WorkOrder
from workorders.queries.context import schedule_of
from workorders.queries.rota import Rota
from workorders.queries.unbooked import why_uncovered
from workorders.queries.visits import visits_between

MAX_IN_CELL = 8
TECHNICIANS_PER_PAGE = 8
OTHERS, NOBODY = "Others, by name", "No technician"


@dataclass
class Entry:
    visit: Visit
    is_reported: bool
    is_uncovered: bool
    is_clashing: bool


@dataclass
class Cell:
    day: date
    entries: list[Entry]
    more: int
    is_off: bool = False
    off_label: str = ""
    # What is on offer while a request is being booked, or a visit given to somebody else.
    slots: list[datetime] = field(default_factory=list)
    can_take: bool = False


@dataclass
class Row:
    name: str
    technician: User | None
    cells: list[Cell]


class Diary:
    """Saturday and Sunday are shown only when they have a visit, or somebody works them.

    Visits that no technician has are on the last page.
    """

    def __init__(self, user: User, monday: date, page: int | str | None = 1) -> None:
        self.rota = Rota(wholesaler_of(user).pk, monday, monday + 6 * DAY)
        self.page = Paginator(list(self.rota.technicians.values()), TECHNICIANS_PER_PAGE, orphans=2).get_page(page)
        self._visits: dict[tuple[User | str, date], list[Visit]] = defaultdict(list)
        week = visits_between(user, monday, days=7).exclude(status=Visit.Status.CANCELLED)
        if self.page.has_next():
            week = week.filter(assigned_to__in=self.page.object_list)
        else:
            week = week.exclude(assigned_to__in=self.rota.technicians.keys() - {each.pk for each in self.page})
        for visit in week.annotate(reported_at=F("report__sent_at")):
            whose = self.rota.technicians.get(visit.assigned_to_id or 0) or (OTHERS if visit.technician else NOBODY)
            for day in visit.days:
                self._visits[whose, day].append(visit)
        self.days = [day for day in (monday + n * DAY for n in range(7)) if self._is_shown(day)]
        self.rows = [self._row(each) for each in self.page]
        self.rows += [self._row(name) for name in (OTHERS, NOBODY) if any(whose == name for whose, _ in self._visits)]
        shown = [entry.visit for row in self.rows for cell in row.cells for entry in cell.entries]
        fields = (
            "reference",
            "process",
            "service_name",
            "stop_reason",
            "supply_point__premises__name",
            "supply_point__premises__postcode",
        )
        orders = WorkOrder.objects.select_related("supply_point__premises").only(*fields)
        by_id = orders.in_bulk({visit.order_id for visit in shown})
        for each in shown:
            each.order = by_id[each.order_id]

    def offer_slots(self, order: WorkOrder, now: datetime) -> bool:
        """Marks the free times that are still to come, and says whether there are any."""
        terms = schedule_of(order).terms_for(order.service)
        for technician, cell in self._technicians_cells():
            cell.slots = [slot for slot in self.rota.free_slots(technician, cell.day, terms) if slot > now]
        return any(cell.slots for _, cell in self._technicians_cells())

    def offer_takers(self, visit: Visit) -> None:
        rota = Rota.around(visit)
        for technician, cell in self._technicians_cells():
            if cell.day == visit.days[0] and technician.pk != visit.assigned_to_id:
                cell.can_take = not (rota.day_off_during(technician, visit) or rota.clashes(technician, *visit.span))

    def _technicians_cells(self) -> list[tuple[User, Cell]]:
        return [(row.technician, cell) for row in self.rows if row.technician for cell in row.cells]

    def _is_shown(self, day: date) -> bool:
        has_visits = any(each == day for _, each in self._visits)
        return day.weekday() < SATURDAY or has_visits or self.rota.is_worked(day)

    def _row(self, whose: User | str) -> Row:
        technician = whose if isinstance(whose, User) else None
        cells = []
        for day in self.days:
            visits = self._visits.get((whose, day), [])
            entries = [self._entry(visit, visits if technician else []) for visit in visits[:MAX_IN_CELL]]
            cell = Cell(day, entries, more=len(visits) - len(entries))
            if technician and self.rota.day_off(technician, day):
                cell.is_off = True
                cell.off_label = str(self.rota.absence(technician, day) or self.rota.holiday(day) or "Day off")
            cells.append(cell)
        return Row(str(whose), technician, cells)

    def _entry(self, visit: Visit, beside: list[Visit]) -> Entry:
        is_reported = bool(vars(visit)["reported_at"])
        is_to_come = visit.is_booked and not is_reported
        others = (each for each in beside if each is not visit and each.is_booked)
        return Entry(
            visit,
            is_reported=visit.is_booked and is_reported,
            is_uncovered=is_to_come and bool(why_uncovered(visit, self.rota)),
            is_clashing=is_to_come and any(each.overlaps(*visit.span) for each in others),
        )
