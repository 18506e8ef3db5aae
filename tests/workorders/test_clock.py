from datetime import date

import pytest
from django.core import mail
from hypothesis import given
from hypothesis import strategies as st

from portal.core.errors import ConflictError, RefusalError
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import client_for
from tests.fixtures.requests import accepted, complete, london
from tests.fixtures.tariffs import publish_copy_for
from workorders import operations
from workorders.business_days import Calendar
from workorders.models import NonWorkingDay, WorkOrder
from workorders.moves import Move
from workorders.queries.context import calendar_for
from workorders.states import State


def due_on(order):
    order.refresh_from_db()
    return order.due_on


@pytest.fixture
def five_day_request(affinity_year, metered_point):
    publish_copy_for(affinity_year, date(2026, 6, 1))
    order = accepted(metered_point, "survey", now=london("2026-06-01 09:00"))
    WorkOrder.objects.update(service_level_days=5, due_on=date(2026, 6, 8))
    return order


@pytest.mark.parametrize(
    ("start", "days", "end"),
    [
        (date(2026, 12, 23), 5, date(2027, 1, 4)),
        (date(2027, 3, 25), 2, date(2027, 3, 31)),
        (date(2026, 8, 28), 1, date(2026, 9, 1)),
    ],
)
def test_business_days_leave_out_englands_bank_holidays(start, days, end):
    assert Calendar().add(start, days) == end


@given(st.dates(date(2020, 1, 1), date(2030, 1, 1)), st.integers(0, 60))
def test_counting_business_days_undoes_adding_them(start, days):
    assert Calendar().between(start, Calendar().add(start, days)) == days


def test_a_request_is_due_22_business_days_after_its_receipt(submitted_request):
    assert submitted_request.due_on == date(2022, 7, 8)


def test_a_deferral_from_the_3rd_to_the_8th_makes_it_due_on_the_11th(five_day_request):
    operations.defer_request(order=five_day_request, reason="weather", actor=None, now=london("2026-06-03 11:00"))
    assert (five_day_request.clock_stopped, five_day_request.state) == (True, State.ACCEPTED)

    operations.resume_request(order=five_day_request, actor=None, now=london("2026-06-08 11:00"))
    assert (five_day_request.clock_stopped, five_day_request.due_on) == (False, date(2026, 6, 11))


def test_a_deferral_with_an_end_restarts_the_clock_by_itself(five_day_request):
    order = five_day_request
    operations.defer_request(
        order=order, reason="consents", ends_on=date(2026, 6, 8), actor=None, now=london("2026-06-03")
    )
    operations.run_housekeeping(now=london("2026-06-08 00:05"))
    assert (due_on(order), order.clock_stopped) == (date(2026, 6, 11), False)


def test_days_both_deferred_and_spent_waiting_for_an_answer_count_once(five_day_request):
    order = five_day_request
    operations.defer_request(order=order, reason="weather", actor=None, now=london("2026-06-03"))
    operations.ask_for_information(order=order, text="Which gate?", actor=None, now=london("2026-06-04"))
    operations.resume_request(order=order, actor=None, now=london("2026-06-05"))
    assert order.clock_stopped
    operations.give_information(order=order, text="North", actor=None, now=london("2026-06-08"))
    assert (order.due_on, order.clock_stopped) == (date(2026, 6, 11), False)


def test_a_stopped_clock_never_breaches(five_day_request):
    operations.defer_request(order=five_day_request, reason="weather", actor=None, now=london("2026-06-08 15:00"))
    operations.run_housekeeping(now=london("2026-07-01"))
    assert not five_day_request.events.filter(move=Move.BREACH).exists()


def test_a_deferral_after_the_due_date_does_not_undo_the_breach(five_day_request):
    operations.defer_request(order=five_day_request, reason="weather", actor=None, now=london("2026-06-09"))
    operations.run_housekeeping(now=london("2026-06-15"))
    assert list(WorkOrder.objects.overdue(date(2026, 6, 15))) == [five_day_request]


