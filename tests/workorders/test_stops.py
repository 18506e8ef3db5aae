"""A request is checked again whenever it moves, and whenever its supply point changes."""

import re
from datetime import date

import pytest
from django.core import mail

from charges.supply import operations as supply
from portal.core.errors import ConflictError, RefusalError
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import api_for, client_for
from tests.fixtures.requests import B1_FACTS, accepted, charged, complete, london, pdf_file, submit, visit
from tests.fixtures.supply import read_meter
from workorders import operations
from workorders.moves import Move

pytestmark = pytest.mark.usefixtures("affinity_year")

NOW = london("2022-06-10 09:00")
BY = {"actor": None, "now": NOW}
I1 = {"premises_use": "other", "notice_served_on": "2022-05-01", "meter_size_mm": 15, "pipe_size_mm": 15}


@pytest.fixture(autouse=True)
def today(time_machine):
    time_machine.move_to(NOW)


def disconnection(point, service="I1", raise_=accepted):
    return raise_(point, service, I1 if service == "I1" else {}, files=[pdf_file()])


def protect(point, is_protected=True):
    premises = {name: getattr(point.premises, name) for name in ("name", "address", "postcode")}
    supply.change_premises(supply_point=point, **premises, is_protected=is_protected, **BY)


def switch(point, retailer, day="2022-06-10"):
    supply.change_supply_point(supply_point=point, day=date.fromisoformat(day), retailer=retailer, **BY)


def settled(order):
    run_jobs(now=NOW)
    order.refresh_from_db()
    return order


def connections(point):
    return set(point.periods.values_list("connection", flat=True))


@pytest.mark.parametrize("service", ["I1", "I7"])
def test_premises_that_become_protected_are_not_disconnected_by_any_move(metered_point, service):
    new, in_hand = disconnection(metered_point, service, submit), disconnection(metered_point, service)
    protect(metered_point)
    for move in (
        lambda: operations.accept_request(order=new, **BY),
        lambda: operations.book_visit(order=in_hand, purpose="work", starts_at=london("2022-06-14 10:00"), **BY),
        lambda: complete(in_hand, now=NOW),
        lambda: complete(in_hand, now=NOW, update_supply_point=False),
    ):
        with pytest.raises(ConflictError, match=r"is stopped\. These premises are protected"):
            move()
    assert connections(metered_point) == {"connected"}


def test_a_stop_is_flagged_once_calls_off_the_visit_for_nothing_and_is_lifted_when_it_holds_again(metered_point):
    order = disconnection(metered_point)
    booked = operations.book_visit(order=order, purpose="work", starts_at=london("2022-06-10 14:00"), **BY)
    for _ in range(2):
        protect(metered_point)
        assert "Schedule 4A" in settled(order).stop_reason
    booked.refresh_from_db()
    assert (booked.status, booked.fault, order.events.filter(move=Move.STOP).count()) == ("cancelled", "nobody", 1)

    protect(metered_point, False)
    assert settled(order).stop_reason == ""


def test_giving_up_a_stopped_request_costs_the_retailer_nothing_however_late(metered_point, retailer_user):
    order = disconnection(metered_point)
    operations.book_visit(order=order, purpose="work", starts_at=london("2022-06-10 14:00"), **BY)
    protect(metered_point)
    operations.cancel_request(order=order, text="Protected", actor=retailer_user, now=NOW)
    assert (settled(order).net_pence, order.stop_reason) == (0, "")


@pytest.mark.parametrize("day", ["2022-06-09", "2022-06-10", "2022-06-20"])
@pytest.mark.parametrize("service", ["I1", "I5"])
def test_the_outgoing_retailers_disconnection_stops_at_a_switch(metered_point, other_retailer, service, day):
    order = disconnection(metered_point, service)
    switch(metered_point, other_retailer, day)
    with pytest.raises(ConflictError, match="changed retailer"):
        complete(order, now=NOW, completed_on=date(2022, 6, 8))
    assert connections(metered_point) == {"connected"}


def test_a_disconnection_made_before_the_switch_is_recorded_and_cannot_be_moved_after_it(metered_point, other_retailer):
    order = disconnection(metered_point)
    visit(order, "2022-06-09 10:00")
    switch(metered_point, other_retailer)
    assert charged(complete(order, now=NOW))
    with pytest.raises(ConflictError, match="another retailer's on 10 June"):
        operations.amend_completion(order=order, worked_at=london("2022-06-10 08:00"), text="Later", **BY)


def test_a_disconnection_that_a_backdated_switch_makes_wrong_is_flagged_until_it_is_undone(
    metered_point, other_retailer
):
    order = complete(disconnection(metered_point), now=NOW)
    switch(metered_point, other_retailer, "2022-06-09")
    assert "The supply is still off" in settled(order).stop_reason
    assert "should not stand" in next(each.body for each in mail.outbox if each.to == [other_retailer.email])

    operations.undo_completion(order=order, text="Restored", **BY)
    assert connections(metered_point) == {"connected"}
    assert "cannot go ahead" in order.stop_reason


def test_both_retailers_are_told_once_what_is_open_and_the_outgoing_one_pays(
    metered_point, retailer, other_retailer, other_retailer_user
):
    order = accepted(metered_point, "B7", particulars={"customer_name": "A tenant", "retailer_reference": "BR-9"})
    for _ in range(2):
        switch(metered_point, other_retailer)
        protect(metered_point)
        settled(order)
    told = {each.to[0]: each.body for each in mail.outbox}
    assert (len(mail.outbox), told.keys()) == (2, {retailer.email, other_retailer.email})
    assert other_retailer.name not in told[retailer.email]

    inherited = api_for(other_retailer_user).get(f"/api/v1/supply-points/{metered_point.spid}/inherited-requests/")
    page = client_for(other_retailer_user).get(metered_point.get_absolute_url())
    for shown in (told[other_retailer.email], inherited.content.decode(), page.content.decode()):
        assert order.reference in shown
        assert not any(secret in shown for secret in ("A tenant", "BR-9", retailer.name))
    assert complete(order, now=NOW).batch.retailer == retailer


