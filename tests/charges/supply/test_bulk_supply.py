"""A new appointee's bulk supply, billed at the rates of the two documents' own worked examples."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from charges.supply import operations
from charges.supply.importers import SupplyPoints
from charges.supply.models import SupplyPoint
from charges.supply.operations import NewMeter
from charges.tariffs.models import Repricing
from charges.tariffs.operations import decide_rebilling
from charges.tariffs.queries import Span
from charges.tariffs.queries.unpriced import check_live_rows
from portal.accounts.models import Retailer
from portal.core.errors import RefusalError
from portal.files.importers import Parties
from tests.charges.supply.helpers import BY, errors, upload
from tests.charges.supply.market import charged
from tests.fixtures.billing import issue
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import client_for
from tests.fixtures.supply import LATER, make_supply_point, read_meter, run_month
from tests.fixtures.tariffs import publish_correction, publish_shipped, shipped_document

BULK, JUNE, JULY = "metered-bulk-supply", date(2018, 6, 1), date(2018, 7, 1)
(APPENDIX_A,) = (
    each.facts for each in shipped_document("affinity-nav/2018-19").examples if each.clause == "Appendix A"
)
BRISTOL_SITE = {
    "customers": [{"band": "F", "count": 1}, {"band": "G", "count": 10}, {"band": "household", "count": 89}]
}


@pytest.fixture
def appointee(db):
    upload(
        Parties, "kind,code,name,address,postcode,email\nappointee,isle,Isle Water,1 Quay,ZZ9 9ZZ,bills@isle.example"
    )
    return Retailer.objects.get(is_appointee=True)


@pytest.fixture
def appointee_year(wholesaler):
    return publish_shipped("affinity-nav/2018-19")


def site_of(wholesaler, customer, facts, month=JUNE, m3=10_000):
    meters = [NewMeter(serial="BULK", size_mm=150, digits=7)]
    point = make_supply_point(wholesaler, customer, {BULK: facts}, day=month, meters=meters)
    read_meter(point, {month: 0, month.replace(month=month.month + 1): m3})
    return point


def test_a_month_is_the_weighted_rate_on_the_bulk_meter_and_the_fixed_charges_by_the_day(
    wholesaler, appointee, appointee_year
):
    point = site_of(wholesaler, appointee, APPENDIX_A)
    run_month(wholesaler, JUNE)
    lines = charged(point, JUNE)
    assert lines.pop("bulk-rate") == 11145
    # £31,822.48 a year is £2,615.55 for 30 days. Each customer's charge is rounded by itself.
    assert abs(float(sum(lines.values())) - 2615.55) <= 0.02
    assert issue(wholesaler, appointee, kind="primary", month=JUNE).net_pence == 100 * (11145 + sum(lines.values()))


def test_a_wholesale_tariffs_own_bulk_rate_is_billed_and_follows_a_change_of_customers(bristol_year, appointee):
    month, wholesaler = date(2023, 6, 1), bristol_year.wholesaler
    point = site_of(wholesaler, appointee, BRISTOL_SITE, month, m3=3000)
    run_month(wholesaler, month)
    assert str(charged(point, month)["bulk-rate"]) == "3631.2"
    households = {"customers": [{"band": "household", "count": 100}]}
    operations.change_tariff(supply_point=point, day=date(2023, 6, 11), facts=households, **BY)
    assert charged(point, month)["bulk-rate"] == 1000 * Decimal("1.2104") + 2000 * Decimal("1.2682")


def test_a_correction_of_the_appointees_tariff_is_put_to_finance_and_rebilled(
    wholesaler, appointee, appointee_year, finance_user
):
    point = site_of(
        wholesaler, appointee, {"customers": [{"region": "central", "band": "household", "volume_m3": 1000}]}
    )
    run_month(wholesaler, JUNE)
    before = charged(point, JUNE)["bulk-rate"]
    used = {rate.ref: rate.amount * 2 for rate in appointee_year.rates.filter(unit="m³")}
    corrected = publish_correction(appointee_year, used)
    run_jobs()
    assert charged(point, JUNE)["bulk-rate"] == before
    decide_rebilling(
        repricing=Repricing.objects.get(tariff_year=corrected),
        decision="rebill",
        reason="",
        actor=finance_user,
        now=LATER,
    )
    assert abs(charged(point, JUNE)["bulk-rate"] - 2 * before) <= 1


def test_only_an_appointee_takes_a_bulk_supply(wholesaler, retailer, appointee, appointee_year):
    with pytest.raises(RefusalError, match="Only a new appointee takes a bulk supply"):
        site_of(wholesaler, retailer, APPENDIX_A)
    with pytest.raises(RefusalError, match="Customers"):
        site_of(wholesaler, appointee, {})
    point = site_of(wholesaler, appointee, APPENDIX_A)
    with pytest.raises(RefusalError, match="is a retailer"):
        operations.change_supply_point(supply_point=point, day=JULY, retailer=retailer, **BY)


def test_a_file_gives_the_meter_on_one_row_and_the_customers_on_others(wholesaler, appointee, appointee_year):
    site = f"9000000017W10,affinity,isle,2018-06-01,Isle Park,1 Quay,ZZ9 9ZZ,{BULK}"
    headings = "spid,wholesaler,retailer,from,premises,address,postcode,service,meter_serial,meter_size_mm,"
    headings += "on_site_assets,region,band,count,volume_m3"
    meter = f"{headings}\n{site},BULK,150,525000,,,,"
    assert "Give a row with no meter for each group of customers" in errors(upload(SupplyPoints, meter))[0]
    file = f"{meter}\n{site},,,,central,household,1000,105000"
    assert errors(upload(SupplyPoints, file)) == []
    customers = [{"band": "household", "count": "1000", "region": "central", "volume_m3": "105000"}]
    assert SupplyPoint.objects.get().periods.get().services == {
        BULK: {"customers": customers, "on_site_assets": "525000"}
    }
    assert upload(SupplyPoints, file).saved_count == 0


def test_the_desk_registers_a_site_and_changes_its_customers_by_pages(
    appointee, appointee_year, affinity_year, desk_user
):
    client, group = client_for(desk_user), {"region": "central", "band": "household", "count": "10", "volume_m3": "900"}
    site = {"service": BULK, **{f"customers-0-{name}": value for name, value in group.items()}}
    details = {
        "spid": "9000000017W10",
        "retailer": appointee.pk,
        "name": "Isle Park",
        "address": "1 Quay",
        "postcode": "ZZ9 9ZZ",
    }
    page = client.post(
        reverse("supply:register"),
        {**site, **details, "day": "2018-06-01", "serial": "B", "size_mm": "80"},
        follow=True,
    )
    assert "10 × Central, Household, 900 m³" in page.text
    url = reverse("supply:tariff", args=["9000000017W10"])
    assert 'value="900"' in client.get(url).text
    client.post(url, {**site, "customers-0-count": "12", "day": "2018-07-01", "reason": "More houses"})
    assert [period.services[BULK]["customers"][0]["count"] for period in SupplyPoint.objects.get().periods.all()] == [
        "10",
        "12",
    ]


def test_a_draft_for_appointees_that_could_not_price_a_live_site_is_stopped(
    wholesaler, appointee, appointee_year, affinity_year
):
    site_of(wholesaler, appointee, APPENDIX_A)
    document = shipped_document("affinity-nav/2018-19")
    without = document.model_copy(update={"services": document.services[:-1], "examples": []})
    (fault,) = check_live_rows(appointee_year, without, Span(JUNE, JULY, appointee_year)).errors
    assert "1 supply point would have no price" in fault.message
    days = Span(affinity_year.starts, affinity_year.ends, affinity_year)
    assert check_live_rows(affinity_year, shipped_document("affinity/2022-23"), days).warnings == []
