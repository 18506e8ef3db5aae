"""Technicians' visits. 8 June 2022 is a Wednesday, and Affinity works from 08:00 to 16:00."""

from datetime import date
from importlib import import_module

import pytest
from django.apps import apps
from django.core import mail
from django.urls import reverse

from portal.accounts.models import User
from portal.accounts.operations import save_person, update_person
from portal.accounts.roles import Role
from portal.core.errors import ConflictError, RefusalError
from portal.jobs.operations import enqueue
from tests.fixtures.desk import new_request, queries_made
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import api_for, client_for, make_user
from tests.fixtures.requests import SUBMITTED, accepted, complete, london, submit, visit
from workorders import operations
from workorders.models import Visit, VisitReport, WorkOrder
from workorders.operations.rebooking import move_visit, reassign_visit
from workorders.operations.technicians import add_absence, remove_absence, set_working_days
from workorders.queries.rota import next_free_slots
from workorders.queries.unbooked import requests_to_book, uncovered_visits
from workorders.tasks import refill_pool

pytestmark = pytest.mark.usefixtures("june_2022")

ACTING = {"actor": None, "now": SUBMITTED}
TUESDAY = date(2022, 6, 14)


@pytest.fixture
def job(wholesaler, retailer):
    return lambda: operations.accept_request(order=new_request(wholesaler, retailer), **ACTING)


def book(order, at, technician=None, purpose="work", **more):
    more = {"assigned_to": technician} | more if isinstance(technician, User) else {"technician": technician or ""}
    return operations.book_visit(order=order, purpose=purpose, starts_at=london(at), **more, **ACTING)


def uncovered(wholesaler):
    return [each.visit for each in uncovered_visits(wholesaler.pk, SUBMITTED.date())]


def test_a_clash_or_a_day_off_is_stopped_unless_overridden_and_a_mere_name_never_is(job, technician, wholesaler):
    first = book(job(), "2022-06-13 10:00", technician)
    add_absence(technician=technician, first_day=TUESDAY, **ACTING)
    operations.add_non_working_day(wholesaler=wholesaler, day=date(2022, 6, 15), name="Depot move", **ACTING)
    set_working_days(technician=technician, days=["mon", "tue", "wed", "sat"], **ACTING)
    stopped = {
        "2022-06-13 11:59": f"booked for {first.order}",
        "2022-06-13 23:00": "absent on 14 June",
        "2022-06-15 10:00": "Depot move",
        "2022-06-16 10:00": "does not work on Thursdays",
        "2022-12-26 10:00": "Boxing Day",
    }
    for at, reason in stopped.items():
        order = job()
        with pytest.raises(ConflictError, match=reason):
            book(order, at, technician)
        assert book(order, at, technician, override=True).technician == technician.name
        assert order.events.get(summary__contains=reason).internal
    for at in ("2022-06-13 08:00", "2022-06-18 10:00"):
        book(job(), at, technician)
    assert book(job(), "2022-06-13 10:00", technician.name).assigned_to is None
    assert uncovered(wholesaler) == []


def test_only_this_wholesalers_technicians_can_be_given_a_visit(job, desk_user, other_wholesaler):
    order = job()
    for person in (desk_user, make_user(other_wholesaler, Role.TECHNICIAN)):
        with pytest.raises(RefusalError, match="this wholesaler's technicians"):
            book(order, "2022-06-13 10:00", person, override=True)


def test_free_times_go_round_visits_and_days_off(job, technician):
    book(job(), "2022-06-10 09:00", technician)
    add_absence(technician=technician, first_day=date(2022, 6, 13), **ACTING)
    expected = ["2022-06-10 11:00", "2022-06-10 13:00", "2022-06-14 08:00", "2022-06-14 10:00"]
    assert next_free_slots(job(), date(2022, 6, 10)) == [(technician, list(map(london, expected)))]


