"""What the retailer is told is the same everywhere, and is what is billed. Figures are from Affinity's section 8."""

from datetime import date
from decimal import Decimal

import pytest
from django.core import mail
from django.urls import reverse
from django.utils.html import strip_tags

from charges.billing.books import check_books
from tests.fixtures.desk import text_of
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import api_for, client_for
from tests.fixtures.requests import B7_FACTS, NEW_METER, SUBMITTED, accepted, charged, complete, london, visit
from tests.fixtures.tariffs import publish_correction
from workorders import operations
from workorders.models import Visit, WorkOrder
from workorders.operations.estimating import estimate_after_migrating
from workorders.pricing.ranges import PriceRange

pytestmark = pytest.mark.usefixtures("june_2022")

AT_NIGHT = {**B7_FACTS, "out_of_hours": True}


def stored(order):
    order.refresh_from_db()
    return str(PriceRange.of(order))


def quote_and_accept(order):
    by = {"order": order, "actor": None, "now": SUBMITTED}
    operations.offer_quotation(scope="Dig", costs=[operations.Cost("Plant", Decimal(900))], **by)
    assert stored(order) == "£900.00"
    operations.accept_quotation(**by)


def test_a_b5_with_an_aborted_visit_has_one_range_everywhere(metered_point, retailer_user):
    api, client = api_for(retailer_user), client_for(retailer_user)
    first = api.post("/api/v1/estimates/", {"spid": metered_point.spid, "service": "B5", "facts": B7_FACTS}).json()
    order = accepted(metered_point, "B5", B7_FACTS, actor=retailer_user)
    assert (first["lowest_estimate"], first["estimate"]) == ("0.00", "198.00")
    assert (stored(order), order.estimate_basis) == ("£0.00 to £198.00", first["estimate_basis"])

    visit(order, "2022-06-08 10:00", status="aborted", fault="customer")
    run_jobs()
    pages = [strip_tags(client.get(url).text) for url in (reverse("workorders:queue"), order.get_absolute_url())]
    for text in (*pages, mail.outbox[-1].body):
        assert "£121.00 to £319.00" in text
    assert "£242.00 if the meter" in order.estimate_basis
    assert order.estimate_basis in mail.outbox[-1].body
    assert order.estimate_basis in text_of(client.get(reverse("workorders:export"), {"as": "csv"}))
    for part in ("", "estimate/"):
        said = api.get(f"/api/v1/requests/{order}/{part}").json()
        assert (said["lowest_estimate"], said["estimate"]) == ("121.00", "319.00")
        assert said["estimate_basis"] == order.estimate_basis


def test_the_estimate_follows_the_calendar_the_tariff_and_an_upgrade(affinity_year, wholesaler, metered_point):
    order, by = accepted(metered_point, "survey"), {"actor": None, "now": SUBMITTED}
    operations.book_visit(order=order, purpose="work", starts_at=london("2022-06-14 10:00"), time_requested=True, **by)
    assert stored(order) == "£121.00"
    operations.add_non_working_day(wholesaler=wholesaler, day=date(2022, 6, 14), name="Depot move", **by)
    assert stored(order) == "£234.00"
    publish_correction(affinity_year, {"7.01": "130"})
    run_jobs()
    assert stored(order) == "£243.00"

    WorkOrder.objects.update(estimate_pence=12100, lowest_estimate_pence=None, estimate_basis="")
    estimate_after_migrating(plan=[])
    assert stored(order) == "£243.00"


def test_an_aborted_visit_to_a_quoted_job_is_billed_as_the_retailer_was_told(metered_point):
    order = accepted(metered_point, "B7", AT_NIGHT)
    assert "cancelled late, adds £242.00." in order.estimate_basis
    quote_and_accept(order)
    assert "cancelled late, adds £242.00." in order.estimate_basis
    visit(order, "2022-06-09 19:00", status="aborted", fault="customer")
    assert stored(order) == "£1,142.00"
    assert [pence for _, pence in charged(complete(order))] == [24200, 90000]
    assert check_books() == []


def test_what_is_found_later_does_not_raise_the_price_of_an_aborted_visit(metered_point):
    order = accepted(metered_point, "B5", {**B7_FACTS, "fitting": "external_public"})
    assert "cancelled late, adds £121.00." in order.estimate_basis
    visit(order, "2022-06-09 10:00", status="aborted", fault="customer")
    assert charged(complete(order, {"finding": "customer_damage", **NEW_METER}))[0][1] == 12100


@pytest.mark.parametrize(
    ("facts", "surveyed", "pounds"),
    [
        (AT_NIGHT, "", 198 + 127),
        (B7_FACTS, "2022-06-09 10:00", 121 + 198),
        (AT_NIGHT, "2022-06-09 10:00", 121 + 198 + 127),
    ],
)
def test_work_with_no_visit_on_record_is_billed_as_it_was_estimated(metered_point, facts, surveyed, pounds):
    order = accepted(metered_point, "B7", facts)
    if surveyed:
        visit(order, surveyed, "survey")
    assert order.estimate_pence == pounds * 100
    assert complete(order, now=london("2022-06-10 20:00")).net_pence == pounds * 100
    assert check_books() == []


@pytest.mark.parametrize(("service", "facts", "found"), [("survey", {}, {}), ("B5", B7_FACTS, {"finding": "working"})])
def test_a_survey_that_left_nothing_to_do_is_the_visit_for_the_work(metered_point, service, facts, found):
    order = accepted(metered_point, service, {**facts, "out_of_hours": True})
    visit(order, "2022-06-09 10:00", "survey")
    assert complete(order, found, now=london("2022-06-13 10:00")).net_pence == 12100


def test_completing_again_on_a_later_day_does_not_make_the_survey_a_separate_one(metered_point):
    order = accepted(metered_point, "B7")
    visit(order, "2022-06-09 10:00", "survey")
    operations.reopen_request(order=complete(order), text="It drips", actor=None, now=london("2022-06-13 10:00"))
    assert stored(order) == "£198.00"
    assert complete(order, {}).net_pence == 19800


def test_requests_charged_before_these_rules_keep_their_prices(metered_point, monkeypatch):
    monkeypatch.setattr("workorders.operations.finishing.has_unrecorded_visit", lambda *_: False)
    assert complete(accepted(metered_point, "B7", AT_NIGHT)).net_pence == 19800
    quoted = accepted(metered_point, "survey")
    quote_and_accept(quoted)
    visit(quoted, "2022-06-09 10:00", status="aborted", fault="customer")
    Visit.objects.update(facts_when_lost=None)
    operations.adjust_price(order=quoted, kind="agreed", amount=Decimal(150), reason="Visit", actor=None, now=SUBMITTED)
    assert complete(quoted).net_pence == 90000 + 15000
    monkeypatch.undo()

    assert check_books() == []
