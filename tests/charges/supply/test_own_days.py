"""Brook has the supply point until 16 June, and Weir from then. Neither is shown the other's use, reads or meters."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from charges.billing.documents.schedule import HEADER, schedule_rows
from charges.billing.queries.tracing import trace
from charges.supply import operations
from charges.supply.importers import Reads
from charges.supply.models import BandFinding, SupplyPoint
from charges.supply.operations import NewMeter
from charges.supply.queries import search
from tests.charges.supply.helpers import BY, june, upload
from tests.fixtures.billing import JULY, at, issue
from tests.fixtures.pages import words_of
from tests.fixtures.parties import api_for, client_for
from tests.fixtures.supply import make_supply_point, read_meter, run_month

pytestmark = pytest.mark.usefixtures("affinity_year")


def switch(point, retailer, day=date(2022, 6, 16)):
    operations.change_supply_point(supply_point=point, retailer=retailer, day=day, **BY)


def exchange(point, day, **reads):
    new = NewMeter(serial="LATER-77", size_mm=20, first_read=reads.pop("first_read", None))
    return operations.exchange_meter(meter=point.meters.get(), new_meter=new, day=day, **reads, **BY)


@pytest.mark.parametrize(
    ("value", "plain"), [(4000, "It is lower than the read before it."), (9000, "It means much more use than was")]
)
def test_a_held_reads_doubt_does_not_quote_the_retailer_before(
    metered_point, other_retailer_user, desk_user, value, plain
):
    read_meter(metered_point, {"2022-05-01": 4290, "2022-06-01": 4321})
    switch(metered_point, other_retailer_user.retailer)
    spid, client, api = metered_point.spid, client_for(other_retailer_user), api_for(other_retailer_user)
    typed = {"meter": metered_point.meters.get().pk, "day": "2022-07-01", "value": value}

    shown = [
        client.post(reverse("supply:add-read", args=[spid]), typed, follow=True).text,
        api.post("/api/v1/reads/", {"spid": spid, "date": "2022-07-02", "read": value}, format="json").text,
        api.get("/api/v1/reads/").text,
        str([*upload(Reads, f"spid,date,read\n{spid},2022-07-03,{value}", other_retailer_user).all_warnings()]),
    ]

    assert [(plain in text, "4,321" in text) for text in shown] == [(True, False)] * 4
    assert client_for(desk_user).get(reverse("supply:held-reads")).text.count("the read of 4,321") == 3


def test_each_retailer_sees_and_finds_only_its_own_meter(metered_point, retailer_user, other_retailer_user):
    read_meter(metered_point, {"2022-05-01": 100})
    exchange(metered_point, june(16), final_read=146, first_read=3)
    switch(metered_point, other_retailer_user.retailer)

    for user, own, other in ((retailer_user, "0000001", "LATER-77"), (other_retailer_user, "LATER-77", "0000001")):
        api, points = api_for(user), SupplyPoint.objects.visible_to(user)
        (meter,) = api.get(f"/api/v1/supply-points/{metered_point.spid}/").json()["meters"]
        assert (meter["serial"], meter["yearly_estimate_m3"]) == (own, None)
        assert {read["meter_serial"] for read in api.get("/api/v1/reads/").json()["results"]} == {own}
        assert [search(points, serial, user).count() for serial in (own, other)] == [1, 0]


def test_a_former_retailer_sees_its_meter_as_it_left_it(metered_point, retailer_user, other_retailer):
    switch(metered_point, other_retailer)
    operations.correct_meter(meter=(meter := metered_point.meters.get()), size_mm=40, day=june(20), **BY)
    operations.remove_meter(meter=meter, day=june(25), **BY)

    shown = api_for(retailer_user).get(f"/api/v1/meters/{meter.pk}/").json()
    page = words_of(client_for(retailer_user).get(metered_point.get_absolute_url()))

    assert (shown["size_mm"], shown["removed_on"]) == (15, None)
    assert ("15 mm" in page, "40 mm" in page, "Removed" in page) == (True, False, False)


def test_an_allowance_and_the_chart_show_only_a_retailers_own_share(
    metered_point, retailer_user, other_retailer_user, time_machine
):
    read_meter(metered_point, {"2022-06-01": 0, "2022-06-16": 150, "2022-07-01": 650})
    days = {"first_day": june(6), "last_day": june(20)}
    operations.grant_allowance(supply_point=metered_point, volume_m3=Decimal(45), reason="Flood", **days, **BY)
    switch(metered_point, other_retailer_user.retailer)
    time_machine.move_to("2022-07-01 09:00 +0000")

    for user, allowed, used, others in ((retailer_user, -30, "150", "500"), (other_retailer_user, -15, "500", "150")):
        page = client_for(user).get(metered_point.get_absolute_url())
        assert ([each.volume_m3 for each in page.context["adjustments"]], "Flood" in page.text) == ([allowed], False)
        assert (f"{used} m³" in page.text, f"{others} m³" in page.text) == (True, False)


def test_a_charge_that_a_backdated_switch_takes_back_shows_nothing_of_the_new_retailers(
    wholesaler, metered_point, retailer_user, other_retailer
):
    read_meter(metered_point, {"2022-05-01": 0, "2022-06-01": 31})
    run_month(wholesaler)
    issue(wholesaler, retailer_user.retailer, kind="primary")
    read_meter(exchange(metered_point, june(1), first_read=0), {"2022-07-01": 4321})
    days = {"first_day": june(1), "last_day": june(30)}
    operations.grant_allowance(supply_point=metered_point, volume_m3=Decimal(45), reason="Flood", **days, **BY)
    run_month(wholesaler)
    switch(metered_point, other_retailer, june(1))
    run_month(wholesaler)

    invoice = issue(wholesaler, retailer_user.retailer, kind="primary", month=JULY, now=at(2022, 8, 5))

    rows = [dict(zip(HEADER, row, strict=True)) for row in schedule_rows(invoice)]
    assert {row["meter"] or row["closing_read"] or row["adjustment_m3"] for row in rows} == {None}
    charges = [(line, each) for line in invoice.lines.all() for each in invoice.batches.first().charges.all()]
    assert {len(trace(line, retailer_user, charge=each).origin.evidence) for line, each in charges} == {0}


def test_a_band_finding_that_rests_on_another_retailers_use_is_for_the_wholesaler(
    wholesaler, retailer, other_retailer_user, desk_user
):
    weir, site = other_retailer_user.retailer, {"name": "The Works", "address": "1 Mill Lane"}
    own, switched, long_ago = (make_supply_point(wholesaler, party) for party in (weir, retailer, retailer))
    shared = [make_supply_point(wholesaler, party, **site) for party in (weir, retailer)]
    for point in (own, switched, long_ago, *shared):
        read_meter(point, {"2021-06-01": 0, "2022-06-01": 4000})
    switch(switched, weir, date(2021, 6, 2))
    switch(long_ago, weir, date(2021, 6, 1))

    operations.review_bands(wholesaler=wholesaler, today=june(1))

    assert BandFinding.objects.visible_to(desk_user).count() == 5
    assert {each.supply_point for each in BandFinding.objects.visible_to(other_retailer_user)} == {own, long_ago}


def test_a_switch_does_not_pass_on_the_reason_for_an_earlier_change(metered_point, other_retailer_user):
    operations.change_supply_point(supply_point=metered_point, day=june(1), is_vacant=True, reason="Bankrupt", **BY)
    switch(metered_point, other_retailer_user.retailer)

    (period,) = api_for(other_retailer_user).get(f"/api/v1/supply-points/{metered_point.spid}/").json()["history"]
    assert period["reason"] == ""
