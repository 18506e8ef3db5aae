"""What a retailer is offered, and told, about its supply point's tariff."""

from datetime import date

import pytest
from django.core import mail
from django.urls import reverse
from django.utils import timezone

from charges.supply.operations import change_supply_point
from portal.files.importing import check_file
from tests.fixtures.files import as_csv
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import api_for, client_for
from tests.fixtures.requests import SUBMITTED, accepted, complete, submit
from tests.fixtures.supply import make_supply_point, read_meter
from workorders import operations
from workorders.importers import Requests

pytestmark = pytest.mark.usefixtures("june_2022")

CHANGE = {"band": "3-50", "effective_on": "2022-07-01"}


def switch(point, retailer, day=date(2022, 5, 1)):
    change_supply_point(supply_point=point, day=day, retailer=retailer, reason="Switch", actor=None, now=SUBMITTED)


def test_no_route_offers_a_retailer_another_customers_special_agreement(metered_point, retailer_user, desk_user):
    api, spid = api_for(retailer_user), metered_point.spid
    importer = Requests(actor=retailer_user, now=timezone.now())
    rows = as_csv([["reference", "spid", "service", "band"], ["A", spid, "H5", "huge"]])
    told = [
        client_for(retailer_user).get(reverse("workorders:new", args=[spid, "H5"])).text,
        api.get(f"/api/v1/supply-points/{spid}/services/").text,
        api.post("/api/v1/requests/", {"spid": spid, "service": "H5", "facts": {"band": "huge"}}).text,
        " ".join(column.type.label for template in importer.templates() for column in template.columns),
        repr(list(check_file(importer=importer, content=rows).all_errors())),
    ]
    assert [("3-50" in text, "AFW" in text) for text in told] == [(True, False)] * 5
    refused = api.post("/api/v1/requests/", {"spid": spid, "service": "H5", "facts": {"band": "AFWP001"}})
    assert "cannot apply for the band" in refused.text
    assert "AFWP001" in client_for(desk_user).get(reverse("workorders:new", args=[spid, "H4"])).text


def test_a_supply_point_is_offered_its_own_agreement(bristol_year, retailer, retailer_user, time_machine):
    time_machine.move_to(date(2023, 6, 1))
    point = make_supply_point(bristol_year.wholesaler, retailer, {"metered-water": {"band": "SA2"}})
    page = client_for(retailer_user).get(reverse("workorders:new", args=[point.spid, "H5"])).text
    assert ("Special agreement 2" in page, "Special agreement 1" in page) == (True, False)


def test_an_h4_notice_gives_the_new_tariff_its_date_and_its_cost(metered_point, desk_user, retailer_user):
    read_meter(metered_point, {"2021-06-08": 0, "2022-06-08": 4000})
    order = submit(metered_point, "H4", CHANGE, actor=desk_user)
    run_jobs()
    notice = api_for(retailer_user).get(f"/api/v1/requests/{order}/estimate/").json()["notice"]
    # Central's standing charge of £16.80, and 4,000 m³ at £0.9279 in place of £0.9957.
    assert (notice["starts_on"], notice["yearly_m3"], notice["yearly_cost"]) == ("2022-07-01", "4000", "3728.40")

    page = client_for(retailer_user).get(order.get_absolute_url()).text
    for text in (mail.outbox[-1].body, page, order.events.first().summary):
        assert "Mid user (3 to 50 Ml), from 1 July 2022" in text
        assert "£3,728.40 a year before VAT, in place of £3,999.60" in text
    assert "from 1 July 2022" in complete(order, {}).events.get(move="completed").summary


@pytest.mark.parametrize(("own_reads", "volume"), [({"2022-06-01": 9031}, "365"), ({}, "1000")])
def test_after_a_switch_a_notice_goes_by_the_new_retailers_own_reads(
    metered_point, other_retailer, other_retailer_user, desk_user, own_reads, volume
):
    read_meter(metered_point, {"2021-06-08": 0, "2022-05-01": 9000, **own_reads})
    switch(metered_point, other_retailer)
    order = submit(metered_point, "H4", CHANGE, actor=desk_user)
    said = api_for(other_retailer_user).get(f"/api/v1/requests/{order}/estimate/").json()

    assert (said["bill_effect"], said["notice"]["yearly_m3"]) == (None, volume)
    assert said["notice"]["is_example"] is not bool(own_reads)


def test_a_former_retailer_sees_nothing_of_its_successors_days(metered_point, retailer_user, other_retailer, desk_user):
    read_meter(metered_point, {"2021-06-08": 0, "2022-06-08": 4000})
    before = SUBMITTED.replace(month=4)
    notice, rejected = accepted(metered_point, "H4", CHANGE, now=before), submit(metered_point, "survey", now=before)
    operations.reject_request(order=rejected, reason="inaccurate", actor=desk_user, now=before)
    switch(metered_point, other_retailer)

    said = api_for(retailer_user).get(f"/api/v1/requests/{notice}/estimate/").json()
    assert (said["bill_effect"], said["notice"]["yearly_cost"], said["notice"]["yearly_m3"]) == (None, None, None)
    assert client_for(retailer_user).get(reverse("workorders:resubmit", args=[rejected.reference])).status_code == 409
