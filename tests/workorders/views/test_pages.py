import pytest
import time_machine
from django.core import mail
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from portal.accounts.roles import Role
from portal.core.errors import ConflictError, RefusalError
from tests.fixtures.jobs import published, run_jobs
from tests.fixtures.parties import client_for, make_user
from tests.fixtures.requests import ACCESS, B1_FACTS, NEW_METER, SUBMITTED, accepted, charged, pdf_file, visit
from tests.fixtures.supply import make_supply_point, read_meter
from tests.fixtures.tariffs import publish_shipped
from workorders import operations
from workorders.actions import actions_for
from workorders.models import Attachment, WorkOrder
from workorders.moves import TABLE, Move
from workorders.states import State

HTMX = {"HX-Request": "true"}
LEAK = {"allowance_for": "leak", "leak_on": "wholesaler", "allowance_from": "2022-05-01", "allowance_to": "2022-05-31"}


@pytest.fixture(autouse=True)
def june_2022():
    with time_machine.travel(SUBMITTED):
        yield


def post(user, order, slug, **data):
    url = reverse(f"workorders:{slug}", args=[order.reference])
    return client_for(user).post(url, data, follow=True).text


def page(user, order):
    return client_for(user).get(order.get_absolute_url()).text


def new_url(point, service):
    return reverse("workorders:new", args=[point.spid, service])


def test_every_state_can_be_reached_and_only_a_cancellation_cannot_be_left():
    assert {row.to for row in TABLE if row.to} | {State.SUBMITTED} == set(State)
    assert set(State) - {state for row in TABLE if row.to for state in row.starts} == {State.CANCELLED}


def test_an_operation_refuses_the_wrong_role_party_or_state(submitted_request, retailer_user, other_wholesaler):
    for stranger in (retailer_user, make_user(other_wholesaler, Role.DESK)):
        with pytest.raises(RefusalError, match="You cannot"):
            operations.accept_request(order=submitted_request, actor=stranger, now=SUBMITTED)
    with pytest.raises(ConflictError, match=r"while RQ-\d+ is at “Submitted”"):
        operations.complete_request(order=submitted_request, actor=None, now=SUBMITTED)


def test_the_choice_of_services_suits_the_person_and_the_supply_point(
    affinity_year, metered_point, retailer_user, desk_user
):
    url = reverse("workorders:choose", args=[metered_point.spid])
    retailers, desks = client_for(retailer_user).get(url).text, client_for(desk_user).get(url).text

    offered = [code for code in ("B1", "B3", "H4", "H5", "survey", "item") if new_url(metered_point, code) in retailers]
    assert offered == ["B3", "H5", "survey", "item"]
    assert new_url(metered_point, "H4") in desks


def test_the_form_shows_what_each_finding_would_cost(affinity_year, wholesaler, retailer, retailer_user):
    url = new_url(make_supply_point(wholesaler, retailer, size_mm=25), "B3")
    response = client_for(retailer_user).get(url, {"meter_type": "inline"}, headers=HTMX)

    assert [(each.finding, str(each.result.net)) for each in response.context["estimate"].outcomes] == [
        ("accurate", "572.00"),
        ("faulty", "0.00"),
    ]


@pytest.mark.parametrize(
    ("key", "services"),
    [
        ("affinity/2022-23", {"metered-water": {"region": "central", "band": "0-3"}}),
        ("thames/2020-21", {"metered-water": {"band": "0-20"}}),
        ("bristol/2023-24", {"metered-water": {"band": "G"}}),
    ],
)
def test_every_service_on_offer_has_a_form_that_answers_an_empty_post(key, services, retailer, retailer_user):
    year = publish_shipped(key)
    point, client = make_supply_point(year.wholesaler, retailer, services), client_for(retailer_user)
    groups = client.get(reverse("workorders:choose", args=[point.spid])).context["groups"]
    codes = [offer.service.code for offers in groups.values() for offer in offers if not offer.obstacle]

    assert len(codes) > 15
    for code in codes:
        response = client.post(new_url(point, code), {})
        assert response.status_code == 302 or "There is a problem" in response.text, code


def test_submitting_twice_makes_one_request_and_a_third_is_warned_of(affinity_year, unmeasured_point, retailer_user):
    client, url = client_for(retailer_user), new_url(unmeasured_point, "B1")
    first, second = (client.post(url, {**B1_FACTS, **ACCESS, "key": "k"}) for _ in range(2))

    assert first.url == second.url == WorkOrder.objects.get().get_absolute_url()
    assert "This may be a duplicate" in client.get(url).text


