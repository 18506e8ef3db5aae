"""Expected figures are from the three tariff documents."""

from datetime import date

import pytest

from charges.billing.books import check_books
from portal.core.errors import ConflictError, RefusalError
from tests.fixtures.jobs import run_jobs
from tests.fixtures.requests import B7_FACTS, accepted, charged, complete, london, visit
from tests.fixtures.supply import make_supply_point
from tests.fixtures.tariffs import publish_copy_for
from workorders import operations
from workorders.queries.progress import visit_rules


@pytest.fixture
def survey(affinity_year, metered_point):
    """An hour's survey costs £121, £113 more out of hours, and £121 if it is aborted."""
    return accepted(metered_point, "survey", now=london("2022-05-30 09:00"))


def book(order, at, purpose="work"):
    return operations.book_visit(order=order, purpose=purpose, starts_at=london(at), actor=None, now=order.updated_at)


@pytest.mark.parametrize(
    ("at", "asked", "pence"),
    [
        ("2022-06-07 08:00", True, 12100),
        ("2022-06-07 07:59", True, 23400),
        ("2022-06-07 16:00", True, 23400),
        ("2022-06-04 10:00", True, 23400),
        ("2022-06-03 10:00", True, 23400),  # a bank holiday
        ("2022-06-04 10:00", False, 12100),
    ],
)
def test_a_visit_is_out_of_hours_only_outside_working_hours_at_the_retailers_request(survey, at, asked, pence):
    visit(survey, at, time_requested=asked)
    assert complete(survey).net_pence == pence


def test_a_day_that_becomes_a_holiday_and_then_does_not_reprices_its_visits(survey, wholesaler):
    visit(survey, "2022-06-07 10:00", time_requested=True)
    complete(survey)
    acting = {"actor": None, "now": london("2022-06-20")}

    added = operations.add_non_working_day(wholesaler=wholesaler, day=date(2022, 6, 7), name="Depot move", **acting)
    assert check_books() == []
    run_jobs()
    assert sum(pence for _, pence in charged(survey)) == 23400

    operations.remove_non_working_day(added=added, **acting)
    run_jobs()
    assert sum(pence for _, pence in charged(survey)) == 12100
    assert check_books() == []


def test_an_aborted_out_of_hours_visit_is_charged_twice_over_besides_the_job(survey):
    visit(survey, "2022-06-07 19:00", status="aborted", fault="customer", time_requested=True)
    visit(survey, "2022-06-09 10:00")
    assert [pence for _, pence in charged(complete(survey))] == [24200, 12100]


def test_a_survey_made_with_the_work_is_not_a_separate_one(accepted_request):
    visit(accepted_request, "2022-06-10 10:00", "survey")
    assert complete(accepted_request).net_pence == 11200


def test_a_survey_is_charged_at_its_own_visits_rate(accepted_request):
    visit(accepted_request, "2022-06-11 10:00", "survey", time_requested=True)
    visit(accepted_request, "2022-06-14 10:00")
    assert complete(accepted_request).net_pence == 12100 + 11300 + 11200


def test_visits_made_without_a_booking_can_be_given_on_completion(accepted_request):
    times = {"surveyed_at": london("2022-06-09 10:00"), "worked_at": london("2022-06-10 10:00")}
    assert complete(accepted_request, now=london("2022-06-13 10:00"), **times).net_pence == 23300


def test_nobody_can_tick_a_fact_that_follows_from_the_visits(accepted_request):
    with pytest.raises(RefusalError, match="follows from the record of visits"):
        complete(accepted_request, {"separate_survey": True})


@pytest.mark.parametrize(("notice_at", "pence"), [("2022-06-12 10:00", 12100), ("2022-06-12 10:01", 24200)])
def test_cancelling_with_under_24_hours_notice_is_charged_as_aborted(survey, retailer_user, notice_at, pence):
    book(survey, "2022-06-13 10:00")
    operations.cancel_visit(order=survey, fault="wholesaler", actor=retailer_user, now=london(notice_at))
    assert complete(survey).net_pence == pence


def test_thames_counts_notice_in_business_days(thames_year, retailer):
    point = make_supply_point(thames_year.wholesaler, retailer, {"metered-water": {"band": "0-20"}})
    order = accepted(point, "B7", B7_FACTS, now=london("2020-08-20 09:00"))
    after_the_bank_holiday = book(order, "2020-09-01 10:00")
    assert visit_rules(order).notice_deadline(after_the_bank_holiday) == london("2020-08-28 10:00")


