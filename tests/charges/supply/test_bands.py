from django.urls import reverse

from charges.supply import operations
from charges.supply.models import BandFinding
from tests.charges.supply.helpers import BY, june
from tests.fixtures.parties import client_for
from tests.fixtures.supply import make_supply_point, read_meter

MID_USER = {"metered-water": {"region": "central", "band": "3-50"}}
ONE_SITE = {"name": "The Works", "address": "1 Mill Lane"}


def using(m3, wholesaler, retailer, *args, since="2021-06-01", **details):
    point = make_supply_point(wholesaler, retailer, *args, **details)
    read_meter(point, {since: 0, "2022-06-01": m3})
    return point


def review(wholesaler):
    operations.review_bands(wholesaler=wholesaler, today=june(1))
    findings = BandFinding.objects.standing().order_by("pk")
    return [(f.due_band, f.yearly_m3, f.change_pence, f.is_satellite) for f in findings]


def test_use_that_belongs_in_another_band_is_listed_with_the_money_at_stake(affinity_year, wholesaler, retailer):
    using(4000, wholesaler, retailer)
    using(1000, wholesaler, retailer, MID_USER)
    using(2999, wholesaler, retailer)

    # The two bands differ by £0.0678 a cubic metre.
    assert review(wholesaler) == [("3-50", 4000, -27120, False), ("0-3", 1000, 6780, False)]


def test_use_is_added_up_across_the_premises_and_only_the_largest_pays_the_fixed_charge(
    affinity_year, wholesaler, retailer
):
    using(20_000, wholesaler, retailer, MID_USER, **ONE_SITE)
    using(40_000, wholesaler, retailer, MID_USER, **ONE_SITE)

    # £0.3176 less a cubic metre, and £15,880 a year.
    assert review(wholesaler) == [("50+", 60_000, -635_200, True), ("50+", 60_000, 317_600, False)]


def test_use_is_not_added_up_where_the_tariff_charges_each_supply_point_alone(bristol_year, retailer):
    for _ in range(2):
        point = make_supply_point(bristol_year.wholesaler, retailer, {"metered-water": {"band": "F"}}, **ONE_SITE)
        read_meter(point, {"2022-06-01": 0, "2023-06-01": 4000})

    assert operations.review_bands(wholesaler=bristol_year.wholesaler, today=june(1).replace(year=2023)) == 0


def test_a_few_weeks_of_use_decide_nothing(affinity_year, wholesaler, retailer):
    using(900, wholesaler, retailer, since="2022-05-01", day=june(1).replace(month=5))

    assert review(wholesaler) == []


def test_a_finding_is_shown_to_its_retailer_until_the_band_is_changed(affinity_year, wholesaler, retailer_user):
    point = using(4000, wholesaler, retailer_user.retailer)
    review(wholesaler)
    client = client_for(retailer_user)
    assert "supply_service=metered-water&amp;band=3-50" in client.get(reverse("supply:bands")).text

    operations.change_tariff(supply_point=point, day=june(1), facts={"band": "3-50"}, **BY)

    assert point.spid not in client.get(reverse("supply:bands")).text


def test_a_review_reports_how_many_premises_it_has_done(affinity_year, wholesaler, retailer):
    for site in (ONE_SITE, ONE_SITE, {}):
        make_supply_point(wholesaler, retailer, **site)
    reports = []

    operations.review_bands(wholesaler=wholesaler, today=june(1), report=lambda *progress: reports.append(progress))

    assert reports == [(2, 2)]
