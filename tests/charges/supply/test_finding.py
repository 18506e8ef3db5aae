import pytest

from charges.supply.models import SupplyPoint
from charges.supply.operations import NewMeter
from charges.supply.queries import search
from charges.supply.register import spids
from tests.fixtures.supply import UNMEASURED, make_supply_point

GARDEN, GARAGE, UNIT = "Riverside Garden Centre", "O’Neill's BP Garage", "Unit 39999"
CAFE = "Abbey Café"
FINDS = {
    "riverside centre": {GARDEN},
    "CENTRE  river": {GARDEN},
    "riverside garage": set(),
    "bp": {GARAGE},
    "o'neill": {GARAGE},
    "neill’s": {GARAGE},
    "O’Neill's": {GARAGE},
    "39999": {GARDEN, GARAGE, UNIT},
    "39999 unit": {UNIT},
    "399990002": {GARAGE},
    spids.make("399990001").lower(): {GARDEN},
    "zz": {GARDEN, GARAGE},
    "zz9 9": {GARDEN},
    "zz99zz": {GARDEN},
    "yy1": {UNIT},
    "%": set(),
    "abbey cafe": {CAFE},
    "gárden": {GARDEN},
    "ABBEY CAFE\u0301": {CAFE},
    "ty dwr": {CAFE},
    "TŶ DŴR": {CAFE},
    "oneills": {GARAGE},
    "high street": {GARDEN, GARAGE, UNIT},
    "2 High Street, Sampleton": {GARAGE},
    "2 ffordd": set(),
    "21 ffordd abbey": {CAFE},
    "pen y bont": {CAFE},
    "h19-043432": {CAFE},
    "43432": {CAFE},
    "h1": set(),
    " ": set(),
}


@pytest.fixture
def points(wholesaler, retailer):
    make_supply_point(wholesaler, retailer, UNMEASURED, name=GARDEN)
    make_supply_point(wholesaler, retailer, UNMEASURED, name=GARAGE, postcode="ZZ1 1AA")
    make_supply_point(wholesaler, retailer, UNMEASURED, name=UNIT, postcode="YY1 1AA", spid=spids.make("300000001"))
    site = {"name": CAFE, "address": "Tŷ Dŵr, 21 Ffordd Pen-y-bont", "postcode": "XX1 1AA"}
    make_supply_point(
        wholesaler, retailer, spid=spids.make("311111111"), meters=[NewMeter(serial="H19-043432")], **site
    )
    return SupplyPoint.objects.all()


@pytest.mark.parametrize("few", [0, 2000])
def test_a_supply_point_is_found_by_its_spid_postcode_name_address_or_meter(points, monkeypatch, few):
    monkeypatch.setattr("portal.core.searching.FEW", few)
    assert {text: {point.premises.name for point in search(points, text)} for text in FINDS} == FINDS


def test_a_search_keeps_to_the_supply_points_that_it_is_given(points, other_retailer_user):
    assert not search(points.visible_to(other_retailer_user), "39999")
