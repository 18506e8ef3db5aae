import io
from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone
from python_calamine import CalamineWorkbook

from tests.fixtures.desk import new_request, queries_made, text_of
from tests.fixtures.parties import client_for
from tests.fixtures.requests import SUBMITTED, london, visit
from workorders import operations
from workorders.models import WorkOrder
from workorders.operations import bulk
from workorders.states import State

pytestmark = pytest.mark.usefixtures("june_2022")


def listed(user, **filters):
    table = client_for(user).get(reverse("workorders:queue"), filters).context["table"]
    return [row.record.retailer_reference for row in table.paginated_rows]


@pytest.fixture
def work(wholesaler, retailer, other_retailer, desk_user):
    """With 22 business days each: due on 3 May, 9 June, and 8 July."""
    new_request(wholesaler, retailer, "late", now=london("2022-03-29 09:00"))
    new_request(wholesaler, other_retailer, "soon", now=london("2022-05-06 09:00"))
    by = {"actor": desk_user, "now": SUBMITTED}
    operations.accept_request(order=new_request(wholesaler, retailer, "taken"), **by)
    asked = operations.accept_request(order=new_request(wholesaler, retailer, "asked"), **by)
    operations.ask_for_information(order=asked, text="Which gate?", **by)
    operations.reject_request(order=new_request(wholesaler, retailer, "rejected"), reason="duplicate", **by)


def test_the_queue_is_filtered_by_its_address(work, desk_user):
    expected = [
        ({}, ["late", "soon", "taken", "asked"]),
        ({"show": ""}, ["rejected", "asked", "taken", "soon", "late"]),
        ({"show": "mine"}, ["taken", "asked"]),
        ({"show": "unassigned"}, ["late", "soon"]),
        ({"show": "due_soon"}, ["soon"]),
        ({"show": "overdue"}, ["late"]),
        ({"show": "waiting"}, ["asked"]),
        ({"show": "open", "sort": "-due_on", "state": "submitted"}, ["soon", "late"]),
        ({"retailer": "weir"}, ["soon"]),
        ({"service": "B7"}, []),
        ({"submitted_from": "2022-05-06", "submitted_to": "2022-05-06"}, ["soon"]),
        ({"submitted_from": "6 May 2022", "submitted_to": "06/05/2022"}, ["soon"]),
        ({"submitted_from": "0001-01-01", "submitted_to": "9999-12-31", "retailer": "weir"}, ["soon"]),
        ({"q": "TAKEN"}, ["taken"]),
        ({"submitted_from": "soon"}, []),
    ]
    assert [(filters, listed(desk_user, **filters)) for filters, _ in expected] == expected


def test_the_desks_home_counts_each_list(work, desk_user):
    stats = client_for(desk_user).get(reverse("workorders:home")).context["stats"]
    assert [stat["count"] for stat in stats] == ["2", "2", "0", "1", "1", "1", "0"]


def test_a_retailers_home_shows_only_what_needs_its_answer(work, retailer_user):
    page = client_for(retailer_user).get(reverse("workorders:home")).text
    assert {order.retailer_reference for order in WorkOrder.objects.all() if order.reference in page} == {
        "asked",
        "rejected",
    }


def test_accepting_in_bulk_passes_over_a_request_that_has_changed(wholesaler, retailer, desk_user):
    fresh, stale = new_request(wholesaler, retailer), new_request(wholesaler, retailer)
    ticked = [f"{order}:{order.version}" for order in (fresh, stale)]
    operations.reject_request(order=stale, reason="duplicate", actor=None, now=SUBMITTED)
    page = client_for(desk_user).post(reverse("workorders:bulk"), {"selected": ticked, "action": "accept"}, follow=True)
    assert "1 request was accepted" in page.text
    assert f"{stale} has changed since you opened it" in page.text
    assert [order.state for order in WorkOrder.objects.order_by("id")] == [State.ACCEPTED, State.REJECTED]


def test_an_error_in_one_request_of_a_bulk_action_is_named_and_the_rest_are_done(
    wholesaler, retailer, desk_user, monkeypatch
):
    orders = [new_request(wholesaler, retailer) for _ in range(3)]

    def accept_and_fail(*, order, **arguments):
        operations.accept_request(order=order, **arguments)
        if order == orders[1]:
            raise KeyError

    monkeypatch.setattr(bulk, "accept_request", accept_and_fail)
    ticked = [f"{order}:{order.version}" for order in orders]
    page = client_for(desk_user).post(reverse("workorders:bulk"), {"selected": ticked, "action": "accept"}, follow=True)

    assert "2 requests were accepted" in page.text
    assert f"{orders[1]}: An unexpected error" in page.text
    states = [order.state for order in WorkOrder.objects.order_by("id")]
    assert states == [State.ACCEPTED, State.SUBMITTED, State.ACCEPTED]


def test_assigning_in_bulk_returns_to_the_same_filters(submitted_request, desk_user):
    data = {"selected": f"{submitted_request}:1", "action": "assign", "assign_to": desk_user.pk}
    response = client_for(desk_user).post(f"{reverse('workorders:bulk')}?show=new", data)
    assert (response.url, WorkOrder.objects.get().assignee) == ("/requests/?show=new", desk_user)


def test_an_export_has_real_numbers_and_inert_text(wholesaler, retailer, desk_user):
    new_request(wholesaler, retailer, "=1+1")
    client, route = client_for(desk_user), reverse("workorders:export")
    assert ",'=1+1," in text_of(client.get(route))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(client.get(route, {"as": "xlsx"}).getvalue()))
    row = dict(zip(*workbook.get_sheet_by_index(0).to_python(), strict=True))
    assert (row["Retailer's reference"], row["Estimate"]) == ("=1+1", 112)


def test_visits_are_shown_on_their_london_day(accepted_request, desk_user):
    visit(accepted_request, "2022-06-10 00:30", "survey")
    client = client_for(desk_user)
    assert "00:30 to" in client.get(reverse("workorders:visits"), {"day": "2022-06-10"}).text
    days = client.get(reverse("workorders:visits"), {"day": "2022-06-09"}).context["days"]
    assert [count for _, count in days] == [0, 0, 0, 0, 1, 0, 0]


@pytest.mark.parametrize("who", ["desk_user", "retailer_user"])
def test_lists_make_the_same_queries_however_many_rows_they_have(request, who, wholesaler, retailer, desk_user):
    pages = ["/home/", "/requests/", "/requests/?q=premises", "/search/?q=ZZ9", "/queue/export/", "/visits/"]
    routes = [*pages, "/performance/", "/api/v1/requests/", "/api/v1/visits/", "/uploads/"]
    client, counts = client_for(request.getfixturevalue(who)), []
    for _ in range(2):
        for _ in range(2):
            order = operations.accept_request(order=new_request(wholesaler, retailer), actor=desk_user, now=SUBMITTED)
            visit(order, timezone.now() - timedelta(minutes=30), "survey")
            new_request(wholesaler, retailer)
        counts.append({route: queries_made(client, route) for route in routes})
    assert counts[0] == counts[1]
