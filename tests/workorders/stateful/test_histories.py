"""Requests of every process are mixed with switches, protection, exchanges and amendments, beside a model.

SITE_HISTORIES plays more of them, from SITE_HISTORIES_SEED. HISTORIES_SHORTEN=1 shortens one that fails.
"""

import os
from contextlib import contextmanager
from decimal import Decimal

import pytest
from django.db import transaction

from tests.model.histories import play_all
from tests.workorders.stateful.history import History
from tests.workorders.stateful.world import AFFINITY, THAMES, World

# Between them, these complete every process.
USUAL, STEPS = (0, 1, 2, 3, 17), 50
FIRST_SEED = int(os.environ.get("SITE_HISTORIES_SEED", 0))
SEEDS = range(FIRST_SEED, FIRST_SEED + int(os.environ.get("SITE_HISTORIES", 0))) or USUAL


# How often each thing must go through, as a history in which everything is refused proves nothing.
FLOORS = {
    **{f"completed {service}": 1 for service in f"{AFFINITY.services} {THAMES.services}".split()},
    **{f"amend the {what}": 1 for what in ("date", "visit", "finding", "meter", "serial", "reads")},
    **dict.fromkeys(["switch on the day", "switch in future", "switch backdated", "undo_switch"], 1),
    **dict.fromkeys(["protect", "end protection", "exchange", "read", "book", "visit", "reopen", "bill"], 2),
    "request": 30,
    "complete": 25,
    "complete again": 3,
    "undo": 3,
    "point_at_meter": 2,
    "settle": 1,
    "a disconnection flagged afterwards": 1,
    "a request stopped": 10,
    "a marker rightly seen": 100,
    "refused: the premises are protected": 1,
    "refused: the retailer changed, or is about to": 1,
}


@pytest.fixture
def start(db, settings, time_machine):
    settings.SLUICE_SECOND_APPROVER_ABOVE = Decimal(1_000_000)
    world = World()

    @contextmanager
    def new_history():
        with transaction.atomic():
            yield History(world, time_machine)
            transaction.set_rollback(True)

    return new_history


def test_requests_stay_true_to_the_site_whatever_the_order_of_events(start):
    failed, bites = play_all(start, SEEDS, STEPS)
    print(*(f"{count:9,} {what}" for what, count in sorted(bites.items())), sep="\n")
    assert not failed, f"{len(failed)} of {len(SEEDS)} histories fail: {failed[:20]}"
    if SEEDS == USUAL:
        assert {what: bites[what] for what, least in FLOORS.items() if bites[what] < least} == {}
