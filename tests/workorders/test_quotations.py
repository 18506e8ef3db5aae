from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from django.urls import reverse
from pypdf import PdfReader

from portal.core.errors import ConflictError
from tests.fixtures.parties import api_for, client_for
from tests.fixtures.requests import B1_FACTS, SUBMITTED, accepted, charged, complete, london, visit
from tests.fixtures.supply import make_supply_point
from tests.fixtures.tariffs import publish_shipped
from workorders import operations
from workorders.models import Pricing
from workorders.operations import Cost, Labour, StandardCharge
from workorders.states import State

LATER = london("2022-06-13 09:00")


def quote(order, cost="240.50", scope="Dig out the chamber"):
    return operations.offer_quotation(
        order=order,
        scope=scope,
        standard=[StandardCharge("2.02")],
        labour=[Labour("technician", Decimal(3), Decimal("1.5"))],
        costs=[Cost("Traffic management", Decimal(cost))],
        actor=None,
        now=SUBMITTED,
    )


def test_a_quotation_adds_the_standard_charge_labour_overtime_and_costs(accepted_request):
    quotation = quote(accepted_request)
    assert [line.amount_pence for line in quotation.lines.all()] == [11200, 17100, 12825, 24050]
    assert (quotation.net_pence, quotation.valid_until) == (65175, date(2022, 9, 8))


def test_a_size_that_the_schedule_does_not_list_waits_for_an_accepted_quotation(affinity_year, unmeasured_point):
    order = accepted(unmeasured_point, "B1", {**B1_FACTS, "meter_size_mm": 300})
    with pytest.raises(ConflictError, match="cannot start until"):
        visit(order, "2022-06-10 10:00")
    with pytest.raises(ConflictError, match="needs a quotation"):
        complete(order)


def test_the_accepted_revision_is_what_is_billed(accepted_request, retailer_user):
    order = accepted_request
    visit(order, "2022-06-08 14:00", "survey")
    quote(order)
    operations.decline_quotation(order=order, actor=retailer_user, now=LATER)
    with pytest.raises(ConflictError, match="needs a quotation"):
        complete(order)

    quote(order, cost="100")
    operations.accept_quotation(order=order, actor=retailer_user, now=LATER)
    visit(order, "2022-06-18 10:00", time_requested=True)
    assert complete(order).net_pence == 51125


def test_a_retailer_cannot_accept_a_figure_that_was_revised_while_it_was_reading(accepted_request, retailer_user):
    quote(accepted_request)
    seen = accepted_request.version
    quote(accepted_request, cost="9000")
    with pytest.raises(operations.StaleError, match="Quotation offered"):
        operations.accept_quotation(order=accepted_request, seen=seen, actor=retailer_user, now=LATER)


def test_a_quotation_expires_after_its_last_day(accepted_request, retailer_user):
    quotation = quote(accepted_request)
    assert operations.run_housekeeping(now=london("2022-09-08 23:00"))["expired"] == 0
    with pytest.raises(ConflictError, match="expired on 8 September"):
        operations.accept_quotation(order=accepted_request, actor=retailer_user, now=london("2022-09-09 00:01"))

    operations.run_housekeeping(now=london("2022-09-09 00:05"))
    quotation.refresh_from_db()
    assert (quotation.status, quotation.order.state, quotation.order.clock_stopped) == (
        "expired",
        State.ACCEPTED,
        False,
    )


def test_only_the_revision_on_offer_can_be_answered(accepted_request, retailer_user, june_2022):
    quote(accepted_request)
    quote(accepted_request, cost="900")
    for move in ("accept", "decline"):
        answer = api_for(retailer_user).post(f"/api/v1/requests/{accepted_request}/{move}-quotation/", {"revision": 1})
        assert (answer.status_code, "Read revision 2" in answer.text) == (409, True)

    client, url = client_for(retailer_user), reverse("workorders:accept-quotation", args=[accepted_request.reference])
    assert "read the quotation on offer" in client.post(url, {}).text
    assert 'name="revision" value="2"' in client.post(url, {"revision": 1}).text
    assert not accepted_request.quotations.filter(status="accepted")
    client.post(url, {"revision": 2})
    assert accepted_request.quotations.get(status="accepted").revision == 2


