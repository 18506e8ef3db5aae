"""Plays many stories at once, in the order that their steps would have happened, up to the present."""

import heapq
import logging
from collections.abc import Iterator
from datetime import date, datetime, time
from itertools import count

from django.utils import timezone

from portal.core.errors import RefusalError

logger = logging.getLogger(__name__)

# A story yields the moment of its next step, and takes that step when it is resumed.
Story = Iterator[datetime]


def at(day: date, hour: int, minute: int = 0) -> datetime:
    return timezone.make_aware(datetime.combine(day, time(hour, minute)))


def play(stories: list[Story], *, until: datetime) -> None:
    turn = count()
    waiting = [(moment, next(turn), story) for story in stories if (moment := next(story, None))]
    heapq.heapify(waiting)
    while waiting and waiting[0][0] <= until:
        story = heapq.heappop(waiting)[2]
        try:
            if moment := next(story, None):
                heapq.heappush(waiting, (moment, next(turn), story))
        except RefusalError as refusal:
            # Stories meet differently on each day that the demo is started. One that is refused stops there.
            logger.warning("A story in the demo was cut short: %s", refusal)
