import inspect

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from portal.accounts.roles import Role
from portal.core.inputs import declaration_of
from tests.fixtures.desk import queries_made
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import api_for, make_user
from tests.fixtures.requests import B1_FACTS, NEW_METER, pdf_file
from workorders.actions import ACTIONS, CORRECT_VISIT
from workorders.models import WorkOrder
from workorders.queries.submissions import PARTICULARS

pytestmark = pytest.mark.usefixtures("june_2022")


def act(user, order, slug, expected=200, **body):
    answer = api_for(user).post(f"/api/v1/requests/{order}/{slug}/", body)
    assert answer.status_code == expected, answer.json()
    return answer.json()


def read(user, order, part=""):
    return api_for(user).get(f"/api/v1/requests/{order}/{part}").json()


@pytest.fixture
def b1(unmeasured_point):
    return {"spid": unmeasured_point.spid, "service": "B1", "facts": B1_FACTS, "retailer_reference": "BR-1"}


def test_every_action_takes_by_api_all_that_its_operation_takes():
    for action in (*ACTIONS.values(), CORRECT_VISIT):
        declared = {name: declaration_of(field) for name, field in action.form.base_fields.items()}
        given = {"particulars" if name in PARTICULARS else name for name in declared if declared[name].in_api}
        taken = set(inspect.signature(action.operation).parameters) - {"order", "actor", "now", "files"}
        taken -= {"visit"} if action is CORRECT_VISIT else set()  # Its route names the visit.
        assert given == taken, action.slug


def test_a_b1_goes_from_submission_to_its_price_and_is_closed(b1, retailer_user, desk_user, time_machine):
    created = api_for(retailer_user).post("/api/v1/requests/", b1)
    order = created.json()["reference"]
    assert (created.status_code, created["Location"]) == (201, f"/api/v1/requests/{order}/")
    assert "accept" in read(desk_user, order)["actions"]
    act(desk_user, order, "accept")
    act(desk_user, order, "book-visit", purpose="survey", starts_at="2022-06-10T10:00:00+01:00")
    time_machine.move_to("2022-06-14 15:00 +0000")
    act(desk_user, order, "record-visit", status="made")
    assert read(retailer_user, order, "estimate/")["outcomes"][0]["net"] == "233.00"
    act(desk_user, order, "complete", facts=NEW_METER, worked_at="2022-06-14T10:00:00+01:00")
    run_jobs()
    closed = act(retailer_user, order, "close")
    assert (closed["state"], closed["net"]) == ("closed", "233.00")
    assert {line["ref"]: line["amount"] for line in closed["charges"]} == {"7.01": "121.00", "2.02": "112.00"}


def test_an_idempotency_key_makes_one_request_and_refuses_another_body(b1, retailer_user):
    def send(body):
        return api_for(retailer_user).post("/api/v1/requests/", body, headers={"Idempotency-Key": "one"})

    assert send(b1).json() == send(b1).json()
    assert send({**b1, "retailer_reference": "BR-2"}).status_code == 422
    assert WorkOrder.objects.count() == 1


def test_a_refusal_names_every_faulty_fact(b1, retailer_user):
    answer = api_for(retailer_user).post(
        "/api/v1/requests/", {**b1, "facts": {"meter_size_mm": "big", "colour": "red"}}
    )
    assert (answer.status_code, set(answer.json()["error"]["fields"])) == (400, {"meter_size_mm", "colour"})


def test_an_estimate_saves_nothing_and_points_out_a_duplicate(submitted_request, b1, retailer_user):
    answer = api_for(retailer_user).post("/api/v1/estimates/", b1).json()
    assert (answer["estimate"], answer["likely_duplicates"]) == ("112.00", [submitted_request.reference])
    assert WorkOrder.objects.count() == 1


def test_a_supply_point_lists_what_can_be_asked_for_and_its_questions(unmeasured_point, retailer_user):
    listed = api_for(retailer_user).get(f"/api/v1/supply-points/{unmeasured_point.spid}/services/").json()
    services = {service["code"]: service for service in listed}
    assert "notice_served_on" in [fact["name"] for fact in services["I1"]["facts"]]
    assert (services["B1"]["obstacle"], bool(services["B3"]["obstacle"]), "H4" in services) == ("", True, False)


def test_a_rejected_request_is_resubmitted_with_new_facts(submitted_request, retailer_user, desk_user):
    act(desk_user, submitted_request, "reject", reason="inaccurate")
    again = act(
        retailer_user, submitted_request, "resubmit", facts={**B1_FACTS, "meter_size_mm": 20}, contact_name="Yard"
    )
    assert (again["state"], again["facts"]["meter_size_mm"], again["contact_name"]) == ("resubmitted", "20", "Yard")
    assert again["retailer_reference"] == "BR-1"


def test_a_move_is_refused_for_the_wrong_role_the_wrong_state_or_a_stale_version(
    accepted_request, retailer_user, desk_user
):
    act(retailer_user, accepted_request, "complete", 403)
    act(retailer_user, accepted_request, "close", 409)
    version = read(retailer_user, accepted_request)["version"]
    act(desk_user, accepted_request, "ask", text="Which gate?")
    stale = act(retailer_user, accepted_request, "cancel", 409, text="Not needed.", version=version)
    assert "Information requested" in stale["error"]["message"]


