"""A tariff in its own words, and what the register refuses in one."""

from decimal import Decimal

import pytest
from django.urls import reverse

from charges import engine
from charges.supply import operations, queries
from charges.supply.importers import SupplyPoints
from charges.supply.models import Hold, Period
from charges.supply.tariff_checks import check_tariff
from charges.tariffs.operations import load_tariff, publish_document, shipped_files
from charges.tariffs.queries import check_document
from portal.core.errors import RefusalError
from tests.charges.supply.helpers import BY, errors, june, net, upload
from tests.charges.supply.test_inputs import every_way
from tests.fixtures.parties import client_for
from tests.fixtures.supply import LATER, make_supply_point, read_meter, run_month

BY_VOLUME = "{charge: water, quantity: volume_m3}"
METER = [operations.NewMeter(serial="A")]


def tariff_file(wholesaler="fen", *, means="means: metered-water,", rule=BY_VOLUME, more=""):
    return f"""
code: fen
year: 2022-23
title: Fen
wholesaler: {wholesaler}
starts: 2022-04-01
ends: 2023-03-31
rates: [{{group: All, clause: "1", rows: [[water, Water, 2.00, {{unit: m³}}]]}}]
services: [{{code: potable, name: Drinking water, kind: supply, {means} rules: [{rule}]}}]
{more}""".encode()


def publish(wholesaler, **parts):
    return load_tariff(content=tariff_file(wholesaler.code, **parts), name="fen.yaml", now=LATER)


@every_way
@pytest.mark.parametrize("code", ["potable", "metered-water"])
def test_either_code_is_taken_and_the_volume_is_charged(register, code, wholesaler, desk_user, retailer):
    publish(wholesaler)

    register(desk_user, retailer, code, {}, size=15)
    period = Period.objects.get()
    read_meter(period.supply_point, {"2022-06-01": 0, "2022-07-01": 60})
    run_month(wholesaler)

    assert (period.services, net()) == ({"metered-water": {}}, Decimal("120.00"))
    for url in (reverse("supply:list"), period.supply_point.get_absolute_url(), reverse("supply:register")):
        assert "Drinking water" in client_for(desk_user).get(url).text


def test_one_service_cannot_be_taken_under_both_codes(wholesaler, retailer):
    publish(wholesaler)

    with pytest.raises(RefusalError, match="two ways at once"):
        make_supply_point(wholesaler, retailer, {"potable": {}, "metered-water": {}})


@pytest.fixture
def point_with_no_volume(wholesaler, retailer):
    """On a year that was published before a service priced by volume had to be metered."""
    publish_document(document=engine.read_yaml(tariff_file(wholesaler.code, means="")), summary="Loaded", now=LATER)
    point = make_supply_point(wholesaler, retailer, {"potable": {}}, meters=METER)
    read_meter(point, {"2022-06-01": 0, "2022-07-01": 60})
    return point


def test_a_year_that_never_gives_a_volume_holds_the_supply_point_until_it_is_corrected(
    wholesaler, point_with_no_volume
):
    run_month(wholesaler)

    assert net() == 0
    assert "does not say that it is metered" in Hold.objects.get().reason
    assert queries.what_if(point_with_no_volume, day=june(30)).before.net is None

    publish(wholesaler)

    assert (run_month(wholesaler).held, net()) == (0, Decimal("120.00"))


def test_a_service_stored_under_its_own_code_is_not_added_again(wholesaler, retailer, point_with_no_volume):
    publish(wholesaler)
    point = point_with_no_volume
    headings = "spid,wholesaler,retailer,from,premises,address,postcode,service"
    row = f"{point.spid},{wholesaler.code},{retailer.code},2022-06-21,Mill,1 Road,ZZ9 9ZZ,metered-water"

    assert errors(upload(SupplyPoints, f"{headings}\n{row}")) == []
    operations.change_tariff(supply_point=point, day=june(11), service="potable", facts={}, **BY)
    run_month(wholesaler)

    assert ([len(period.services) for period in point.periods.all()], net()) == ([1, 1], Decimal("120.00"))


def band(value="big", more=""):
    return f"bands: [{{value: {value}, label: Big, services: [potable], from_m3: 0, {more}}}]"


def when(test):
    return f"{{when: {{{test}}}, free: Exempt, stop: yes}}, {BY_VOLUME}"


@pytest.mark.parametrize(
    ("parts", "place", "cause"),
    [
        ({"rule": when("from: given")}, "Service potable", "neither the register nor the run"),
        ({"rule": when("protected_premises: yes")}, "Service potable", "neither the register nor the run"),
        ({"rule": when("reason: yes"), "more": "facts: [{name: reason, label: Has one}]"}, "Service potable", "Rename"),
        (
            {"rule": when("canteen: yes"), "more": "facts: [{name: canteen, label: Canteen, default: yes}]"},
            "Service potable",
            "cannot store its “no”",
        ),
        ({"more": band("b" * 61)}, f"Band {'b' * 61}", "more than 60 characters"),
        ({"more": band(more="when: {meter_size_mm: over 25}")}, "Band big", "not known when a band is chosen"),
        ({"more": band(more="when: {status: vacant}")}, "Band big", "not known when a band is chosen"),
    ],
)
def test_what_the_register_would_misread_is_a_fault(parts, place, cause):
    (fault,) = check_document(engine.read_yaml(tariff_file(**parts))).errors

    assert (fault.place, cause in fault.message) == (place, True)


@pytest.mark.parametrize("path", shipped_files(), ids=lambda path: path.stem)
def test_the_register_has_nothing_against_a_shipped_tariff(path):
    assert list(check_tariff(engine.compile_tariff(engine.read_yaml(path.read_bytes())))) == []