def test_bad_answers_are_shown_beside_their_fields(affinity_year, unmeasured_point, retailer_user):
    answers = {**B1_FACTS, "meter_size_mm": "big", "contact_email": "x", "files": SimpleUploadedFile("a.pdf", b"MZ")}
    response = client_for(retailer_user).post(new_url(unmeasured_point, "B1"), answers)
    assert set(response.context["form"].errors) == {"meter_size_mm", "contact_email", "files", "access_notes"}


def test_a_link_can_fill_in_a_change_of_band(affinity_year, metered_point, retailer_user):
    client, url = client_for(retailer_user), new_url(metered_point, "H5")
    assert 'value="3-50" selected' in client.get(url, {"supply_service": "metered-water", "band": "3-50"}).text
    client.post(url, {"band": "3-50"})
    assert WorkOrder.objects.get().facts == {"band": "3-50"}


def test_a_rejected_request_is_corrected_and_resubmitted(submitted_request, desk_user, retailer_user):
    post(desk_user, submitted_request, "reject", reason="inaccurate", text="The pipe is 20 mm")
    assert "The pipe is 20 mm" in page(retailer_user, submitted_request)

    post(retailer_user, submitted_request, "resubmit", meter_size_mm="20", **ACCESS)
    submitted_request.refresh_from_db()
    assert (submitted_request.state, submitted_request.facts["meter_size_mm"]) == (State.RESUBMITTED, "20")


def test_the_desk_can_untick_what_the_retailer_ticked(affinity_year, unmeasured_point, desk_user):
    order = accepted(unmeasured_point, "B1", {**B1_FACTS, "at_height": True})
    post(desk_user, order, "complete", asked="at_height", new_meter_serial="A1")
    run_jobs()
    order.refresh_from_db()
    assert order.net_pence == 11200


def test_the_desk_is_asked_a_surveys_length_only_if_it_took_a_visit_of_its_own(accepted_request, desk_user):
    client, url = client_for(desk_user), reverse("workorders:complete", args=[accepted_request.reference])
    times = {"surveyed_at": "2022-06-08T08:30", "worked_at": "2022-06-08T09:30"}
    assert "Length of survey" not in client.get(url).text
    assert "Length of survey" in client.get(url, times, headers=HTMX).text

    post(desk_user, accepted_request, "complete", new_meter_serial="A1", survey_hours="2", **times)
    run_jobs()
    assert charged(accepted_request) == [("7.02", 17600), ("2.02", 11200)]


@pytest.mark.parametrize(
    ("service", "answers", "outcome", "effect"),
    [
        ("H5", {"band": "3-50"}, {"finding": "upheld"}, "The new charges apply from 8 June 2022"),
        ("H1", LEAK, {"finding": "upheld"}, "140 m³ was allowed"),
        (
            "C1",
            {"desktop": "on", "detail_to_verify": "charges", **ACCESS},
            {"finding": "data_wrong", "region": "east"},
            "The register was corrected",
        ),
    ],
)
def test_a_decision_made_on_the_page_reaches_the_register(
    affinity_year, metered_point, retailer_user, desk_user, service, answers, outcome, effect
):
    read_meter(metered_point, {"2022-04-01": 0, "2022-05-01": 60, "2022-06-01": 262})
    client_for(retailer_user).post(new_url(metered_point, service), answers)
    order = WorkOrder.objects.get()

    assert ("Effect on a year" in post(desk_user, order, "accept")) == service.startswith("H")
    assert effect in post(desk_user, order, "complete", **outcome)


def test_the_second_of_two_people_on_stale_pages_is_told_what_changed(submitted_request, desk_user, wholesaler):
    colleague, seen = make_user(wholesaler, Role.DESK, name="Second Person"), submitted_request.version
    post(desk_user, submitted_request, "accept", seen=seen)
    told = post(colleague, submitted_request, "reject", seen=seen, reason="duplicate")

    submitted_request.refresh_from_db()
    assert f"What changed: Accepted ({desk_user}, 8 June 2022 at 10:00)" in told
    assert submitted_request.state == State.ACCEPTED


def test_a_stale_form_keeps_what_was_typed_and_can_be_sent_again(accepted_request, desk_user):
    seen = accepted_request.version
    visit(accepted_request, SUBMITTED, "survey")
    told = post(desk_user, accepted_request, "ask", seen=seen, text="Which gate?")

    assert "Visit made" in told
    assert "Which gate?</textarea>" in told
    assert f'name="seen" value="{accepted_request.version}"' in told
    assert not accepted_request.events.filter(move=Move.ASK).exists()


def test_what_the_retailer_cannot_see_does_not_make_its_page_stale(submitted_request, desk_user, retailer_user):
    seen = submitted_request.version
    post(desk_user, submitted_request, "assign", assignee=desk_user.pk)
    assert "Cancelled." in post(retailer_user, submitted_request, "cancel", seen=seen, text="Not needed")


