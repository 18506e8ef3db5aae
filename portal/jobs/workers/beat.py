import logging

from celery import beat
from django.db import Error, close_old_connections
from django.utils import timezone

from portal.jobs.models import Pulse

logger = logging.getLogger(__name__)


class Scheduler(beat.Scheduler):
    """Keeps no state, since the database knows whose turn it is, and leaves a sign of life for the health check."""

    def apply_entry(self, entry: beat.ScheduleEntry, producer: object = None) -> None:
        super().apply_entry(entry, producer)
        try:
            Pulse.note("beat", now=timezone.now())
        except Error as error:
            logger.warning("Beat could not reach the database: %s", error)
        finally:
            close_old_connections()
