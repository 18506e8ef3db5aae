"""Sluice and the model are given the same seeded events, and must agree after each. `make histories` plays more."""

import os
from contextlib import contextmanager, nullcontext
from decimal import Decimal

import pytest
from django.db import transaction

from tests.model import memory
from tests.model.database import DatabaseHistory, World
from tests.model.histories import play_all

FIRST_SEED = int(os.environ.get("HISTORIES_SEED", 1))


def play(start, variable, usual, steps):
    """Gives how often each thing happened, if these were the usual histories."""
    seeds = range(FIRST_SEED, FIRST_SEED + int(os.environ.get(variable, usual)))
    failed, bites = play_all(start, seeds, steps)
    print(f"Of {len(seeds):,} histories, {len(failed):,} failed. They held:")
    print(*(f"{count:9,} {what}" for what, count in sorted(bites.items())), sep="\n")
    assert not failed, f"{len(failed)} of {len(seeds)} histories fail: {failed[:20]}"
    return bites if seeds == range(1, 1 + usual) else None


@pytest.fixture
def start(db, settings):
    settings.SLUICE_SECOND_APPROVER_ABOVE = Decimal(1_000_000)
    world = World()

    @contextmanager
    def new_history():
        with transaction.atomic():
            yield DatabaseHistory(world)
            transaction.set_rollback(True)

    return new_history


def test_the_books_agree_with_the_model_whatever_the_order_of_events(start):
    if bites := play(start, "HISTORIES_IN_DATABASE", usual=6, steps=30):
        moving = DatabaseHistory.WEIGHTS.keys() - {"correct_tariff", "reopen", "invoice", "query", "reissue", "close"}
        wanted = {*DatabaseHistory.WEIGHTS, *(f"{event}, moving money" for event in moving)}
        assert wanted | {"a fall using a credit", "a waiver shrinking"} <= bites.keys()


def test_the_books_agree_with_the_model_whatever_the_order_of_tariff_corrections(start, monkeypatch):
    weights = {"correct_tariff": 6, "decide": 6, "run": 2, "job": 2, "correct_job": 1, "correct_read": 1}
    monkeypatch.setattr(DatabaseHistory, "WEIGHTS", weights)

    if bites := play(start, "HISTORIES_OF_TARIFFS", usual=4, steps=18):
        assert bites["decide, moving money"] > 3


@pytest.mark.parametrize("seed", [91, 536, 599, 951, 956])
def test_the_histories_that_once_disagreed(start, seed, monkeypatch):
    monkeypatch.setattr(DatabaseHistory, "CORRECTION_DAYS", DatabaseHistory.CORRECTION_DAYS[:1])
    assert play_all(start, [seed], 30)[0] == []


def test_a_correction_posts_what_the_model_does_whatever_the_order_of_events(monkeypatch):
    monkeypatch.setattr("charges.billing.ledger.corrections.concession_explanation", memory.concession_explanation)
    if bites := play(lambda: nullcontext(memory.MemoryHistory()), "HISTORIES_IN_MEMORY", usual=300, steps=12):
        assert min(bites[f"{event}, moving money"] for event in ("correct", "credit", "waive")) > 100
