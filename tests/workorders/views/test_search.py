import pytest
from django.core.management import call_command
from django.urls import reverse

from charges.billing.models import Invoice
from tests.fixtures.desk import new_request
from tests.fixtures.parties import api_for, client_for
from workorders.queries.search import search

pytestmark = pytest.mark.usefixtures("june_2022")


@pytest.fixture
def order(wholesaler, retailer):
    new_request(wholesaler, retailer, "BR-2", spid="3999002003W15", name="The Bell Inn", postcode="ZZ12 3AB")
    return new_request(wholesaler, retailer, "Br/77", spid="3999001003W15", name="O'Neill & Sons", postcode="ZZ1 2AB")


def test_a_supply_point_and_its_requests_are_found_by_spid_postcode_or_name(order, desk_user):
    for text in ("3999001003W15", "3999001003 w15", "3999001", "zz12ab", "ZZ1", "sons o’neill"):
        found = search(desk_user, text)
        assert (found.supply_points, found.orders) == ([order.supply_point], [order]), text


@pytest.mark.parametrize(
    ("text", "spids"),
    [
        ("sons o’neill", ["3999001003W15"]),
        ("39990", ["3999001003W15", "3999002003W15"]),
        ("3999002003 w15", ["3999002003W15"]),
        ("zz123ab", ["3999002003W15"]),
        ("bell sons", []),
        ("bëll high street", ["3999002003W15"]),
    ],
)
def test_the_same_words_find_the_same_things_in_the_top_box_the_lists_and_the_api(order, desk_user, text, spids):
    def listed(route):
        return [row.record for row in client_for(desk_user).get(route, {"q": text}).context["table"].paginated_rows]

    def by_api(route):
        return [each["spid"] for each in api_for(desk_user).get(route, {"q": text}).json()["results"]]

    box = client_for(desk_user).get(reverse("workorders:search"), {"q": text}).context["found"]
    found = {
        "box's requests": [each.supply_point.spid for each in box.orders],
        "box's supply points": [each.spid for each in box.supply_points],
        "queue": [each.supply_point.spid for each in listed(reverse("workorders:queue"))],
        "supply points": [each.spid for each in listed(reverse("supply:list"))],
        "API's requests": by_api("/api/v1/requests/"),
        "API's supply points": by_api("/api/v1/supply-points/"),
    }
    assert {place: sorted(each) for place, each in found.items()} == dict.fromkeys(found, spids)


def test_either_reference_opens_the_request(order, retailer_user):
    for text in (order.reference.lower(), "BR/77"):
        assert client_for(retailer_user).get(reverse("workorders:search"), {"q": text}).url == order.get_absolute_url()


def test_part_of_a_reference_finds_the_request_and_a_whole_one_finds_no_other(
    order, retailer_user, other_retailer_user
):
    longer = new_request(order.wholesaler, order.retailer, "BR/771")

    def found(text, user=retailer_user):
        by_api = [each["reference"] for each in api_for(user).get("/api/v1/requests/", {"q": text}).json()["results"]]
        assert by_api == [each.reference for each in search(user, text).orders]
        return by_api

    assert found(order.reference.removeprefix("RQ-")) == found("br/77") == [order.reference]
    assert found("r/77") == [longer.reference, order.reference]
    assert found("r/77", other_retailer_user) == []


def test_an_invoice_number_opens_the_invoice_for_its_retailer_alone(
    priced_request, retailer_user, other_retailer_user, time_machine
):
    time_machine.move_to("2022-07-04 09:00 +0000")
    call_command("invoice", "--wholesaler", "affinity", "--month", "2022-06")
    invoice = Invoice.objects.get()
    assert search(retailer_user, invoice.number.lower()).only_match == invoice
    assert search(retailer_user, invoice.number[1:]).invoices == [invoice]
    assert search(other_retailer_user, invoice.number).only_match is None


def test_odd_text_finds_nothing(order, desk_user):
    for text in ("%%%", "___", "<script>", "a\x00b", "x" * 500, ""):
        page = client_for(desk_user).get(reverse("workorders:search"), {"q": text}).text
        assert (order.supply_point.spid in page, "“<script>" in page) == (False, False), text