def test_an_absence_uncovers_visits_until_it_is_withdrawn_or_they_are_given_away(job, technician, wholesaler_admin):
    wholesaler, route = technician.wholesaler, f"/api/v1/technicians/{technician.pk}/absences/"
    during, _ = book(job(), "2022-06-14 10:00", technician), book(job(), "2022-06-15 10:00", technician)
    answer = api_for(wholesaler_admin).post(route, {"first_day": "2022-06-13", "last_day": "2022-06-14"}).json()
    assert [each["visit"]["id"] for each in answer["to_reassign"]] == [during.pk]
    assert api_for(wholesaler_admin).post(route, {"first_day": "2022-06-14"}).status_code == 409

    remove_absence(absence=technician.absences.get(), **ACTING)
    assert uncovered(wholesaler) == []

    add_absence(technician=technician, first_day=TUESDAY, **ACTING)
    cover = make_user(wholesaler, Role.TECHNICIAN, name="Cover")
    assert reassign_visit(order=during.order, assigned_to=cover, **ACTING).technician == "Cover"
    assert uncovered(wholesaler) == []
    assert list(Visit.objects.visible_to(cover)) == [during]


def test_a_technician_who_leaves_leaves_their_visits_to_be_reassigned(job, technician, wholesaler):
    theirs, nobodys = book(job(), "2022-06-14 10:00", technician), book(job(), "2022-06-15 10:00")
    said = update_person(person=technician, name="Gone", roles=technician.roles, is_active=False, **ACTING)
    assert "1 visit" in said
    assert uncovered(wholesaler) == [theirs, nobodys]


def test_to_book_has_only_accepted_site_work_that_is_neither_booked_done_nor_stopped(job, desk_user, metered_point):
    waiting, surveyed, booked, worked, stopped = (job() for _ in range(5))
    visit(surveyed, "2022-06-09 10:00", "survey")
    book(booked, "2022-06-14 10:00")
    visit(worked, "2022-06-09 10:00")
    WorkOrder.objects.filter(pk=stopped.pk).update(stop_reason="The premises are protected.")
    accepted(
        metered_point, "H1", {"allowance_for": "leak", "allowance_from": "2022-05-01", "allowance_to": "2022-05-20"}
    )
    submit(metered_point, "B7")
    assert list(requests_to_book(desk_user)) == [waiting, surveyed]


def test_a_survey_and_the_work_are_booked_at_once_and_ended_by_name_or_soonest_first(job, desk_user, time_machine):
    order, api = job(), api_for(desk_user)
    work = book(order, "2022-06-14 10:00")
    with pytest.raises(RefusalError, match="survey before the work"):
        book(order, "2022-06-15 10:00", purpose="survey")
    book(order, "2022-06-09 10:00", purpose="survey")
    another = book(job(), "2022-06-14 10:00")

    def post(action, **body):
        answer = api.post(f"/api/v1/requests/{order}/{action}/", body)
        return answer.json().get("state", answer.status_code)

    assert post("cancel-visit", visit=another.pk, fault="nobody") == 400
    assert post("cancel-visit", visit=work.pk, fault="nobody") == "visit_scheduled"
    assert post("cancel-visit", visit=work.pk, fault="nobody") == 409
    book(order, "2022-06-15 10:00")
    time_machine.move_to(london("2022-06-15 12:00"))
    assert [post("record-visit", status="made") for _ in range(2)] == ["visit_scheduled", "visit_made"]
    assert complete(WorkOrder.objects.get(pk=order.pk)).net_pence == 11200 + 12100


@pytest.mark.parametrize(
    ("when", "fault", "pence"),
    [
        ("2022-06-09 09:00", "customer", 12100),
        ("2022-06-14 09:00", "nobody", 12100),
        ("2022-06-14 09:00", "customer", 24200),
    ],
)
def test_a_moved_visit_is_charged_only_for_short_notice_that_is_the_customers_fault(
    metered_point, technician, when, fault, pence
):
    order = accepted(metered_point, "survey")
    book(order, "2022-06-14 10:00", technician)
    moved = move_visit(order=order, starts_at=london("2022-06-14 11:00"), fault=fault, actor=None, now=london(when))
    assert moved.assigned_to == technician
    assert complete(order, now=london("2022-06-14 13:00")).net_pence == pence