def test_double_clicking_every_button_makes_each_event_once(submitted_request, desk_user, retailer_user):
    order = submitted_request
    clicks = [
        (desk_user, "accept", {}),
        (desk_user, "ask", {"text": "Which gate?"}),
        (retailer_user, "answer", {"text": "North"}),
        (retailer_user, "message", {"text": "Thanks"}),
        (desk_user, "defer", {"reason": "weather"}),
        (desk_user, "resume", {}),
        (desk_user, "book-visit", {"purpose": "survey", "starts_at": "2022-06-08T09:00", "hours": 1}),
        (desk_user, "record-visit", {"status": "aborted", "fault": "customer"}),
        (desk_user, "quote", {"scope": "Dig", "cost_0": "Plant", "amount_0": "£1,200.00", "valid_until": "2022-07-01"}),
        (retailer_user, "accept-quotation", {"revision": 1}),
        (desk_user, "adjust", {"kind": "charge", "amount": "10", "reason": "Parking"}),
        (desk_user, "complete", {"new_meter_serial": "A1"}),
        (retailer_user, "close", {}),
    ]
    opened = set()
    for user, slug, data in clicks:
        order.refresh_from_db()
        for action in actions_for(order, user).values():
            if action.slug not in opened:
                opened.add(action.slug)
                assert client_for(user).get(reverse(action.route, args=[order.reference])).status_code == 200
        for _ in range(2):
            answer = post(user, order, slug, seen=order.version, **data)
            assert "notice-success" in answer, slug
    run_jobs()

    order.refresh_from_db()
    moves = list(order.events.values_list("move", flat=True))
    assert len(moves) == len(set(moves))
    assert (order.state, order.net_pence) == (State.CLOSED, 12100 + 120000 + 1000)


def test_an_internal_note_and_its_file_reach_the_retailer_by_no_route(
    accepted_request, desk_user, retailer_user, webhook
):
    order = accepted_request
    post(desk_user, order, "message", text="Slow payer", internal="on", files=pdf_file("credit-check.pdf"))
    post(desk_user, order, "message", text="We will call on Friday")
    run_jobs()

    emails = "".join(str(each.message()) for each in mail.outbox)
    for seen in (page(retailer_user, order), emails, str(published(webhook))):
        assert "We will call on Friday" in seen
        assert "Slow payer" not in seen
        assert "credit-check" not in seen
    url = Attachment.objects.get().get_absolute_url()
    assert (client_for(retailer_user).get(url).status_code, client_for(desk_user).get(url).status_code) == (404, 200)
    assert "Slow payer" in page(desk_user, order)


def test_the_retailer_is_emailed_what_needs_its_answer_and_not_its_own_doing(
    accepted_request, desk_user, retailer_user
):
    post(desk_user, accepted_request, "ask", text="Is it O'Neill & Sons?")
    post(retailer_user, accepted_request, "answer", text="Yes")
    run_jobs()

    assert [(each.to, each.subject) for each in mail.outbox] == [
        ([retailer_user.email], f"{accepted_request} (BR-1): Information requested"),
        ([desk_user.email], f"{accepted_request} (BR-1): Information provided"),
    ]
    assert "Is it O'Neill & Sons?" in mail.outbox[0].body


def test_the_page_shows_each_priced_line_with_its_reason_and_clause(priced_request, retailer_user):
    text = page(retailer_user, priced_request)
    for expected in ("The survey took a visit of its own.", "8.2(3)", "£121.00", "£112.00", "£233.00"):
        assert expected in text


def test_the_page_makes_the_same_queries_however_long_its_timeline(accepted_request, desk_user):
    client = client_for(desk_user)

    def queries(visits):
        for number in visits:
            visit(accepted_request, SUBMITTED, status="aborted", fault="customer")
            operations.add_message(
                order=accepted_request, text=str(number), files=[pdf_file()], actor=desk_user, now=SUBMITTED
            )
        with CaptureQueriesContext(connection) as made:
            client.get(accepted_request.get_absolute_url())
        return len(made)

    assert queries([0]) == queries(range(1, 6)) <= 30


def test_a_refused_completion_is_drawn_from_the_request_as_it_is_stored(accepted_request, desk_user):
    url = reverse("workorders:complete", args=[accepted_request.reference])
    answers = {**B1_FACTS, **NEW_METER, "finding": "installed", "completed_on": "2022-06-09"}
    response = client_for(desk_user).post(url, answers)

    shown = response.context["order"]
    assert response.context["form"].errors == {"completed_on": ["Give a day from 8 June 2022 up to today."]}
    assert (shown.state, shown.outcome, shown.completed_on) == (State.ACCEPTED, {}, None)
