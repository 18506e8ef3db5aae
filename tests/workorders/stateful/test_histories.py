"""Requests of every process are mixed with switches, protection, exchanges and amendments, beside a model."""

import os
from contextlib import contextmanager
from decimal import Decimal

import pytest
from django.db import transaction

from tests.model.histories import play_all
from tests.workorders.stateful.history import History
from tests.workorders.stateful.world import World

USUAL, STEPS = range(4), 50
FIRST_SEED = int(os.environ.get("SITE_HISTORIES_SEED", 0))
SEEDS = range(FIRST_SEED, FIRST_SEED + int(os.environ.get("SITE_HISTORIES", len(USUAL))))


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