def test_a_move_that_is_refused_leaves_the_visit_as_it_was(job, technician):
    booked, _ = book(job(), "2022-06-14 10:00", technician), book(job(), "2022-06-15 10:00", technician)
    with pytest.raises(ConflictError, match="is booked for"):
        move_visit(order=booked.order, starts_at=london("2022-06-15 10:00"), **ACTING)
    with pytest.raises(RefusalError, match="short notice"):
        move_visit(order=booked.order, starts_at=london("2022-06-16 10:00"), actor=None, now=booked.starts_at)
    assert booked.order.visits.get().is_booked


def test_recording_a_visit_starts_from_its_report_once_that_is_sent(job, technician, desk_user):
    booked = book(job(), "2022-06-08 10:00", technician)
    report = VisitReport.objects.create(visit=booked, status="aborted", fault="customer", note="Locked")
    client, address = client_for(desk_user), reverse("workorders:record-visit", args=[booked.order])
    assert client.get(address).context["form"]["status"].value() is None
    report.sent_at = SUBMITTED
    report.save()
    form = client.get(address).context["form"]
    assert [form[name].value() for name in ("status", "fault", "text")] == ["aborted", "customer", None]


def test_triage_does_everything_or_nothing(job, wholesaler, retailer, technician, desk_user):
    book(job(), "2022-06-14 10:00", technician)
    order, colleague = new_request(wholesaler, retailer), make_user(wholesaler, Role.DESK, name="Colleague")
    api, route = api_for(desk_user), f"/api/v1/requests/{order}/triage/"
    body = {"assignee": colleague.pk, "purpose": "work", "assigned_to": technician.pk}

    assert api.post(route, body).status_code == 400
    assert api.post(route, body | {"starts_at": "2022-06-14T11:00"}).status_code == 409
    assert [event.move for event in order.events.all()] == ["submitted"]

    answer = api.post(route, body | {"starts_at": "2022-06-14T12:00"}).json()
    assert (answer["assignee"]["id"], answer["visits"][0]["assigned_to"]) == (colleague.pk, technician.pk)
    answer = api.post(f"/api/v1/requests/{new_request(wholesaler, retailer)}/triage/", {}).json()
    assert (answer["state"], answer["assignee"]["id"]) == ("accepted", desk_user.pk)


def test_the_diary_makes_the_same_queries_however_full_it_is(job, wholesaler, desk_user):
    client, counts = client_for(desk_user), []
    for number in range(2):
        technician = make_user(wholesaler, Role.TECHNICIAN, name=f"Technician {number}")
        book(job(), "2022-06-14 10:00", technician)
        add_absence(technician=technician, first_day=TUESDAY, **ACTING)
        counts.append(queries_made(client, f"/visits/?day=2022-06-14&book={job()}"))
    assert counts[0] == counts[1]


@pytest.mark.parametrize("change", ["is_active", "roles", "wholesaler"])
def test_the_requests_of_somebody_who_leaves_the_desk_go_back_to_the_pool(accepted_request, other_wholesaler, change):
    leaver = accepted_request.assignee
    setattr(leaver, change, {"is_active": False, "roles": ["finance"], "wholesaler": other_wholesaler}[change])
    assert "1 open request" in save_person(person=leaver, fields=[change], **ACTING)
    assert WorkOrder.objects.get().assignee is None


@pytest.mark.parametrize("by", ["the upgrade", "the daily job"])
def test_the_requests_of_those_who_left_before_go_back_too(accepted_request, job, wholesaler, by):
    stayer = make_user(wholesaler, Role.DESK, name="Stayer")
    operations.assign_request(order=job(), assignee=stayer, **ACTING)
    User.objects.filter(pk=accepted_request.assignee_id).update(is_active=False)
    if by == "the upgrade":
        import_module("workorders.migrations.0007_leavers_requests_to_the_pool").unassign_leavers(apps, None)
    else:
        enqueue(refill_pool)
        run_jobs()
    assert "no longer on the desk" in accepted_request.events.last().summary
    assert [order.assignee for order in WorkOrder.objects.order_by("id")] == [None, stayer]


