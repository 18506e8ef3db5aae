"""A fortnight in the technicians' diary, with an absence and a visit that it leaves uncovered."""

from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import cycle
from random import Random

from django.utils import timezone

from charges.supply.models import SupplyPoint
from portal.accounts.models import User, Wholesaler
from portal.demo import asks
from portal.demo.people import person
from portal.demo.requests import RequestStory, Twist
from portal.demo.timeline import Story, at
from portal.demo.workload import Workload
from workorders import operations
from workorders.business_days import DAY, Calendar
from workorders.models import Visit
from workorders.operations.technicians import add_absence


def _has_25_mm_meter(point: SupplyPoint) -> bool:
    return [meter.size_mm for meter in point.meters.all()] == [25]


# The everyday requests have taken most of the small meters.
REPAIR = replace(
    asks.REPAIR, suits=_has_25_mm_meter, facts=asks.REPAIR.facts | {"meter_size_mm": 25, "meter_type": "inline"}
)
VERIFY = replace(asks.VERIFY, suits=lambda point: not asks.has_no_meter(point))
ASKS = (REPAIR, asks.INSTALL, VERIFY)
HOURS = (8, 10, 13)
# Business days from a request to its visit, which is long enough for it to be accepted and booked.
LEAD_TIME = 8


class DiaryStory(RequestStory):
    """A request whose one visit is a technician's, at a set time."""

    technician: User
    starts_at: datetime

    def _visits(self) -> Story:
        yield self.now
        day = timezone.localdate(self.starts_at)
        operations.book_visit(
            purpose=Visit.Purpose.WORK,
            starts_at=self.starts_at,
            assigned_to=self.technician,
            override=not Calendar().is_business_day(day),
            **self._by_desk,
        )
        # Left until the next morning, so that today's visits are still the technician's to report on.
        self.day = day + DAY
        self.now = at(self.day, 0, 30)
        yield self.now
        operations.record_visit(status=Visit.Status.MADE, **self._by_desk)


def diary(wholesaler: Wholesaler, workload: Workload, *, count: int, today: date) -> list[Story]:
    """`count` visits, those nearest to today first. On a day off, today's are call-outs."""
    random, calendar = Random(wholesaler.code), Calendar()
    technicians = [person("technician", wholesaler), person("technician2", wholesaler)]
    monday = today - timedelta(today.weekday())
    days = [day for day in (monday + n * DAY for n in range(12)) if day == today or calendar.is_business_day(day)]
    slots = [
        (technician, at(day, hour))
        for day in sorted(days, key=lambda day: abs(day - today))
        for hour in HOURS
        for technician in technicians
        if random.random() < 0.6 or (day == today and technician is technicians[0])
    ]
    # The second technician's last working day is kept for visits that are reported from site.
    kept = (technicians[1], calendar.add(today, -1))
    slots = [(technician, starts_at) for technician, starts_at in slots if (technician, starts_at.date()) != kept]
    stories = []
    for (technician, starts_at), ask in zip(slots[:count], cycle(ASKS)):
        if point := workload.take(ask):
            first_day = calendar.add(min(today, timezone.localdate(starts_at)), -LEAD_TIME)
            story = DiaryStory(point, ask, Twist.NONE, first_day, random)
            story.technician, story.starts_at = technician, starts_at
            stories.append(story.tell())
    return [*stories, _training(technicians[1], calendar.add(today, 2), told_on=today - DAY)]


def _training(technician: User, day: date, *, told_on: date) -> Story:
    yield (now := at(told_on, 17))
    assert technician.wholesaler
    add_absence(
        technician=technician, first_day=day, note="Training", actor=person("desk", technician.wholesaler), now=now
    )
