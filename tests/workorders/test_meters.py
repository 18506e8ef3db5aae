"""A request is bound to its meter, and takes its size and type from the register."""

from datetime import date

import pytest

from charges.supply import operations as supply
from portal.core.errors import ConflictError
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import api_for, client_for
from tests.fixtures.requests import ACCESS, B7_FACTS, accepted, complete, london
from tests.fixtures.supply import read_meter
from workorders import operations
from workorders.queries.meters import discrepancies_of

pytestmark = pytest.mark.usefixtures("affinity_year")

NOW = london("2022-06-10 09:00")
BY = {"actor": None, "now": NOW}
TYPED_AS_25 = {"meter_size_mm": 25, "meter_type": "inline"}
ACCURATE = {"finding": "accurate"}


def in_place(point):
    return list(point.meters.filter(removed_on=None).values_list("serial", "size_mm", "meter_type"))


@pytest.mark.parametrize(
    ("right", "pence", "size"), [(None, 33900, 15), ("register", 33900, 15), ("request", 57200, 25)]
)
@pytest.mark.parametrize("is_late", [False, True])
def test_a_test_is_billed_by_the_registers_size_unless_the_desk_settles_otherwise(
    metered_point, right, pence, size, is_late
):
    order = accepted(metered_point, "B3", TYPED_AS_25)
    assert [(each.stated, each.registered) for each in discrepancies_of(order)] == [("25 mm", "15 mm")]
    steps = [
        lambda: right and operations.settle_discrepancy(order=order, right=right, **BY),
        lambda: complete(order, ACCURATE, now=NOW),
    ]
    for step in reversed(steps) if is_late else steps:
        step()
    assert (order.net_pence, metered_point.meters.get().size_mm) == (pence, size)
    assert bool(discrepancies_of(order)) == (right is None)


def test_an_open_request_follows_a_correction_of_its_meter(metered_point):
    order = accepted(metered_point, "B3", TYPED_AS_25)
    supply.correct_meter(meter=order.meter, size_mm=25, **BY)
    assert (complete(order, ACCURATE, now=NOW).net_pence, discrepancies_of(order)) == (57200, [])


def test_a_b7_gives_the_new_meter_its_size_and_type_and_a_later_request_takes_them(metered_point):
    order = accepted(metered_point, "B7", B7_FACTS | TYPED_AS_25)
    assert discrepancies_of(order) == []
    complete(order)
    assert in_place(metered_point) == [("NEW-001", 25, "inline")]
    assert complete(accepted(metered_point, "B3", {}, now=NOW), ACCURATE).net_pence == 57200


def test_the_second_job_on_a_meter_is_pointed_out_and_waits_to_be_pointed_at_the_new_one(metered_point, desk_user):
    repair, change = accepted(metered_point, "B5", B7_FACTS), accepted(metered_point, "B7")
    assert api_for(desk_user).get(f"/api/v1/requests/{change}/").data["meter"]["other_jobs"] == [repair.reference]

    complete(repair, {"finding": "faulty", "new_meter_serial": "M2"}, now=NOW)
    run_jobs(now=NOW)
    with pytest.raises(ConflictError, match="has been removed"):
        complete(change, now=NOW)
    assert change.stop_reason

    operations.choose_meter(order=change, serial="m2", **BY)
    assert change.stop_reason == ""
    complete(change, now=NOW)
    assert in_place(metered_point) == [("NEW-001", 15, "manifold")]


def test_a_test_made_before_the_meter_was_exchanged_can_be_completed_afterwards(metered_point):
    test = accepted(metered_point, "B3", {"meter_type": "inline"})
    complete(accepted(metered_point, "B7"), now=NOW)
    assert complete(test, ACCURATE, now=NOW, completed_on=date(2022, 6, 9)).net_pence == 33900


@pytest.mark.parametrize(
    ("answers", "left"),
    [
        ({}, ["0000001"]),
        ({"meter_tested": "in_place"}, ["0000001"]),
        ({"meter_tested": "taken_away"}, []),
        ({"meter_tested": "taken_away", "new_meter_serial": "M2"}, ["M2"]),
    ],
)
def test_a_meter_that_is_taken_away_for_testing_leaves_the_register(metered_point, answers, left):
    complete(accepted(metered_point, "B3", {"meter_type": "inline"}), ACCURATE | answers | {"closing_read": 12})
    assert [serial for serial, *_ in in_place(metered_point)] == left
    assert metered_point.meters.get(serial="0000001").reads.get().value == 12


def test_the_form_shows_the_meter_and_its_last_read_and_asks_what_is_wrong(metered_point, retailer_user, time_machine):
    time_machine.move_to(NOW)
    read_meter(metered_point, {"2022-06-01": 4321})
    client, path = client_for(retailer_user), f"/requests/new/{metered_point.spid}/B5/"
    assert all(words in client.get(path).text for words in ("Meter 0000001", "15 mm", "4,321"))
    assert "reported_fault" in client.post(path, B7_FACTS | ACCESS).context["form"].errors


@pytest.mark.parametrize("service", ["B3", "B7"])
def test_a_requests_facts_can_be_sent_to_the_price_route_as_they_are(metered_point, retailer_user, service):
    api, order = api_for(retailer_user), accepted(metered_point, service, B7_FACTS | TYPED_AS_25)
    facts = api.get(f"/api/v1/requests/{order}/").data["facts"] | (ACCURATE if service == "B3" else {})
    case = {"tariff": "affinity/2022-23", "service": service, "facts": facts}
    assert api.post("/api/v1/prices/", case, format="json").data["status"] == "priced"


def test_a_request_whose_meter_is_withdrawn_is_stopped_and_not_moved_to_the_old_one(metered_point):
    exchange = complete(accepted(metered_point, "B7"))
    later = accepted(metered_point, "B7", now=NOW)
    operations.undo_completion(order=exchange, text="It was another site", **BY)
    with pytest.raises(ConflictError, match="no longer on the register"):
        complete(later, now=NOW)
