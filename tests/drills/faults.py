"""Each fault strikes, lasts a moment, and ends. Only what a fault killed is started again."""

import time
from datetime import timedelta

from django.db import connection
from django.db.models import F
from django.utils import timezone

from portal.jobs.models import Job, Pulse
from portal.jobs.registry import TASKS
from tests.fixtures.jobs import wait_until

PERIODIC_TASK = "workorders.clocks"


class Faults:
    def __init__(self, stack, chance):
        self.stack, self.chance = stack, chance
        self.workers = stack.start_workers(2, "--pool=prefork", "--concurrency=1")
        self.beat = stack.start_beat()
        self.began, self.turns_offered = timezone.now(), 0
        self.all = [self.kill_workers, self.freeze_redis, self.empty_redis, self.crash_postgres, self.run_two_beats]

    def kill_workers(self):
        victims = self.chance.sample(self.workers, self.chance.choice([1, 2]))
        for worker in victims:
            worker.kill()
        for worker in victims:
            worker.start()

    def freeze_redis(self):
        self.stack.redis.freeze()
        try:
            # Sometimes for less than a worker's patience with it, and sometimes for more.
            time.sleep(self.chance.uniform(2, 8))
        finally:
            self.stack.redis.thaw()

    def empty_redis(self):
        self.stack.redis.kill()
        time.sleep(self.chance.uniform(0, 2))
        self.stack.redis.start()

    def crash_postgres(self):
        connection.close()
        self.stack.postgres.stop()
        time.sleep(self.chance.uniform(0, 2))
        self.stack.postgres.start()

    def run_two_beats(self):
        """With both ticking, a daily task is made due."""
        second = self.stack.start_beat()
        wait_until(lambda: "Configuration" in second.log.read_text() and Pulse.objects.filter(name=PERIODIC_TASK), 120)
        time.sleep(2)
        before = self.turns_taken()
        Pulse.objects.filter(name=PERIODIC_TASK).update(at=F("at") - timedelta(days=1))
        wait_until(lambda: self.turns_taken() > before, 120)
        self.turns_offered += 1
        time.sleep(2)
        second.kill()

    def turns_taken(self):
        """A turn queues a further job of the same task for each wholesaler."""
        return Job.objects.filter(task=PERIODIC_TASK, wholesaler=None).count()

    def turns_due(self):
        """Those offered, and the real one if the drill ran past its hour."""
        return self.turns_offered + (TASKS[PERIODIC_TASK].schedule.latest(timezone.now()) > self.began)
