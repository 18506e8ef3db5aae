"""Retailers, the desk and finance, working through the API as a careful program would."""

import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import cycle
from uuid import uuid4

import requests
from django.utils import timezone

from charges.supply.models import Period
from portal.accounts.models import Retailer
from portal.accounts.operations import create_api_key
from portal.accounts.roles import Role

CLERKS = 2
FOUND = {"finding": "adequate", "survey_hours": 1}
PATIENCE_SECONDS = 180


def key_for(party, *roles):
    return create_api_key(party=party, name="Drill", roles=roles, actor=None, now=timezone.now())[1]


class Traffic:
    def __init__(self, address, wholesaler):
        self.address, self.answers, self.acknowledged = address, Counter(), []
        self.slowest, self.stopping = 0, threading.Event()
        self.staff = key_for(wholesaler, Role.DESK, Role.FINANCE)
        keys = {retailer.pk: key_for(retailer, Role.RETAILER) for retailer in Retailer.objects.all()}
        current = Period.objects.filter(until__gt=timezone.localdate()).values_list("supply_point__spid", "retailer")
        self.points = cycle([(spid, keys[retailer_id]) for spid, retailer_id in current])

    def post(self, key, path, body):
        """Sends the same call again until it gets an answer, as the Idempotency-Key allows."""
        headers = {"Authorization": f"Bearer {key}", "Idempotency-Key": str(uuid4())}
        deadline = time.monotonic() + PATIENCE_SECONDS
        while time.monotonic() < deadline:
            with requests.Session() as session:
                session.trust_env = False
                response = session.post(f"{self.address}/api/v1/{path}/", json=body, headers=headers, timeout=60)
            self.answers[response.status_code] += 1
            self.slowest = max(self.slowest, response.elapsed.total_seconds())
            if response.status_code < 500:
                assert response.ok, f"{path}: {response.text}"
                return response.json()
            time.sleep(0.2)
        raise TimeoutError(f"{path} was not answered in {PATIENCE_SECONDS} seconds")

    def start_run(self, month):
        self.post(self.staff, "runs", {"month": f"{month:%Y-%m}"})

    def start_invoicing(self):
        self.post(self.staff, "month-end", {"month": f"{timezone.localdate():%Y-%m}"})

    @contextmanager
    def requests_arriving(self):
        with ThreadPoolExecutor(CLERKS) as threads:
            self.clerks = [threads.submit(self._work) for _ in range(CLERKS)]
            try:
                yield
            finally:
                self.stopping.set()
        self.raise_any_error()

    def raise_any_error(self):
        for clerk in self.clerks:
            if clerk.done():
                clerk.result()

    def _work(self):
        while not self.stopping.wait(0.2):
            spid, key = next(self.points)
            reference = self.post(key, "requests", {"spid": spid, "service": "pressure-check"})["reference"]
            self.acknowledged.append(reference)
            self.post(self.staff, f"requests/{reference}/accept", {})
            self.post(self.staff, f"requests/{reference}/complete", {"facts": FOUND})
