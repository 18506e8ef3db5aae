from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils.html import strip_tags

from charges.supply import operations, queries
from charges.supply.importers import SettlementFigures
from charges.supply.models import Run, SupplyPoint
from tests.charges.supply.helpers import BY, june, upload, volume
from tests.fixtures.billing import csv_rows
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import api_for, client_for
from tests.fixtures.supply import make_supply_point, read_meter, run_month

pytestmark = pytest.mark.usefixtures("affinity_year")
FROM_THE_11TH = {"day": "2022-06-11", "reason": "A letter came"}


def get(user, route, *args, **query):
    return client_for(user).get(reverse(f"supply:{route}", args=args), query)


def post(user, route, *args, **data):
    return client_for(user).post(reverse(f"supply:{route}", args=args), data, follow=True)


@pytest.mark.parametrize("words", ["39999", "zz99zz", "ZZ9", "café"])
def test_a_retailer_finds_its_own_supply_points_and_no_others(
    retailer_user, metered_point, other_retailers_point, words
):
    page = get(retailer_user, "list", q=words).text

    assert metered_point.spid in page
    assert other_retailers_point.spid not in page
    assert "Weir" not in page


def test_the_list_is_filtered_by_how_things_stand_today(desk_user, metered_point, unmeasured_point):
    operations.change_supply_point(supply_point=metered_point, day=june(1), is_vacant=True, **BY)

    for query, found in (({"status": "vacant"}, metered_point), ({"service": "unmeasured-water"}, unmeasured_point)):
        assert [row.record for row in get(desk_user, "list", **query).context["table"].paginated_rows] == [found]


def test_a_former_retailer_sees_nothing_of_its_successors_days(
    wholesaler, metered_point, retailer_user, other_retailer
):
    read_meter(metered_point, {"2022-06-01": 0, "2022-06-11": 10, "2022-07-01": 777})
    assert "Raise a request" in get(retailer_user, "detail", metered_point.spid).text
    operations.change_supply_point(supply_point=metered_point, day=june(11), retailer=other_retailer, **BY)
    run_month(wholesaler)

    pages = "".join(get(retailer_user, tab, metered_point.spid).text for tab in ("detail", "reads", "charges"))

    words = strip_tags(pages)
    assert "£10.42" in words
    assert [secret for secret in ("Weir", "777", "767", "Raise a request") if secret in words] == []
    assert "Jun 22: 10 m³" in pages


def test_staff_add_a_supply_point_and_are_asked_only_what_its_tariff_needs(desk_user, retailer):
    asked = get(desk_user, "register", service="unmeasured-water", region="east").context["form"].fields
    assert "rateable_value" in asked
    assert not {"area", "band", "serial"} & asked.keys()
    site = {"spid": "3999001003W16", "retailer": retailer.pk, "day": "2022-04-01", "name": "Café", "address": "1 Road"}
    details = {
        **site,
        "postcode": "zz99zz",
        "service": "metered-water",
        "region": "east",
        "serial": "007",
        "size_mm": 15,
    }

    assert "band" in post(desk_user, "register", **details).context["form"].errors
    page = post(desk_user, "register", **details, band="3-5", first_read="1,200")

    assert "may have been mistyped" in page.text
    point = SupplyPoint.objects.get()
    assert (queries.facts_on(point, june(1))["band"], point.meters.get().reads.get().value) == ("3-5", 1200)


def test_staff_switch_the_retailer_and_change_the_occupancy_and_tariff(desk_user, metered_point, other_retailer):
    spid = metered_point.spid
    assert get(desk_user, "tariff", spid).context["form"]["band"].value() == "0-3"

    post(desk_user, "switch", spid, retailer=other_retailer.pk, **FROM_THE_11TH)
    post(desk_user, "occupancy", spid, is_vacant="on", connection="connected", **FROM_THE_11TH)
    post(desk_user, "tariff", spid, service="metered-water", region="central", band="50+", **FROM_THE_11TH)

    _, after = metered_point.periods.all()
    assert (after.starts, after.retailer, after.status) == (june(11), other_retailer, "vacant")
    assert after.services == {"metered-water": {"band": "50+", "region": "central"}}


def test_staff_fit_exchange_and_correct_a_meter_and_adjust_its_volume(wholesaler, desk_user, unmeasured_point):
    spid = unmeasured_point.spid
    post(desk_user, "fit-meter", spid, day="2022-06-01", serial="A", size_mm=15, first_read=1200)
    old = unmeasured_point.meters.get()
    post(desk_user, "exchange-meter", old.pk, day="2022-06-16", final_read=1250, serial="B", size_mm=15, first_read=3)
    new = unmeasured_point.meters.get(serial="B")
    post(desk_user, "correct-meter", new.pk, serial="C", size_mm=15, digits=5)
    post(desk_user, "add-read", spid, meter=new.pk, day="2022-07-01", value=43)
    post(desk_user, "allowance", spid, first_day="2022-06-01", last_day="2022-06-30", volume_m3=10, reason="Fire")

    run_month(wholesaler)

    assert (volume(), queries.meters_on(unmeasured_point, june(30))[0].serial) == (80, "C")


def test_a_doubtful_read_goes_to_the_desk_for_review(retailer_user, desk_user, metered_point):
    meter = read_meter(metered_point, {"2022-06-01": 45_210}).meter

    page = post(retailer_user, "add-read", metered_point.spid, meter=meter.pk, day="2022-07-01", value="45,120")

    assert "held for review" in page.text
    assert metered_point.spid in get(desk_user, "held-reads").text
    assert "No reads are waiting" in post(desk_user, "reject-read", meter.reads.held().get().pk).text


def test_finance_runs_a_month_watches_it_and_sees_what_was_not_charged(finance_user, metered_point, unmeasured_point):
    assert "no published tariff" in post(finance_user, "runs", month="2019-06").text
    assert "<progress" in post(finance_user, "runs", month="2022-06").text

    run_jobs()

    assert "2 lines posted, worth £128.52" in get(finance_user, "run", Run.objects.get().pk).text
    assert "needs two reads" in get(finance_user, "holds", month="2022-06").text


def test_finance_sees_and_downloads_the_differences_from_the_market(wholesaler, finance_user, unmeasured_point):
    run_month(wholesaler)
    upload(SettlementFigures, f"spid,month,amount\n{unmeasured_point.spid},2022-06,88.52", finance_user)

    assert "-£40.00" in get(finance_user, "reconcile").text
    assert csv_rows(get(finance_user, "reconcile", download="")) == [
        {"spid": unmeasured_point.spid, "theirs": "88.52", "ours": "128.52", "difference": "-40.00"}
    ]


def test_lists_make_the_same_queries_however_many_rows_they_have(wholesaler, retailer, finance_user):
    pages = [reverse(f"supply:{name}") for name in ("list", "held-reads", "bands", "runs", "holds")]
    routes = ("supply-point", "read", "run", "uncharged-supply-point", "band-finding")
    calls = [(client_for(finance_user), page) for page in pages]
    calls += [(api_for(finance_user), reverse(f"api:{route}-list")) for route in routes]
    counts = []
    for _ in range(2):
        make_supply_point(wholesaler, retailer)
        read_meter(make_supply_point(wholesaler, retailer), {"2021-06-01": 0, "2022-06-01": 4000, "2022-07-01": 3990})
        run_month(wholesaler)
        operations.review_bands(wholesaler=wholesaler, today=date(2022, 7, 1))
        with CaptureQueriesContext(connection) as made:
            assert {client.get(url).status_code for client, url in calls} == {200}
        counts.append(len(made))

    assert counts[0] == counts[1]
