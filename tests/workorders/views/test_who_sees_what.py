import re
from datetime import date

import pytest
from django.urls import reverse
from django.utils import timezone

from charges.supply.operations import change_supply_point
from portal.accounts.roles import Role
from tests.fixtures.desk import new_request, text_of
from tests.fixtures.jobs import published, run_jobs
from tests.fixtures.parties import api_for, client_for, make_user
from tests.fixtures.requests import B1_FACTS, SUBMITTED, pdf_file, submit, visit
from workorders import operations
from workorders.models import Attachment, WorkOrder

pytestmark = pytest.mark.usefixtures("june_2022")

LISTS = [
    "/home/",
    "/requests/?show=",
    "/requests/?q=bakery",
    "/requests/?retailer=weir",
    "/queue/export/?show=",
    "/search/?q=bakery",
    "/search/?q=ZZ9",
    "/visits/?day=2022-06-10",
    "/performance/",
    "/api/v1/requests/",
    "/api/v1/requests/?retailer_reference=WEIR-9",
    "/api/v1/visits/",
    "/api/v1/performance/",
]


@pytest.fixture
def theirs(wholesaler, other_retailer):
    order = new_request(wholesaler, other_retailer, "WEIR-9", name="Tŷ Coch Bakery")
    operations.accept_request(order=order, actor=None, now=SUBMITTED)
    operations.add_message(order=order, files=[pdf_file()], actor=None, now=SUBMITTED)
    visit(order, "2022-06-10 10:00", "survey")
    return order


def showing(user, addresses, pattern):
    client = client_for(user)
    return [address for address in addresses if re.search(pattern, text_of(client.get(address)))]


def test_no_list_dropdown_filter_search_or_export_shows_another_partys_request(
    theirs, retailer_user, desk_user, other_wholesaler
):
    marks = f'{theirs}|{theirs.supply_point.spid}|Tŷ Coch|Weir Utilities|"weir": ?{{'
    assert showing(desk_user, LISTS, marks) == LISTS
    assert showing(retailer_user, LISTS, marks) == []
    assert showing(make_user(other_wholesaler, Role.DESK), LISTS, f"{theirs}|{theirs.supply_point.spid}|Tŷ Coch") == []


def test_another_retailers_request_and_attachment_are_not_found(theirs, retailer_user, other_retailer_user):
    attachment = Attachment.objects.get()
    addresses = [
        theirs.get_absolute_url(),
        attachment.get_absolute_url(),
        f"/api/v1/attachments/{attachment.pk}/",
        f"/api/v1/supply-points/{theirs.supply_point.spid}/services/",
        *(f"/api/v1/requests/{theirs}/{part}" for part in ("", "events/", "estimate/")),
    ]
    for user, status in ((other_retailer_user, 200), (retailer_user, 404)):
        assert {client_for(user).get(address).status_code for address in addresses} == {status}


def test_another_retailers_spid_reads_as_unknown(theirs, retailer_user):
    spid = theirs.supply_point.spid
    answer = api_for(retailer_user).post("/api/v1/requests/", {"spid": spid, "service": "B1", "facts": B1_FACTS})
    assert answer.json()["error"]["message"] == f"There is no supply point {spid}."


def test_a_desk_cannot_act_in_bulk_on_another_wholesalers_request(submitted_request, other_wholesaler):
    stranger = api_for(make_user(other_wholesaler, Role.DESK))
    answer = stranger.post("/api/v1/desk/accept/", {"references": [submitted_request.reference]}).json()
    assert answer == {"done": [], "refused": {submitted_request.reference: "There is no such request."}}


def test_a_retailer_is_not_shown_who_has_its_request(accepted_request, retailer_user, desk_user):
    addresses = ["/requests/", "/queue/export/", "/api/v1/requests/", f"/api/v1/requests/{accepted_request}/"]
    assert showing(retailer_user, addresses, desk_user.name) == []
    assert api_for(retailer_user).get("/api/v1/requests/", {"assignee": desk_user.pk}).status_code == 400


def test_an_internal_note_and_its_file_do_not_travel_with_the_next_reply(
    accepted_request, desk_user, retailer_user, webhook, mailoutbox
):
    desk, route = api_for(desk_user), f"/api/v1/requests/{accepted_request}/"
    note = {"text": "A secret", "file": pdf_file("secret.pdf"), "internal": True}
    (file,) = desk.post(f"{route}attachments/", note, format="multipart").json()["attachments"]
    desk.post(f"{route}messages/", {"text": "We come on Friday."})
    run_jobs()

    addresses = [accepted_request.get_absolute_url(), route, f"{route}events/"]
    assert showing(desk_user, addresses, "secret") == addresses
    assert showing(retailer_user, addresses, "secret") == []
    for address in (f"/api/v1/attachments/{file['id']}/", reverse("workorders:attachment", args=[file["id"]])):
        assert client_for(retailer_user).get(address).status_code == 404
    sent = str([published(webhook), [mail.message().as_string() for mail in mailoutbox]])
    assert ("We come on Friday" in sent, "secret" in sent) == (True, False)


def test_after_a_switch_each_retailer_keeps_its_own_requests(submitted_request, retailer_user, other_retailer_user):
    point, now = submitted_request.supply_point, timezone.now()
    operations.cancel_request(order=submitted_request, text="Moving.", actor=retailer_user, now=now)
    change_supply_point(
        supply_point=point, retailer=other_retailer_user.retailer, day=date(2022, 6, 8), actor=None, now=now
    )
    later = submit(point, actor=other_retailer_user, now=now)
    addresses = [f"/search/?q={point.spid}", f"/requests/?q={point.spid}", f"/api/v1/requests/?spid={point.spid}"]
    for user, own in ((retailer_user, submitted_request), (other_retailer_user, later)):
        assert showing(user, addresses, own.reference) == addresses
        assert showing(user, addresses, WorkOrder.objects.exclude(pk=own.pk).get().reference) == []