def test_a_quotation_is_offered_downloaded_and_accepted(accepted_request, retailer_user, desk_user):
    costs = [{"description": "Traffic lights", "amount": "350.10"}]
    offered = act(desk_user, accepted_request, "quote", scope="In the road.", standard=[{"ref": "2.02"}], costs=costs)
    (quotation,) = offered["quotations"]
    assert quotation["net"] == "462.10"
    assert api_for(retailer_user).get(f"/api/v1/quotations/{quotation['id']}/pdf/").getvalue().startswith(b"%PDF")
    assert act(retailer_user, accepted_request, "accept-quotation")["state"] == "quotation_accepted"


def test_a_large_charge_waits_unseen_for_a_second_person(
    priced_request, wholesaler, retailer_user, desk_user, time_machine
):
    time_machine.move_to("2022-06-15 09:00 +0000")
    act(desk_user, priced_request, "adjust", kind="charge", amount="600.00", reason="A damaged chamber.")
    assert read(retailer_user, priced_request)["adjustments"] == []
    act(desk_user, priced_request, "approve-adjustment", 400)
    assert act(make_user(wholesaler, Role.FINANCE), priced_request, "approve-adjustment")["net"] == "833.00"


def test_a_corrected_visit_changes_the_price(priced_request, desk_user, time_machine):
    time_machine.move_to("2022-06-15 09:00 +0000")
    survey = read(desk_user, priced_request)["visits"][0]
    body = {"status": "aborted", "fault": "nobody", "text": "The road was flooded."}
    assert api_for(desk_user).post(f"/api/v1/visits/{survey['id']}/correct/", body).json()["net"] == "112.00"


def test_requests_are_assigned_in_bulk_to_someone_on_the_desk(submitted_request, desk_user, finance_user):
    desk = api_for(desk_user)
    assert desk.get("/api/v1/desk/assignees/").json()["results"] == [{"id": desk_user.pk, "name": desk_user.name}]
    act(desk_user, submitted_request, "assign", 400, assignee=finance_user.pk)
    desk.post("/api/v1/desk/assign/", {"references": [submitted_request.reference], "assignee": desk_user.pk})
    assert [each["reference"] for each in desk.get("/api/v1/requests/?show=mine").json()["results"]] == [
        str(submitted_request)
    ]


def test_an_attachment_comes_back_as_a_download_and_the_timeline_takes_fixed_queries(submitted_request, retailer_user):
    api, route, counts = api_for(retailer_user), f"/api/v1/requests/{submitted_request}/", set()
    for number in range(3):
        event = api.post(
            f"{route}attachments/", {"file": pdf_file(), "text": f"Plan {number}"}, format="multipart"
        ).json()
        counts.add(queries_made(api, f"{route}events/"))
    download = api.get(f"/api/v1/attachments/{event['attachments'][0]['id']}/")
    assert (download["Content-Disposition"], len(counts)) == ('attachment; filename="notice.pdf"', 1)


def test_every_file_sent_to_attachments_is_kept_once_however_often_it_is_sent(
    submitted_request, retailer_user, time_machine
):
    def send():
        body, route = {"file": [pdf_file("a.pdf"), pdf_file("b.pdf")]}, f"/api/v1/requests/{submitted_request}/"
        return api_for(retailer_user).post(f"{route}attachments/", body, "multipart", headers={"Idempotency-Key": "k"})

    first = send().json()
    time_machine.shift(3600)
    assert send().json() == first
    assert [each["name"] for each in read(retailer_user, submitted_request)["attachments"]] == ["a.pdf", "b.pdf"]


def test_one_bad_file_refuses_them_all(submitted_request, retailer_user):
    body = {"file": [pdf_file(), SimpleUploadedFile("b.pdf", b"MZ")]}
    answer = api_for(retailer_user).post(f"/api/v1/requests/{submitted_request}/attachments/", body, "multipart")
    assert (answer.status_code, answer.json()["error"]["code"]) == (400, "refused")
    assert read(retailer_user, submitted_request)["attachments"] == []


@pytest.mark.parametrize(
    ("route", "body"),
    [
        ("requests/{}/accept/", {}),
        ("requests/{}/messages/", {"text": "Which gate?"}),
        ("requests/{}/notes/", {"text": "Slow payer"}),
        ("desk/accept/", {}),
        ("desk/assign/", {"assignee": None}),
    ],
)
def test_a_write_sent_again_with_its_key_gets_its_first_answer(submitted_request, desk_user, route, body):
    body = {**body, "references": [submitted_request.reference]} if route.startswith("desk") else body
    first, second = (
        api_for(desk_user).post(f"/api/v1/{route.format(submitted_request)}", body, headers={"Idempotency-Key": "k"})
        for _ in range(2)
    )
    assert (first.status_code < 300, second["Idempotent-Replayed"], second.json()) == (True, "true", first.json())


def test_a_near_miss_for_a_field_is_refused_and_not_ignored(accepted_request, desk_user):
    body = {"scope": "Dig", "standard": [{"ref": "2.02"}], "cost": [{"description": "Plant", "amount": "90"}]}
    assert "“costs”" in act(desk_user, accepted_request, "quote", 400, **body)["error"]["fields"]["cost"][0]


def test_what_a_call_leaves_out_keeps_the_operations_default(accepted_request, desk_user):
    booked = act(desk_user, accepted_request, "book-visit", purpose="work", starts_at="2022-06-08T09:00:00+01:00")
    assert booked["visits"][0]["ends_at"] == "2022-06-08T11:00:00+01:00"
    act(desk_user, accepted_request, "complete", facts=NEW_METER)
    assert accepted_request.supply_point.meters.count() == 1
