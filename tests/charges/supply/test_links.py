"""Pairs, sub-meters and a meter's terms, as charged and as corrected."""

from decimal import Decimal

import pytest
from django.urls import reverse

from charges.approvals.operations import approve
from charges.billing.models import Charge
from charges.supply import operations
from charges.supply.charge_source import PrimaryCharges
from charges.supply.models import Hold, MeterPeriod
from charges.supply.operations import NewMeter
from charges.supply.queries import what_if, yearly_volume
from portal.accounts.models import AuditEntry
from portal.core.errors import ConflictError, RefusalError
from tests.charges.supply.helpers import BY, june
from tests.charges.supply.market import JULY, charged, publish_round_prices, sewerage_point, water_point
from tests.charges.supply.test_schedule import cells, volumes
from tests.fixtures.billing import issue
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import api_for, client_for
from tests.fixtures.supply import JUNE, LATER, read_meter, run_month


@pytest.fixture(autouse=True)
def round_prices(wholesaler):
    return publish_round_prices(wholesaler)


def set_terms(point, day=None, actor=None, **terms):
    meter = point.meters.order_by("pk").first()
    return operations.change_meter_terms(meter=meter, day=day, actor=actor, now=LATER, **terms)


def exchange(point, day, final_read, **new):
    new_meter = NewMeter(**{"serial": "NEW", "digits": 5, "first_read": 0, **new})
    old = point.meters.filter(removed_on=None).earliest("pk")
    return operations.exchange_meter(meter=old, new_meter=new_meter, day=day, final_read=final_read, **BY)


def test_sewerage_is_charged_on_what_the_paired_meter_returns_and_at_its_sewerage_size(
    wholesaler, retailer, other_retailer
):
    water = water_point(wholesaler, retailer, 100, meter={"return_percent": Decimal(95), "sewerage_size_mm": 40})
    sewerage = sewerage_point(wholesaler, other_retailer, water)
    run_month(wholesaler)
    assert charged(water) == {"small": 30, "water": 100}
    assert charged(sewerage) == {"big": 300, "foul": 190}
    (row,) = volumes(issue(wholesaler, other_retailer, kind="primary"))
    assert cells(row, "meter", "closing_read", "return_to_sewer_percent", "quantity") == ("W", 100, "95", 95)
    assert (yearly_volume(sewerage, JULY), what_if(sewerage, day=JULY, yearly_m3=Decimal(1000)).before.net) == (
        1217,
        5550,
    )


def test_a_corrected_read_recharges_another_wholesalers_sewerage(wholesaler, other_wholesaler, retailer):
    publish_round_prices(other_wholesaler)
    water = water_point(wholesaler, retailer, 100)
    sewerage = sewerage_point(other_wholesaler, retailer, water)
    run_month(other_wholesaler)
    read_meter(water, {JULY: 60})
    assert charged(sewerage)["foul"] == 120


def test_a_late_read_of_the_paired_meter_waits_for_the_next_run_and_the_books_say_why(wholesaler, retailer):
    water = water_point(wholesaler, retailer, meter={"yearly_estimate_m3": 365})
    sewerage = sewerage_point(wholesaler, retailer, water)
    run_month(wholesaler)
    read_meter(water, {JUNE: 0, JULY: 90})
    assert charged(sewerage)["foul"] == 60
    run_month(wholesaler)
    assert charged(sewerage)["foul"] == 180


def test_a_pairing_that_is_ended_leaves_the_month_held_until_it_is_restored(wholesaler, retailer):
    water = water_point(wholesaler, retailer, 30)
    sewerage = sewerage_point(wholesaler, retailer, water)
    operations.change_supply_point(supply_point=sewerage, day=june(11), paired_spid="", **BY)
    run_month(wholesaler)
    assert "had no meter on 11 June 2022" in Hold.objects.get().reason
    operations.change_supply_point(supply_point=sewerage, day=june(11), paired_spid=water.spid.lower(), **BY)
    assert (charged(sewerage)["foul"], sewerage.periods.count()) == (60, 1)


def test_a_vacant_water_points_meter_is_not_estimated_for_sewerage_unless_use_is_known(wholesaler, retailer):
    water = water_point(wholesaler, retailer, meter={"yearly_estimate_m3": 365})
    sewerage = sewerage_point(wholesaler, retailer, water)
    run_month(wholesaler)
    operations.change_supply_point(supply_point=water, day=june(21), is_vacant=True, **BY)
    assert charged(sewerage)["foul"] == 40
    operations.change_supply_point(supply_point=sewerage, day=june(21), is_vacant=True, **BY)
    operations.change_tariff(supply_point=sewerage, day=june(21), facts={"in_use_while_vacant": True}, **BY)
    assert (charged(water)["water"], charged(sewerage)["foul"]) == (20, 60)