@pytest.mark.parametrize(
    "runs",
    [
        ["2022-10-26 00:05", "2022-10-30 00:30+00:00", "2022-10-30 01:30+00:00", "2022-10-31 00:05"],
        ["2022-10-26 00:05", "2022-10-26 00:05", "2022-11-02 00:05"],
    ],
)
def test_each_warning_and_breach_is_flagged_once_though_runs_are_doubled_or_skipped(
    affinity_year, metered_point, desk_user, runs
):
    order = accepted(metered_point, "survey", now=london("2022-09-28 09:00"))
    operations.assign_request(order=order, assignee=desk_user, actor=None, now=order.submitted_at)
    assert order.due_on == date(2022, 10, 28)

    for run in runs:
        operations.run_housekeeping(now=london(run))
    run_jobs()

    assert [event.move for event in order.events.filter(actor=None, internal=True)][1:] == [Move.WARN, Move.BREACH]
    assert [each.subject for each in mail.outbox] == [f"{order}: Due soon", f"{order}: Service level missed"]


def test_a_completed_request_closes_itself_after_15_business_days(priced_request):
    for day, state in (("2022-07-04", State.COMPLETED), ("2022-07-05", State.CLOSED)):
        operations.run_housekeeping(now=london(day))
        priced_request.refresh_from_db()
        assert priced_request.state == state


def test_a_day_that_an_admin_adds_moves_due_dates_until_it_is_removed(submitted_request, wholesaler_admin):
    client = client_for(wholesaler_admin)
    client.post("/business-days/", {"day": "2022-06-20", "name": "Depot move"})
    assert due_on(submitted_request) == date(2022, 7, 11)
    assert b"already not a business day" in client.post("/business-days/", {"day": "2022-06-20", "name": "x"}).content

    client.post(f"/business-days/{NonWorkingDay.objects.get().pk}/remove/")
    assert due_on(submitted_request) == date(2022, 7, 8)


def test_a_reopened_request_cannot_be_closed_until_it_is_completed_again(priced_request, retailer_user):
    now = priced_request.updated_at
    operations.reopen_request(order=priced_request, text="It leaks", actor=retailer_user, now=now)
    with pytest.raises(ConflictError, match="is at “Reopened”"):
        operations.close_request(order=priced_request, actor=retailer_user, now=now)
    assert operations.run_housekeeping(now=london("2022-12-01 00:05"))["closed"] == 0


def test_a_late_request_stays_late_though_it_is_reopened_and_completed_promptly(five_day_request):
    order = complete(five_day_request, now=london("2026-06-09 09:00"))
    operations.reopen_request(order=order, text="Look again", actor=None, now=order.updated_at)
    complete(order)
    assert (order.completed_on, order.due_on, order.on_time) == (date(2026, 6, 9), date(2026, 6, 16), False)


def defer_on_the_3rd(order, **terms):
    operations.defer_request(order=order, **{"reason": "weather", **terms}, actor=None, now=london("2026-06-03 11:00"))


@pytest.mark.parametrize(
    ("starts_on", "ends_on"), [(date(2026, 6, 1), date(2026, 6, 2)), (date(2026, 6, 3), date(2027, 6, 4))]
)
def test_a_deferral_starts_between_receipt_and_today_and_lasts_up_to_a_year(five_day_request, starts_on, ends_on):
    defer_on_the_3rd(five_day_request, starts_on=starts_on, ends_on=ends_on)
    assert list(five_day_request.deferrals.values_list("starts_on", "ends_on")) == [(starts_on, ends_on)]


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ({"starts_on": date(2026, 5, 31)}, "starts between 1 June 2026 and today"),
        ({"starts_on": date(2026, 6, 4)}, "starts between 1 June 2026 and today"),
        ({"ends_on": date(2026, 6, 3)}, "after the day it stops"),
        ({"ends_on": date(2027, 6, 5)}, "within a year"),
        ({"reason": "too busy"}, "Choose why"),
    ],
)
def test_a_deferral_outside_those_days_or_for_an_unlisted_reason_is_refused(five_day_request, terms, cause):
    with pytest.raises(RefusalError, match=cause):
        defer_on_the_3rd(five_day_request, **terms)
    assert not five_day_request.deferrals.exists()


def test_a_day_off_is_one_wholesalers_alone(wholesaler, other_wholesaler):
    monday = date(2022, 6, 20)
    operations.add_non_working_day(
        wholesaler=other_wholesaler, day=monday, name="Depot move", actor=None, now=london("2022-06-08")
    )
    assert calendar_for(wholesaler).is_business_day(monday)
    assert not calendar_for(other_wholesaler).is_business_day(monday)