def test_an_aborted_visit_to_a_job_with_no_standard_price_waits_for_an_agreed_one(
    affinity_year, unmeasured_point, desk_user
):
    order = accepted(unmeasured_point, "B1", {**B1_FACTS, "meter_size_mm": 300})
    quote(order)
    operations.accept_quotation(order=order, actor=None, now=SUBMITTED)
    assert "adds a charge to be agreed" in order.estimate_basis
    visit(order, "2022-06-10 10:00", status="aborted", fault="customer")
    assert complete(order).pricing == Pricing.HELD
    assert "The visit of 10 June 2022 at 10:00 has no price" in order.hold_reason

    operations.adjust_price(order=order, kind="agreed", amount=Decimal(150), reason="Visit", actor=desk_user, now=LATER)
    assert order.net_pence == 65175 + 15000


def test_a_finding_that_waives_the_job_overrides_its_quotation(affinity_year, metered_point):
    order = accepted(metered_point, "B3", {"meter_type": "inline"})
    quote(order)
    operations.accept_quotation(order=order, actor=None, now=SUBMITTED)
    assert [pence for _, pence in charged(complete(order, {"finding": "faulty"}))] == [0]


def test_the_pdf_has_the_figures_and_keeps_peoples_text_as_text(accepted_request, retailer_user, other_retailer_user):
    url = f"/quotations/{quote(accepted_request, scope='Tŷ Łukasz #read(x) *dig*').pk}/pdf/"
    text = PdfReader(BytesIO(client_for(retailer_user).get(url).getvalue())).pages[0].extract_text()

    for expected in ("Tŷ Łukasz #read(x) *dig*", "£85.50", "£651.75", "£130.35", "£782.10"):
        assert expected in text
    assert client_for(other_retailer_user).get(url).status_code == 404


def test_a_fault_is_investigated_without_a_quotation_though_damage_would_need_one(affinity_year, retailer):
    point = make_supply_point(affinity_year.wholesaler, retailer, size_mm=300)
    order = accepted(point, "B5", {**B1_FACTS, "meter_size_mm": 300})
    visit(order, "2022-06-10 10:00")
    with pytest.raises(ConflictError, match="needs a quotation"):
        complete(order, {"finding": "customer_damage"})
    assert complete(order, {"finding": "working"}).net_pence == 12100


@pytest.mark.parametrize(("day", "pence"), [("2023-06-14", 90000), ("2023-09-14", 0)])
def test_bristol_drops_the_quotation_for_a_late_job_that_is_free_as_standard(db, retailer, day, pence):
    point = make_supply_point(publish_shipped("bristol/2023-24").wholesaler, retailer, {"metered-water": {"band": "G"}})
    by = {"actor": None, "now": london("2023-06-12 09:00")}
    order = accepted(point, "I5", {"permanent": True}, now=by["now"])
    operations.offer_quotation(order=order, scope="A deep dig", costs=[Cost("Digging", Decimal(900))], **by)
    operations.accept_quotation(order=order, **by)

    assert complete(order, now=london(f"{day} 12:00")).net_pence == pence


def test_a_quotation_can_be_accepted_until_the_end_of_its_last_day(accepted_request, retailer_user):
    assert quote(accepted_request).valid_until == date(2022, 9, 8)
    quotation = operations.accept_quotation(order=accepted_request, actor=retailer_user, now=london("2022-09-08 23:59"))
    assert quotation.status == "accepted"


def test_a_new_quotation_revises_the_one_that_stands_and_leaves_the_others_as_they_ended(accepted_request):
    order = accepted_request
    quote(order)
    operations.decline_quotation(order=order, actor=None, now=SUBMITTED)
    quote(order)
    operations.run_housekeeping(now=london("2022-09-09 00:05"))
    quote(order)
    operations.accept_quotation(order=order, actor=None, now=SUBMITTED)
    quote(order)
    quote(order)

    statuses = order.quotations.order_by("revision").values_list("status", flat=True)
    assert list(statuses) == ["declined", "expired", "revised", "revised", "offered"]