def test_a_person_pairs_with_another_wholesalers_supply_point_only_at_the_same_postcode(
    wholesaler, other_wholesaler, retailer, desk_user
):
    publish_round_prices(other_wholesaler)
    near, far = (water_point(other_wholesaler, retailer, postcode=postcode) for postcode in ("ZZ9 9ZZ", "ZZ1 1ZZ"))
    sewerage = sewerage_point(wholesaler, retailer, near, paired_spid="")
    by_desk = {"supply_point": sewerage, "day": JUNE, "actor": desk_user, "now": LATER}
    with pytest.raises(RefusalError, match=f"There is no supply point {far.spid}, of your own or"):
        operations.change_supply_point(paired_spid=far.spid, **by_desk)
    with pytest.raises(RefusalError, match="paired with itself"):
        operations.change_supply_point(paired_spid=sewerage.spid, **by_desk)
    with pytest.raises(RefusalError, match="Give it on the sewerage SPID"):
        operations.change_supply_point(supply_point=near, day=JUNE, paired_spid=sewerage.spid, **BY)
    assert operations.change_supply_point(paired_spid=near.spid, **by_desk)


def test_the_sewerage_desk_sets_only_the_sewerage_terms_of_another_wholesalers_meter(
    wholesaler, other_wholesaler, retailer, desk_user
):
    publish_round_prices(other_wholesaler)
    water, stranger = water_point(other_wholesaler, retailer, 100), water_point(other_wholesaler, retailer)
    sewerage, client = sewerage_point(wholesaler, retailer, water), client_for(desk_user)
    url = reverse("supply:meter-terms", args=[sewerage.spid, water.meters.get().pk])
    assert client.post(url, {"return_to_sewer_percent": "90%", "water_size_mm": "0"}).url == sewerage.get_absolute_url()
    assert list(MeterPeriod.objects.values_list("return_percent", "water_size_mm")) == [(90, None)]
    assert client.get(reverse("supply:meter-terms", args=[sewerage.spid, stranger.meters.get().pk])).status_code == 404
    page = client.get(sewerage.get_absolute_url()).text
    assert "90% returns to the sewer" in page
    assert water.get_absolute_url() not in page


def test_the_sewerage_retailer_sees_only_the_paired_reads_of_its_own_days(
    wholesaler, retailer, other_retailer, other_retailer_user
):
    water = water_point(wholesaler, retailer, 111)
    read_meter(water, {"2022-08-01": 222})
    sewerage = sewerage_point(wholesaler, other_retailer, water)
    operations.change_supply_point(supply_point=sewerage, day=JULY, retailer=retailer, **BY)
    (shown,) = client_for(other_retailer_user).get(sewerage.get_absolute_url()).context["meters"]
    assert (shown.last_read.value, shown.pair.url) == (111, "")


def test_a_sub_meter_comes_off_the_main_meter_and_its_sewerage_from_the_day_it_is_linked(
    wholesaler, retailer, other_retailer
):
    main, unit = water_point(wholesaler, retailer, 1000), water_point(wholesaler, other_retailer, 300)
    sewerage = sewerage_point(wholesaler, retailer, main)
    set_terms(main, return_percent=Decimal(50))
    run_month(wholesaler)
    set_terms(unit, june(11), main_spid=main.spid)
    assert (charged(main)["water"], charged(unit)["water"], charged(sewerage)["foul"]) == (800, 300, 800)
    read_meter(unit, {JULY: 600})
    assert (charged(main)["water"], charged(sewerage)["foul"]) == (600, 600)
    set_terms(unit, june(11), main_spid="")
    assert (charged(main)["water"], charged(sewerage)["foul"]) == (1000, 1000)
    assert not unit.meter_periods.exists()


def test_the_schedule_shows_what_sub_meters_took_off(wholesaler, retailer, other_retailer):
    main = water_point(wholesaler, retailer, 900)
    water_point(wholesaler, other_retailer, 300, meter={"main_spid": main.spid})
    run_month(wholesaler)
    winter, summer = volumes(issue(wholesaler, retailer, kind="primary"))
    assert cells(winter, "closing_read", "sub_meters_m3", "quantity") == (900, 200, 400)
    assert cells(summer, "closing_read", "sub_meters_m3", "quantity") == (900, 100, 200)