def test_a_removed_contact_is_not_emailed_and_their_retailer_is(unmeasured_point, retailer_user):
    order = accepted(unmeasured_point, actor=retailer_user, particulars={"contact_email": retailer_user.email})
    User.objects.filter(pk=retailer_user.pk).update(is_active=False)
    book(order, "2022-06-14 10:00")
    run_jobs()
    assert [each.to for each in mail.outbox] == [[order.retailer.email]]


def test_a_technician_can_ask_who_they_are_and_no_key_can_be_one(technician, wholesaler_admin):
    assert api_for(technician).get("/api/v1/me/").json()["roles"] == ["technician"]
    answer = client_for(wholesaler_admin).post(reverse("accounts:new-key"), {"name": "Van", "roles": ["technician"]})
    assert list(answer.context["form"].errors) == ["roles"]


def test_a_slot_taken_meanwhile_comes_back_spelt_out_and_can_be_overridden(
    job, wholesaler, retailer, technician, desk_user
):
    book(job(), "2022-06-14 10:00", technician)
    order, client = new_request(wholesaler, retailer), client_for(desk_user)
    entered = {"purpose": "work", "slot": f"{technician.pk}@2022-06-14T10:00"}
    form = client.post(f"/triage/{order}/", entered).context["form"]
    assert "is booked for" in form.errors["assigned_to"][0]
    for slot in ("@", "x@y", "9" * 30 + "@2022-06-14T10:00", "soon"):
        assert client.post(f"/triage/{order}/", entered | {"slot": slot}).context["form"].errors

    for _ in range(2):
        assert client.post(f"/triage/{order}/", form.data | {"override": "on"}).url == f"/triage/?after={order}"
    assert order.visits.get().assigned_to == technician


@pytest.mark.parametrize("elsewhere", ["https://example.com/", "//example.com/"])
def test_a_move_returns_only_to_a_page_of_this_site(job, desk_user, elsewhere):
    order, client = book(job(), "2022-06-14 10:00").order, client_for(desk_user)
    answer = client.post(f"/requests/{order}/move-visit/?next={elsewhere}", {"starts_at": "2022-06-15T10:00"})
    assert answer.url == order.get_absolute_url()


def test_the_warning_of_a_late_cancellation_is_about_the_visit_chosen(job, retailer_user):
    survey = book(job(), "2022-06-08 14:00", purpose="survey")
    work, client = book(survey.order, "2022-06-14 10:00"), client_for(retailer_user)
    pages = [client.get(f"/requests/{survey.order}/cancel-visit/?visit={each.pk}").text for each in (survey, work)]
    assert ["too late to cancel" in page for page in pages] == [True, False]


@pytest.mark.parametrize(("service", "facts"), [("mapping", {"mapping": "map"}), ("C1", {"desktop": True})])
def test_triage_suggests_no_visit_for_work_that_is_done_at_a_desk(
    june_2022, metered_point, desk_user, technician, service, facts
):
    submit(metered_point, service, facts)
    assert client_for(desk_user).get("/triage/").context["form"].initial["slot"] == "none"


def test_each_visit_is_on_one_page_of_a_long_diary(wholesaler, retailer, desk_user):
    technicians = [make_user(wholesaler, Role.TECHNICIAN, name=f"Technician {n:02}") for n in range(11)]
    booking = {"purpose": "work", "starts_at": london("2022-06-14 10:00"), "actor": None, "now": SUBMITTED}
    for who in ({"assigned_to": technicians[0]}, {"assigned_to": technicians[10]}, {"technician": "Crew 1"}, {}):
        order = operations.accept_request(order=new_request(wholesaler, retailer), actor=None, now=SUBMITTED)
        operations.book_visit(order=order, **who, **booking)

    def busy_on(page):
        diary = client_for(desk_user).get(f"/visits/?day=2022-06-14&page={page}").context["diary"]
        return [row.name for row in diary.rows if any(cell.entries for cell in row.cells)]

    assert (busy_on(1), busy_on(2)) == (["Technician 00"], ["Technician 10", "Others, by name", "No technician"])
