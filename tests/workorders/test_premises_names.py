"""After a switch, each retailer knows the premises only by the name of its own days."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from charges.supply.operations import change_premises, change_supply_point
from charges.supply.queries.names import WITHHELD, name_for
from portal.jobs.models import Job
from tests.charges.supply.helpers import BY
from tests.fixtures.billing import issue, pdf_text
from tests.fixtures.desk import new_request, queries_made, text_of
from tests.fixtures.parties import api_for, client_for
from tests.fixtures.requests import SUBMITTED, accepted, london
from tests.fixtures.supply import REGISTERED, make_supply_point, read_meter, run_month
from workorders import operations
from workorders.documents import quotation_pdf
from workorders.queries.search import search

pytestmark = pytest.mark.usefixtures("june_2022")
OLD, NEW = "Abbey Bakery", "Zenith Gym"
SWITCHED = date(2022, 6, 20)


def rename(point, name, day):
    site = {"address": point.premises.address, "postcode": point.premises.postcode}
    change_premises(supply_point=point, name=name, day=day, **site, **BY)


def switch(point, retailer, day):
    change_supply_point(supply_point=point, retailer=retailer, day=day, **BY)


def all_shown(user, order):
    """The text of everything that names the premises to the order's retailer."""
    point, client, api = order.supply_point, client_for(user), api_for(user)
    line = issue(order.wholesaler, order.retailer, kind="primary").lines.first()
    pages = [
        *(reverse(f"supply:{name}", args=[point.spid]) for name in ("detail", "reads", "charges", "add-read")),
        *(reverse(name) for name in ("supply:list", "workorders:queue", "workorders:export", "workorders:home")),
        *(order.get_absolute_url(), reverse("workorders:cancel", args=[order.reference]), line.get_absolute_url()),
        f"{reverse('workorders:search')}?q={point.spid}",
    ]
    routes = ["supply-points/", f"supply-points/{point.spid}/", "requests/", f"requests/{order}/"]
    Job.objects.filter(task="jobs.email").delete()
    costs = [operations.Cost("Digging", Decimal(900))]
    quotation = operations.offer_quotation(order=order, scope="Dig", costs=costs, actor=None, now=order.updated_at)
    return {
        **{page: text_of(client.get(page)) for page in pages},
        **{route: api.get(f"/api/v1/{route}").text for route in routes},
        "quotation": pdf_text(quotation_pdf(quotation)),
        "email": Job.objects.get(task="jobs.email").payload["body"],
    }


def test_nothing_shows_a_retailer_the_other_ones_occupier(wholesaler, retailer_user, other_retailer_user, time_machine):
    point = make_supply_point(wholesaler, retailer_user.retailer, name=OLD)
    read_meter(point, {"2022-06-01": 0, "2022-07-01": 30})
    earlier = accepted(point, "B7")
    rename(point, NEW, SWITCHED)
    switch(point, other_retailer_user.retailer, SWITCHED)
    time_machine.move_to(now := london("2022-07-04 09:00"))
    later = accepted(point, "B7", now=now)
    run_month(wholesaler)

    for user, order, own, other in ((retailer_user, earlier, OLD, NEW), (other_retailer_user, later, NEW, OLD)):
        shown = all_shown(user, order)
        assert [place for place, text in shown.items() if own not in text or other in text] == []
        assert [search(user, name).orders for name in (own, f"{own} high street", other)] == [[order], [order], []]


def test_the_name_follows_a_switch_that_is_backdated_or_undone(metered_point, retailer, other_retailer):
    def names():
        return [name_for(metered_point, party.pk) for party in (retailer, other_retailer)]

    rename(metered_point, OLD, REGISTERED)
    rename(metered_point, NEW, date(2022, 5, 1))
    switch(metered_point, other_retailer, date(2022, 5, 2))
    assert names() == [NEW, NEW]
    switch(metered_point, other_retailer, date(2022, 5, 1))
    assert names() == [OLD, NEW]
    switch(metered_point, retailer, date(2022, 5, 1))
    assert names() == [NEW, WITHHELD]


def test_the_desk_dates_a_new_name_and_can_correct_an_earlier_one(metered_point, desk_user, retailer, other_retailer):
    switch(metered_point, other_retailer, date(2022, 5, 1))
    neighbour = make_supply_point(desk_user.wholesaler, retailer, name="Café Olé", address="1 High Street, Sampleton")
    page, site = reverse("supply:premises", args=[metered_point.spid]), {"address": "2 Mill Row", "postcode": "ZZ1 1ZZ"}
    desk = client_for(desk_user)

    assert "Enter the day from which the new name holds." in desk.post(page, {"name": NEW, **site}).text
    desk.post(page, {"name": NEW, "day": "2022-05-01", **site})
    given = {"name": OLD, "day": "2020-04-01", **site}
    answer = api_for(desk_user).post(f"/api/v1/supply-points/{metered_point.spid}/premises/", given, format="json")

    assert (answer.json()["name"], name_for(metered_point, retailer.pk)) == (NEW, OLD)
    assert name_for(neighbour, retailer.pk) == NEW
    assert search(desk_user, "abbey mill row").supply_points == [metered_point, neighbour]
    assert OLD in desk.get(metered_point.get_absolute_url()).text


def test_lists_fetch_former_names_together(wholesaler, retailer_user, other_retailer):
    def queries():
        point = new_request(wholesaler, retailer_user.retailer, now=SUBMITTED).supply_point
        rename(point, NEW, SWITCHED)
        switch(point, other_retailer, SWITCHED)
        pages = [queries_made(client_for(retailer_user), reverse(name)) for name in ("workorders:queue", "supply:list")]
        routes = ("/api/v1/requests/", "/api/v1/supply-points/")
        return pages + [queries_made(api_for(retailer_user), route) for route in routes]

    assert queries() == queries()