def test_a_sub_meter_registered_late_recharges_its_main_meter(wholesaler, retailer):
    main = water_point(wholesaler, retailer, 100)
    run_month(wholesaler)
    water_point(wholesaler, retailer, meter={"main_spid": main.spid, "yearly_estimate_m3": 365})
    assert charged(main)["water"] == 70


def test_a_link_outlives_the_exchange_of_either_meter(wholesaler, retailer):
    main = water_point(wholesaler, retailer, meter={"return_percent": Decimal(50)})
    read_meter(main, {JUNE: 0})
    other = NewMeter(serial="B", size_mm=15, yearly_estimate_m3=0)
    operations.fit_meter(supply_point=main, meter=other, day=JUNE, **BY)
    unit = water_point(wholesaler, retailer, meter={"main_spid": main.spid, "main_meter_serial": "W"})
    read_meter(unit, {JUNE: 0})
    read_meter(exchange(main, june(11), 100), {JULY: 200})
    read_meter(exchange(unit, june(21), 40), {JULY: 20})
    sewerage = sewerage_point(wholesaler, retailer, main)
    run_month(wholesaler)
    assert (charged(main)["water"], charged(sewerage)["foul"]) == (240, 240)


def test_a_sub_meter_with_nothing_to_go_by_holds_its_main_meters_month(wholesaler, retailer):
    main = water_point(wholesaler, retailer, 100)
    water_point(wholesaler, retailer, meter={"main_spid": main.spid})
    run_month(wholesaler)
    assert "Its sub-meter needs two reads" in main.holds.get().reason


def test_a_meter_cannot_be_its_own_sub_meter(wholesaler, retailer):
    top = water_point(wholesaler, retailer)
    middle = water_point(wholesaler, retailer, meter={"main_spid": top.spid})
    bottom = water_point(wholesaler, retailer, meter={"main_spid": middle.spid})
    with pytest.raises(RefusalError, match="would be its own sub-meter"):
        set_terms(top, main_spid=bottom.spid)
    with pytest.raises(ConflictError, match="is a sub-meter of meter W"):
        operations.withdraw_meter(meter=top.meters.get(), **BY)


def test_a_backdated_term_passes_through_an_exchange_and_stops_at_its_next_change(wholesaler, retailer):
    water = water_point(wholesaler, retailer)
    read_meter(water, {JUNE: 0})
    new = exchange(water, june(11), 100)
    read_meter(new, {JULY: 200})
    sewerage = sewerage_point(wholesaler, retailer, water)
    operations.change_meter_terms(meter=new, day=june(21), return_percent=Decimal(10), **BY)
    assert set_terms(water, june(6), return_percent=Decimal(50))
    assert not set_terms(water, june(6), return_percent=Decimal(50))
    run_month(wholesaler)
    assert charged(sewerage)["foul"] == 2 * (50 + 150 * Decimal("0.5") + 100 * Decimal("0.1"))


@pytest.mark.parametrize(("size", "kept"), [(None, (40, 0)), (20, (None, 0))])
def test_a_chargeable_size_goes_with_the_physical_one_unless_it_is_nothing(wholesaler, retailer, size, kept):
    water = water_point(wholesaler, retailer, meter={"water_size_mm": 40, "sewerage_size_mm": 0})
    new = exchange(water, june(11), None, size_mm=size)
    assert new.periods.values_list("water_size_mm", "sewerage_size_mm").get() == kept


def test_a_large_fall_at_a_dependent_supply_point_waits_for_a_second_person(
    wholesaler, retailer, desk_user, finance_user
):
    water = water_point(wholesaler, retailer, 9000)
    sewerage = sewerage_point(wholesaler, retailer, water)
    run_month(wholesaler)
    set_terms(water, actor=desk_user, return_percent=Decimal(0))
    assert charged(sewerage)["foul"] == 18000
    waiting = sewerage.unapproved_changes.get().approval
    approve(approval=waiting, actor=finance_user, now=LATER)
    assert "foul" not in charged(sewerage)