@pytest.mark.parametrize(("day", "payment"), [("2025-07-01", -2000), ("2025-07-02", -5000)])
def test_a_visit_that_the_wholesaler_missed_is_free_and_earns_the_payment(affinity_year, metered_point, day, payment):
    publish_copy_for(affinity_year, date(2025, 7, 1))
    order = accepted(metered_point, "survey", now=london("2025-06-25 09:00"))
    visit(order, f"{day} 10:00", status="aborted", fault="wholesaler")
    assert [pence for _, pence in charged(complete(order))] == [12100, payment]


def test_a_visit_lost_to_the_weather_costs_nobody(survey):
    visit(survey, "2022-06-07 10:00", status="aborted", fault="nobody")
    assert complete(survey).net_pence == 12100


@pytest.mark.parametrize(("completed", "is_waived"), [("2023-07-03", False), ("2023-07-04", True)])
def test_bristol_waives_late_work_but_not_an_aborted_visit(bristol_year, retailer, completed, is_waived):
    point = make_supply_point(bristol_year.wholesaler, retailer, {"metered-water": {"band": "G"}})
    order = accepted(point, "I5", now=london("2023-06-01 09:00"))
    visit(order, "2023-06-06 10:00", status="aborted", fault="customer")
    assert complete(order, now=london(f"{completed} 15:00")).net_pence == 8100 + (0 if is_waived else 9200)


def test_a_request_cancelled_after_its_survey_pays_for_the_survey(accepted_request, retailer_user):
    visit(accepted_request, "2022-06-10 10:00", "survey")
    book(accepted_request, "2022-06-20 10:00")
    operations.cancel_request(order=accepted_request, text="Sold up", actor=retailer_user, now=london("2022-06-13"))
    run_jobs()
    assert charged(accepted_request) == [("7.01", 12100)]


def test_a_request_that_the_wholesaler_cancels_pays_nothing_for_its_survey(accepted_request, desk_user):
    visit(accepted_request, "2022-06-10 10:00", "survey")
    operations.cancel_request(order=accepted_request, text="Our error", actor=desk_user, now=london("2022-06-13"))
    run_jobs()
    accepted_request.refresh_from_db()
    assert (accepted_request.net_pence, accepted_request.batch) == (0, None)


def test_a_request_cannot_be_cancelled_once_the_work_is_done(survey, retailer_user):
    visit(survey, "2022-06-07 10:00")
    with pytest.raises(ConflictError, match="work has been done"):
        operations.cancel_request(order=survey, text="No thanks", actor=retailer_user, now=london("2022-06-08"))


def test_correcting_whose_fault_a_visit_was_reprices_the_order(survey, desk_user):
    aborted = visit(survey, "2022-06-07 10:00", status="aborted", fault="customer")
    assert complete(survey).net_pence == 24200
    correction = {"status": "aborted", "fault": "wholesaler", "text": "Our van broke down"}
    operations.correct_visit(order=survey, visit=aborted, actor=desk_user, now=london("2022-06-20"), **correction)
    assert survey.net_pence == 12100 - 2000


def test_a_visit_cannot_be_recorded_or_passed_over_before_its_day(survey):
    book(survey, "2022-06-13 10:00")
    with pytest.raises(ConflictError, match="not until 13 June"):
        operations.record_visit(order=survey, status="made", actor=None, now=london("2022-06-12 23:00"))
    with pytest.raises(ConflictError, match="Cancel it first"):
        complete(survey)
    with pytest.raises(ConflictError, match="already booked"):
        book(survey, "2022-06-14 10:00")


def test_work_that_the_tariff_refuses_out_of_hours_cannot_be_booked_then(affinity_year, metered_point):
    order = accepted(metered_point, "meter-read", {"meters": 1})
    with pytest.raises(RefusalError, match="only in working hours"):
        visit(order, "2022-06-11 10:00", time_requested=True)


@pytest.mark.parametrize("fault", ["", "the dog"])
@pytest.mark.parametrize(
    ("end", "result"), [(operations.record_visit, {"status": "aborted"}), (operations.cancel_visit, {})]
)
def test_a_visit_that_is_not_made_stays_booked_until_the_desk_says_whose_fault_it_was(survey, end, result, fault):
    book(survey, "2022-06-07 10:00")
    with pytest.raises(RefusalError, match="whose fault"):
        end(order=survey, **result, fault=fault, actor=None, now=london("2022-06-07 11:00"))
    assert survey.visits.get().status == "booked"


def test_a_visit_that_was_made_is_nobodys_fault(survey):
    assert visit(survey, "2022-06-07 10:00", fault="customer").fault == ""
