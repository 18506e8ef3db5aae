"""Deals requests out among a wholesaler's supply points, one to each, so that no two stories collide."""

from datetime import date, timedelta
from itertools import cycle, islice
from random import Random

from django.db.models import prefetch_related_objects

from charges.supply.models import SupplyPoint
from portal.demo import asks
from portal.demo.requests import RequestStory, Twist
from portal.demo.timeline import Story
from workorders.business_days import Calendar
from workorders.states import State

TWISTS = {
    Twist.NONE: 12,
    Twist.QUESTION: 2,
    Twist.SLOW: 3,
    Twist.REJECTED: 1,
    Twist.NO_ACCESS: 1,
    Twist.MISSED: 1,
    Twist.DEFERRED: 1,
    Twist.CANCELLED: 1,
}

# For each state: a request that reaches it, and how many business days ago that was submitted.
EVERY_STATE = (
    (State.SUBMITTED, asks.INSTALL, Twist.NONE, 1),
    (State.SUBMITTED, asks.REBAND, Twist.NONE, 2),
    (State.SUBMITTED, asks.DISCONNECT, Twist.NONE, 1),
    (State.REJECTED, asks.REPAIR, Twist.REJECTED, 3),
    (State.RESUBMITTED, asks.VERIFY, Twist.REJECTED, 4),
    (State.ACCEPTED, asks.ALLOWANCE, Twist.NONE, 21),
    (State.INFORMATION_REQUESTED, asks.INSTALL, Twist.QUESTION, 5),
    (State.INFORMATION_PROVIDED, asks.CHANGE, Twist.QUESTION, 6),
    (State.VISIT_SCHEDULED, asks.CHANGE, Twist.NONE, 14),
    (State.VISIT_MADE, asks.INSTALL, Twist.NONE, 7),
    (State.VISIT_FAILED, asks.REPAIR, Twist.NO_ACCESS, 27),
    (State.QUOTATION_OFFERED, asks.CHANGE, Twist.QUOTED, 7),
    (State.QUOTATION_ACCEPTED, asks.CHANGE, Twist.QUOTED, 9),
    (State.AWAITING_TEST, asks.TEST, Twist.NONE, 10),
    (State.COMPLETED, asks.TEST, Twist.NO_ACCESS, 13),
    (State.REOPENED, asks.CHANGE, Twist.DISAGREED, 11),
    (State.CLOSED, asks.CHANGE, Twist.QUOTED, 70),
    (State.CANCELLED, asks.VERIFY, Twist.CANCELLED, 30),
)


class Workload:
    def __init__(self, points: list[SupplyPoint], *, today: date, random: Random) -> None:
        self.free = list(SupplyPoint.objects.filter(pk__in=[point.pk for point in points]).order_by("pk"))
        prefetch_related_objects(self.free, "meters", "periods", "premises")
        self.today, self.random = today, random

    def in_every_state(self, retailer_id: int) -> list[Story]:
        stories = []
        for state, ask, twist, days_ago in EVERY_STATE:
            if point := self.take(ask, retailer_id) or self.take(ask):
                day = Calendar().add(self.today, -days_ago - 1)
                stories.append(RequestStory(point, ask, twist, day, self.random, stop_at=state).tell())
        return stories

    def everyday(self, count: int, *, since: date) -> list[Story]:
        self.random.shuffle(self.free)
        stories = []
        for ask in islice(cycle(asks.EVERYDAY), count):
            if point := self.take(ask):
                day = self.today - timedelta(days=int((self.today - since).days * self.random.random() ** 1.3) + 1)
                [twist] = self.random.choices(list(TWISTS), list(TWISTS.values()))
                stories.append(RequestStory(point, ask, twist, day, self.random).tell())
        return stories

    def take(self, ask: asks.Ask, retailer_id: int | None = None) -> SupplyPoint | None:
        for point in self.free:
            if ask.suits(point) and retailer_id in (None, point.periods.all()[0].retailer_id):
                self.free.remove(point)
                return SupplyPoint.objects.get(pk=point.pk)
        return None
