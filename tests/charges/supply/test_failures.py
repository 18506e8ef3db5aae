"""An unexpected error stops one supply point or one wholesaler, and no more."""

from datetime import UTC, datetime
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command
from django.db import OperationalError, connection
from django.urls import reverse

from charges.billing.models import Invoice
from charges.supply import operations, tasks
from charges.supply.charging import posting
from charges.supply.charging.pricing import MonthPricer
from charges.supply.charging.volumes import CannotChargeError
from charges.supply.models import BandFinding, Hold, Run
from portal.jobs.models import Job
from portal.jobs.operations import enqueue, run_pending
from tests.charges.supply.helpers import BY, forgotten, june, net
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import client_for
from tests.fixtures.supply import UNMEASURED, make_supply_point, read_meter, run_month

# £30.10 a year and £0.6865 in the pound on £2,234, for 30 days.
EACH = Decimal("128.52")


@pytest.fixture
def points(affinity_year, wholesaler, retailer):
    return [make_supply_point(wholesaler, retailer, UNMEASURED) for _ in range(5)]


def break_pricing(patch, point, error=KeyError):
    real = MonthPricer.lines_of

    def lines_of(pricer, point_id, supplies):
        if point_id == point.pk:
            raise error
        return real(pricer, point_id, supplies)

    patch.setattr(MonthPricer, "lines_of", lines_of)


def break_saving(patch, point):
    real = posting.write_batches

    def write_batches(entries):
        batches = real(entries)
        if any(point.spid in row for _, rows in entries for row in rows):
            connection.cursor().execute("UPDATE supply_supplypoint SET spid = NULL")
        return batches

    patch.setattr(posting, "write_batches", write_batches)


@pytest.mark.parametrize("fail", [break_pricing, break_saving])
def test_a_run_holds_the_one_that_fails_and_charges_it_once_it_is_mended(wholesaler, finance_user, points, fail):
    with pytest.MonkeyPatch.context() as patch:
        fail(patch, points[3])
        progress = run_month(wholesaler)

    assert (progress.supply_points, progress.held, net(), forgotten()) == (4, 1, 4 * EACH, [])
    page = client_for(finance_user).get(reverse("supply:holds")).text
    assert points[3].spid in page
    assert "An unexpected error" in page

    assert (run_month(wholesaler).held, net(), Hold.objects.count(), forgotten()) == (0, 5 * EACH, 0, [])


def test_the_command_charges_the_rest_and_fails_naming_the_one(wholesaler, points, monkeypatch):
    break_pricing(monkeypatch, points[0])

    with pytest.raises(CommandError, match=points[0].spid):
        call_command("charge", "--wholesaler", wholesaler.code, "--month", "2022-06")

    assert net() == 4 * EACH


def test_invoicing_fails_naming_a_supply_point_that_an_error_held_but_not_one_held_as_usual(
    wholesaler, points, monkeypatch
):
    break_pricing(monkeypatch, points[0])
    break_pricing(monkeypatch, points[1], CannotChargeError("It has no price."))
    run_month(wholesaler)

    with pytest.raises(CommandError, match=f"{points[0].spid}, June 2022: An unexpected error") as failure:
        call_command("invoice", "--wholesaler", wholesaler.code, "--month", "2022-06")

    assert points[1].spid not in str(failure.value)
    assert Invoice.objects.get().net_pence == 3 * EACH * 100


def test_a_lost_connection_is_not_blamed_on_a_supply_point(wholesaler, points, monkeypatch):
    break_pricing(monkeypatch, points[0], OperationalError)

    with pytest.raises(OperationalError):
        run_month(wholesaler)

    assert (net(), Hold.objects.count()) == (0, 0)


@pytest.mark.parametrize("fail", [break_pricing, break_saving])
def test_a_recharge_that_fails_is_a_hold_and_leaves_what_was_charged(
    wholesaler, other_retailer, points, monkeypatch, fail
):
    run_month(wholesaler)
    for point in points[:2]:
        operations.change_supply_point(supply_point=point, day=june(1), retailer=other_retailer, **BY)
    fail(monkeypatch, points[0])

    run_jobs()

    assert (net(), net(batch__retailer=other_retailer), Hold.objects.get().supply_point) == (5 * EACH, EACH, points[0])


def test_a_band_review_shows_the_one_that_fails_and_reviews_the_rest(affinity_year, wholesaler, retailer, desk_user):
    broken, sound = (make_supply_point(wholesaler, retailer) for _ in range(2))
    for point in (broken, sound):
        read_meter(point, {"2021-06-01": 0, "2022-06-01": 4000})
    services = broken.periods.get().services

    def review():
        operations.review_bands(wholesaler=wholesaler, today=june(1))
        return client_for(desk_user).get(reverse("supply:bands")).text

    broken.periods.update(services={"metered-water": None})
    assert f"{broken.spid}</a> could not be reviewed" in review()
    assert BandFinding.objects.get().supply_point == sound

    broken.periods.update(services=services)
    assert "could not be reviewed" not in review()


def test_one_wholesalers_error_does_not_stop_anothers_scheduled_run(
    wholesaler, other_wholesaler, retailer, points, monkeypatch
):
    make_supply_point(other_wholesaler, retailer, UNMEASURED)
    real, turn = operations.runs.tariffs_between, datetime(2022, 7, 1, 1, tzinfo=UTC)
    monkeypatch.setattr(
        operations.runs,
        "tariffs_between",
        lambda w, *days, **kind: real(w, *days, **kind) if w == wholesaler else 1 / 0,
    )

    enqueue(tasks.begin_month, payload={"turn": turn})
    run_pending(now=turn)

    assert (Run.objects.get().wholesaler, net()) == (wholesaler, 5 * EACH)
    assert "ZeroDivisionError" in Job.objects.get(task=tasks.start_runs.name, wholesaler=other_wholesaler).error
