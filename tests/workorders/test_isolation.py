"""An unexpected error in one request is recorded against it, and the rest carry on."""

from datetime import date

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from charges.billing.models import Invoice
from portal.jobs.models import Job
from portal.jobs.operations import enqueue
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import client_for
from tests.fixtures.requests import accepted, complete, london
from tests.fixtures.supply import make_supply_point
from tests.fixtures.tariffs import publish_correction
from workorders import operations, past_work, tasks
from workorders.models import Pricing, WorkOrder
from workorders.moves import Move
from workorders.operations import charging, housekeeping
from workorders.pricing import CannotPriceError

JULY = london("2022-07-20 09:00")
UNEXPECTED = "An unexpected error stopped this (IntegrityError). The operator's log has the details."


@pytest.fixture
def surveys(affinity_year, metered_point):
    return [complete(accepted(metered_point, "survey"), price=False) for _ in range(3)]


def break_for(order, monkeypatch, module, name):
    """Makes a function spoil the transaction, as a database's refusal does, when it is called about this order."""
    real = getattr(module, name)

    def broken(*args, **keywords):
        subject = keywords.get("order") or args[0]
        if getattr(subject, "order", subject) == order:
            with connection.cursor() as cursor:
                cursor.execute("UPDATE workorders_workorder SET reference = NULL")
        return real(*args, **keywords)

    monkeypatch.setattr(module, name, broken)


def stored(*fields):
    return list(WorkOrder.objects.order_by("id").values_list(*fields, flat=len(fields) == 1))


def test_an_error_in_pricing_holds_one_request_until_a_retry_gets_past_it(surveys, monkeypatch):
    with monkeypatch.context() as patch:
        break_for(surveys[1], patch, charging, "statement")
        run_jobs()
        enqueue(tasks.retry_held)
        run_jobs()
    assert stored("net_pence", "hold_reason") == [(12100, ""), (None, UNEXPECTED), (12100, "")]
    assert surveys[1].events.filter(move=Move.HOLD).count() == 1

    enqueue(tasks.retry_held)
    run_jobs()
    assert stored("pricing") == [Pricing.PRICED] * 3


def test_invoicing_fails_naming_a_request_that_an_error_held_but_not_one_held_as_usual(surveys, monkeypatch):
    real = charging.statement

    def statement(record, *rest):
        if record.order == surveys[2]:
            raise CannotPriceError("It has no price.")
        return real(record, *rest)

    monkeypatch.setattr(charging, "statement", statement)
    break_for(surveys[1], monkeypatch, charging, "statement")
    with pytest.raises(CommandError) as failure:
        call_command("invoice", "--wholesaler", "affinity", "--month", "2022-06")

    assert str(failure.value).splitlines()[1:] == [f"{surveys[1]}: {UNEXPECTED}"]
    assert Invoice.objects.get().net_pence == 12100


def test_an_error_in_housekeeping_is_shown_once_to_the_desk_alone(surveys, monkeypatch, desk_user, retailer_user):
    break_for(surveys[1], monkeypatch, housekeeping, "close_request")
    assert operations.run_housekeeping(now=JULY)["closed"] == 2
    assert operations.run_housekeeping(now=JULY)["failed"] == 1

    assert stored("state") == ["closed", "completed", "closed"]
    pages = [client_for(user).get(surveys[1].get_absolute_url()).text for user in (desk_user, retailer_user)]
    assert [page.count("An unexpected error stopped this") for page in pages] == [1, 0]


def test_each_wholesaler_has_its_own_housekeeping_job(surveys, thames_year, retailer):
    point = make_supply_point(thames_year.wholesaler, retailer, {"metered-water": {"band": "0-20"}})
    accepted(point, "survey", now=london("2020-06-10 09:00"))
    enqueue(tasks.watch_clocks, run_at=JULY)
    run_jobs(tasks.watch_clocks)

    jobs = Job.objects.filter(task=tasks.watch_clocks.name).exclude(wholesaler=None)
    assert sorted(jobs.values_list("wholesaler__code", flat=True)) == ["affinity", "thames"]
    assert stored("state", "breach_flagged") == [("closed", False)] * 3 + [("accepted", True)]


def test_an_error_in_repricing_is_given_for_that_request_alone(surveys, affinity_year, monkeypatch):
    run_jobs()
    year, real = publish_correction(affinity_year, {"7.01": "130"}), past_work.lines_due
    monkeypatch.setattr(past_work, "lines_due", lambda it, *rest: 1 / 0 if it.order == surveys[1] else real(it, *rest))
    items = list(past_work.PastWorkOrders().reprice(year, date(2022, 6, 1), date(2022, 6, 30)))
    assert [item.new_pence for item in items] == [13000, None, 13000]
    assert "ZeroDivisionError" in items[1].message

    break_for(surveys[1], monkeypatch, past_work, "reprice")
    left = past_work.PastWorkOrders().rebill(year, stored("reference"), reason="Mistyped", actor=None, now=JULY)
    assert (left, stored("net_pence")) == ({surveys[1].reference: UNEXPECTED}, [13000, 12100, 13000])