@pytest.mark.parametrize("is_backdated", [False, True])
def test_the_outgoing_retailer_sees_no_read_or_meter_of_the_next_ones_days(
    metered_point, other_retailer, retailer_user, desk_user, is_backdated
):
    order = accepted(metered_point, "B7")
    steps = [
        lambda: switch(metered_point, other_retailer, "2022-06-09"),
        lambda: complete(order, {"new_meter_serial": "SECRET1", "closing_read": 777}, now=NOW),
    ]
    for step in reversed(steps) if is_backdated else steps:
        step()
    operations.amend_completion(order=order, facts={"new_meter_serial": "SECRET2"}, text="Mistyped", **BY)
    settled(order)

    def seen_by(user):
        paths = (f"/api/v1/requests/{order}/", f"/api/v1/requests/{order}/events/")
        answers = [*map(api_for(user).get, paths), client_for(user).get(order.get_absolute_url())]
        return [("SECRET" in text, bool(re.search(r'[">]777\b', text))) for text in (each.text for each in answers)]

    assert seen_by(retailer_user) == [(False, False)] * 3
    assert seen_by(desk_user) == [(True, True), (True, False), (True, True)]


def test_an_allowance_is_claimed_only_for_the_retailers_own_days(metered_point, other_retailer):
    read_meter(metered_point, {"2022-04-01": 0, "2022-05-01": 30, "2022-06-01": 461})
    leak = {
        "allowance_for": "leak",
        "leak_on": "wholesaler",
        "allowance_from": "2022-05-01",
        "allowance_to": "2022-05-31",
        "allowance_m3": 400,
    }
    order = accepted(metered_point, "H1", leak)
    switch(metered_point, other_retailer, "2022-05-31")
    assert "another retailer's" in settled(order).stop_reason
    with pytest.raises(RefusalError, match="another retailer's"):
        submit(metered_point, "H1", leak)


def test_an_installation_stops_once_the_register_has_a_meter_and_can_be_completed_without_it(unmeasured_point):
    order = accepted(unmeasured_point)
    supply.install_meter(supply_point=unmeasured_point, meter=supply.NewMeter(serial="M"), day=date(2022, 6, 9), **BY)
    with pytest.raises(ConflictError, match="already has a meter"):
        complete(order, now=NOW)
    assert charged(complete(order, now=NOW, update_supply_point=False))
    assert unmeasured_point.meters.count() == 1


def test_one_impractical_meter_earns_one_contribution_at_its_own_size(unmeasured_point):
    complete(accepted(unmeasured_point, "B1", B1_FACTS | {"meter_size_mm": 20}), {"finding": "impractical"})
    first = accepted(unmeasured_point, "H2", {"meter_size_mm": 40})
    with pytest.raises(RefusalError, match="already been claimed"):
        submit(unmeasured_point, "H2", {"meter_size_mm": 40})
    assert charged(complete(first)) == [("4.01", -5700)]


def test_a_visit_on_record_lets_a_disconnection_be_completed_after_a_switch_but_not_visited_again(
    metered_point, other_retailer
):
    visit(order := disconnection(metered_point), "2022-06-09 10:00")
    again = {"order": order, "purpose": "work", "starts_at": london("2022-06-22 10:00"), **BY}
    operations.book_visit(**again)
    switch(metered_point, other_retailer, "2022-06-15")
    assert not settled(order).visits.booked()
    with pytest.raises(ConflictError, match="no further visit"):
        operations.book_visit(**again)


def test_the_incoming_retailer_is_told_of_a_visit_that_is_booked_after_the_switch(metered_point, other_retailer):
    order = accepted(metered_point, "B7")
    switch(metered_point, other_retailer)
    operations.book_visit(order=settled(order), purpose="work", starts_at=london("2022-06-22 10:00"), **BY)
    settled(order)
    assert "22 June 2022 at 10:00" in [each.body for each in mail.outbox if each.to == [other_retailer.email]][-1]


def test_a_reconnection_does_not_undo_a_later_disconnection(metered_point):
    complete(accepted(metered_point, "I5"))
    stale = accepted(metered_point, "I11")
    complete(accepted(metered_point, "I11"), now=NOW)
    complete(accepted(metered_point, "I5", now=NOW))
    with pytest.raises(ConflictError, match="disconnected again"):
        complete(stale, now=NOW)


def test_a_change_of_tariff_that_would_start_after_a_switch_is_stopped(metered_point, other_retailer):
    order = accepted(metered_point, "H5", {"band": "3-50", "effective_on": "2022-07-01"})
    switch(metered_point, other_retailer, "2022-07-01")
    assert "start after the switch" in settled(order).stop_reason
    with pytest.raises(RefusalError, match="start after the switch"):
        complete(order, {"finding": "upheld"}, now=NOW)


def test_one_leak_is_allowed_for_once(metered_point):
    leak = {
        "allowance_for": "leak",
        "leak_on": "wholesaler",
        "allowance_from": "2022-05-01",
        "allowance_to": "2022-05-31",
        "allowance_m3": 9,
    }
    first, second = (accepted(metered_point, "H1", leak) for _ in range(2))
    complete(first, {"finding": "upheld"})
    with pytest.raises(RefusalError, match="already covers"):
        complete(second, {"finding": "upheld"})
    operations.amend_completion(order=first, facts={"allowance_m3": 18}, text="It was more", **BY)
    assert metered_point.adjustments.get().volume_m3 == -18
