"""A value means the same on a page, in a file and in the API."""

import pytest
from django.urls import reverse

from charges.supply import operations, queries
from charges.supply.importers import SupplyPoints
from charges.supply.models import SupplyPoint
from portal.accounts.models import AuditEntry
from portal.files.importing import import_file
from tests.charges.supply.helpers import BY, june
from tests.fixtures.files import as_csv
from tests.fixtures.parties import api_for, client_for
from tests.fixtures.supply import LATER

pytestmark = pytest.mark.usefixtures("affinity_year")
SITE = {"spid": "3999 001003 w15", "address": "1 Road"}


def by_page(user, retailer, service, facts, postcode="zz99zz", size=None):
    data = {**SITE, "retailer": retailer.pk, "day": "01/04/2022", "name": "Café", "postcode": postcode}
    data |= {"service": service, **facts, **({"serial": "A", "size_mm": size} if size else {})}
    page = client_for(user).post(reverse("supply:register"), data)
    return page.text


def by_api(user, retailer, service, facts, postcode="zz99zz", size=None):
    data = {**SITE, "retailer": retailer.code, "day": "01/04/2022", "name": "Café", "postcode": postcode}
    data |= {"services": {service: facts}, "meters": [{"serial": "A", "size_mm": size}] if size else []}
    return api_for(user).post(reverse("api:supply-point-list"), data).text


def by_file(user, retailer, service, facts, postcode="zz99zz", size=None):
    row = {**SITE, "wholesaler": user.wholesaler.code, "retailer": retailer.code, "from": "01/04/2022"}
    row |= {"premises": "Café", "postcode": postcode, "service": service, **facts}
    row |= {"meter_serial": "A", "meter_size_mm": size} if size else {}
    sheet = import_file(importer=SupplyPoints(actor=user, now=LATER), content=as_csv([list(row), list(row.values())]))
    return " ".join(map(str, sheet.all_errors()))


every_way = pytest.mark.parametrize("register", [by_page, by_api, by_file])


@every_way
def test_a_size_may_have_its_unit_and_a_postcode_ten_characters(register, desk_user, retailer):
    register(desk_user, retailer, "metered-water", {"region": "central", "band": "0-3"}, "bfpo 12345", size="15mm")

    point = SupplyPoint.objects.get()
    assert (point.spid, point.premises.postcode, point.meters.get().size_mm) == ("3999001003W15", "BFPO 12345", 15)


@every_way
def test_a_fact_may_have_its_unit_and_thousands_marked(register, desk_user, retailer):
    register(desk_user, retailer, "unmeasured-water", {"region": "east", "rateable_value": "£2,234"})

    assert queries.facts_on(SupplyPoint.objects.get(), june(1))["rateable_value"] == "2234"


@every_way
@pytest.mark.parametrize(
    ("value", "postcode", "cause"),
    [("12,50", "ZZ9 9ZZ", "Use a point for decimals"), ("12", "BFPO 123456", "longer than 10 characters")],
)
def test_what_one_refuses_all_refuse_in_the_same_words(register, desk_user, retailer, value, postcode, cause):
    assert cause in register(
        desk_user, retailer, "unmeasured-water", {"region": "east", "rateable_value": value}, postcode
    )
    assert not SupplyPoint.objects.exists()


def test_every_write_is_replayed_for_its_key(desk_user, finance_user, retailer):
    def twice(route, *args, user=desk_user, **body):
        url = reverse(f"api:{route}", args=args)
        first, again = (api_for(user).post(url, body, headers={"Idempotency-Key": route}) for _ in "12")
        assert first.status_code < 300, first.text
        assert (again.status_code, again.json(), again["Idempotent-Replayed"]) == (
            first.status_code,
            first.json(),
            "true",
        )
        return first.json()

    site = {**SITE, "retailer": retailer.code, "name": "Café", "postcode": "ZZ9 9ZZ"}
    services = {"unmeasured-water": {"region": "east", "rateable_value": 100}}
    spid = twice("supply-point-list", **site, day="2022-04-01", services=services)["spid"]
    twice("supply-point-changes", spid, day="2022-04-10", reason="Empty", is_vacant=True)
    (old,) = twice("supply-point-meters", spid, day="2022-05-01", meter={"serial": "A"})["meters"]
    new = twice(
        "meter-exchange", old["id"], day="2022-05-02", new_meter={"serial": "B", "digits": 4, "first_read": 5000}
    )
    read = twice("read-list", spid=spid, date="2022-06-01", read=4990)
    twice("read-accept", read["id"])
    twice("read-reject", read["id"])
    twice("meter-remove", new["id"], day="2022-07-01")
    twice("run-list", user=finance_user, month="2022-06")


def test_the_audit_says_what_a_correction_changed(metered_point):
    operations.correct_meter(meter=metered_point.meters.get(), size_mm=20, digits=5, maker="Elm", **BY)

    summary = AuditEntry.objects.get(action="supply.meter_corrected").summary
    assert summary.endswith("maker from “” to “Elm”; size (mm) from “15” to “20”.")


def test_the_audit_has_the_old_and_new_band(metered_point):
    operations.change_tariff(
        supply_point=metered_point, day=june(1), service="metered-water", facts={"band": "3-50"}, **BY
    )

    summary = AuditEntry.objects.get(action="supply.changed").summary
    assert summary.endswith("tariff band of metered water from “0-3” to “3-50”.")


def test_the_api_finds_a_supply_point_however_its_spid_is_spaced(metered_point, desk_user):
    typed = f"{metered_point.spid[:4]} {metered_point.spid[4:].lower()}"
    assert api_for(desk_user).get(f"/api/v1/supply-points/{typed}/").data["spid"] == metered_point.spid