def test_terms_by_api(wholesaler, retailer, desk_user):
    main, unit = water_point(wholesaler, retailer), water_point(wholesaler, retailer)
    url, api = reverse("api:meter-terms", args=[unit.meters.get().pk]), api_for(desk_user)
    (terms,) = api.post(url, {"day": "2022-06-11", "main_spid": main.spid, "water_size_mm": 0}).json()["terms"]
    assert terms == {
        "starts": "2022-06-11",
        "last_day": None,
        "water_size_mm": 0,
        "sewerage_size_mm": None,
        "return_to_sewer_percent": None,
        "main_spid": main.spid,
        "main_meter_serial": "W",
    }
    assert api.post(url, {"return_to_sewer_percent": 101}).status_code == 400
    assert api.post(url, {"day": "2022-06-11", "main_spid": "", "water_size_mm": None}).json()["terms"] == []


def test_unmeasured_sewerage_is_pointed_out_once_its_pair_has_a_meter(wholesaler, retailer, desk_user):
    sewerage = sewerage_point(wholesaler, retailer, water_point(wholesaler, retailer))
    client, notice = client_for(desk_user), "has a meter, but this one is not charged by volume"
    assert notice not in client.get(sewerage.get_absolute_url()).text
    sewerage.periods.update(services={"unmeasured-wastewater": {}})
    assert notice in client.get(sewerage.get_absolute_url()).text


def test_two_supply_points_cannot_pay_for_sewerage_on_the_same_meter(wholesaler, retailer):
    water = water_point(wholesaler, retailer)
    first = sewerage_point(wholesaler, retailer, water)
    with pytest.raises(RefusalError, match=f"{first.spid} pays for metered wastewater on the meters of {water.spid}"):
        sewerage_point(wholesaler, retailer, water, spid="3999001003S12")
    with pytest.raises(RefusalError, match=r"from 11 June 2022\. It would be billed twice"):
        operations.change_tariff(supply_point=water, day=june(11), service="metered-wastewater", facts={}, **BY)
    operations.disconnect(supply_point=first, day=JULY, permanent=True, **BY)
    assert sewerage_point(wholesaler, retailer, water, spid="3999001003S12", day=JULY)


def test_an_effluent_meter_is_no_sub_meter(wholesaler, retailer):
    main = water_point(wholesaler, retailer)
    outfall = NewMeter(serial="TE", service="trade-effluent", main_spid=main.spid)
    with pytest.raises(RefusalError, match="measures what is discharged"):
        operations.fit_meter(supply_point=main, meter=outfall, day=JUNE, **BY)


def test_a_sub_meter_whose_main_meter_has_gone_asks_for_another(wholesaler, retailer, desk_user):
    main = water_point(wholesaler, retailer)
    unit, client = water_point(wholesaler, retailer, meter={"main_spid": main.spid}), client_for(desk_user)
    assert "no longer has a meter" not in client.get(unit.get_absolute_url()).text
    operations.remove_meter(meter=main.meters.get(), day=JULY, **BY)
    assert "no longer has a meter" in client.get(unit.get_absolute_url()).text


def test_a_fall_that_could_not_be_measured_is_put_to_finance_by_the_next_run(
    wholesaler, retailer, other_retailer, desk_user
):
    main, unit = water_point(wholesaler, retailer, 9000), water_point(wholesaler, other_retailer)
    run_month(wholesaler)
    set_terms(unit, actor=desk_user, main_spid=main.spid)
    run_jobs()
    read_meter(unit, {JUNE: 0, JULY: 8000})
    assert main.unapproved_changes.get().approval is None
    run_month(wholesaler)
    assert (charged(main)["water"], main.unapproved_changes.get().approval.effect_pence) == (9000, 960_000)
    tenures = PrimaryCharges().tenures(spids=[main.spid])
    assert [each.retailer_id for each in tenures[wholesaler.pk, main.spid]] == [retailer.pk]


def test_the_sewerage_side_sees_the_reads_the_return_and_the_other_wholesalers_change(
    wholesaler, other_wholesaler, retailer, desk_user
):
    publish_round_prices(other_wholesaler)
    water = water_point(other_wholesaler, retailer, 123)
    sewerage = sewerage_point(wholesaler, retailer, water)
    set_terms(water, return_percent=Decimal(95))
    run_month(wholesaler)
    page = client_for(desk_user).get(reverse("supply:reads", args=[sewerage.spid])).text
    assert ("123" in page, "Reject" in page) == (True, False)
    origin = PrimaryCharges().origin(charge=Charge.objects.get(spid=sewerage.spid, days=None), user=desk_user)
    assert ("Return to sewer", "95%") in origin.facts
    assert (
        "changed how meter W is charged"
        in AuditEntry.objects.get(wholesaler=wholesaler, action="supply.link_changed").summary
    )
