"""The technician's day, their reports and their job sheets."""

import io
from datetime import date

import pytest
from pypdf import PdfReader

from portal.accounts.roles import Role
from portal.core.errors import ConflictError
from tests.fixtures.field import job_for, photograph
from tests.fixtures.jobs import published, run_jobs
from tests.fixtures.pages import words_of
from tests.fixtures.parties import api_for, client_for, make_user
from tests.fixtures.requests import B1_FACTS, complete, london, pdf_file
from tests.fixtures.supply import make_supply_point
from workorders import operations
from workorders.models import Attachment, Event, Visit, VisitReport, WorkOrder
from workorders.queries.jobs import Job
from workorders.queries.reports import reported_day, reported_facts

NOW = london("2022-06-15 09:00")
EXCHANGED = {"finding": "faulty", "new_meter_serial": "NEW-77", "closing_read": "1250"}


@pytest.fixture(autouse=True)
def the_next_morning(time_machine):
    time_machine.move_to(NOW)


def send(user, visit, **answers):
    return client_for(user).post(f"/my-day/{visit.pk}/", {"status": "made", **answers}, follow=True)


def reports_on(order):
    return list(Event.objects.filter(order=order, move="visit_reported"))


def pages_of(response):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(response.getvalue())).pages]


def test_the_phone_the_sheet_and_the_api_say_the_same_and_give_no_price(repair, technician):
    WorkOrder.objects.update(stop_reason="The premises are now protected.", sensitive_customer=True)
    client = client_for(technician)
    page, sheet = client.get(f"/my-day/{repair.pk}/"), " ".join(pages_of(client.get(f"/visits/{repair.pk}/job-sheet/")))
    told = ["1 High Street", "01632 960002", "Ring at the side gate.", "0000001", "misted over", "now protected"]
    for words in (words_of(page), sheet):
        wanted = [
            *told,
            "Do not do this job",
            "Sensitive customer",
            "1,200 m³ on 1 May 2022",
            "The meter's read on the day",
        ]
        assert [each for each in wanted if each not in words.replace("&#x27;", "'")] == []
        assert "£" not in words
    answer = api_for(technician).get(f"/api/v1/my-visits/{repair.pk}/").text
    assert [each for each in told if each not in answer] == []

    WorkOrder.objects.update(may_contact_customer=False)
    sheet = " ".join(pages_of(client.get(f"/visits/{repair.pk}/job-sheet/")))
    assert "960002" not in sheet + client.get(f"/my-day/{repair.pk}/").text
    assert api_for(technician).get(f"/api/v1/my-visits/{repair.pk}/").json()["customer"] is None


def test_yesterdays_visit_stays_on_the_day_until_it_is_reported_and_is_nobody_elses(repair, technician, wholesaler):
    assert "Café Olé" in client_for(technician).get("/", follow=True).text
    send(technician, repair, **EXCHANGED, files=[photograph()])
    assert api_for(technician).get("/api/v1/my-day/").json()["unreported"] == []

    other, photo = make_user(wholesaler, Role.TECHNICIAN, name="Other technician"), Attachment.objects.get().pk
    routes = ["/my-day/{}/", "/visits/{}/job-sheet/", "/visits/{}/day-sheets/", "/api/v1/visits/{}/report/"]
    addresses = [*(route.format(repair.pk) for route in routes), f"/photographs/{photo}/"]
    assert {client_for(technician).get(address).status_code for address in addresses} == {200}
    assert {client_for(other).get(address).status_code for address in addresses} == {404}
    token = api_for(technician).get(f"/api/v1/my-visits/{repair.pk}/").json()["token"]
    assert send(other, repair, **EXCHANGED, token=token).status_code == 404
    assert "Café Olé" not in client_for(other).get("/my-day/?day=2022-06-14").text


def test_a_report_sent_twice_is_one_and_fills_in_the_completion(repair, technician, desk_user, retailer_user, webhook):
    order, desk = repair.order, client_for(desk_user)
    for _ in range(2):
        send(technician, repair, **EXCHANGED, note="Lid cracked", files=[photograph(), photograph(91)])
    assert (len(reports_on(order)), VisitReport.objects.get().photographs.count()) == (1, 2)

    send(technician, repair, **EXCHANGED | {"new_meter_serial": "NEW-78"}, note="Lid cracked")
    assert order.reference in desk.get("/requests/?show=reported").text
    assert "Confirm the technician" in desk.get(order.get_absolute_url()).text
    form = desk.get(f"{order.get_absolute_url()}complete/").context["form"]
    assert form.given_facts() == {**EXCHANGED, "new_meter_serial": "NEW-78"}
    assert form["completed_on"].value() == date(2022, 6, 14)

    for address in (order.get_absolute_url(), f"/api/v1/requests/{order}/", f"/api/v1/requests/{order}/events/"):
        seen = client_for(retailer_user).get(address).text
        assert [word for word in ("NEW-7", "Lid cracked", "image.png") if word in seen] == []
    assert published(webhook) == []

    complete(order, reported_facts(order), now=london("2022-06-15 10:00"))
    assert order.reference not in desk.get("/requests/?show=reported").text
    assert reported_facts(order) == {}


def test_only_the_answers_that_the_finding_calls_for_are_needed_or_kept(affinity_year, unmeasured_point, technician):
    visit = job_for(technician, unmeasured_point, "B1", facts=B1_FACTS)
    assert "finding" in send(technician, visit).context["form"].errors
    assert list(send(technician, visit, finding="installed").context["form"].errors) == ["new_meter_serial"]
    assert list(send(technician, visit, status="aborted").context["form"].errors) == ["fault"]
    assert "not a photograph" in send(technician, visit, finding="impractical", files=[pdf_file()]).text
    assert not VisitReport.objects.exists()

    send(technician, visit, finding="installed", new_meter_serial="N1", meter_size_mm="20", meter_type="inline")
    assert reported_facts(visit.order) == {"finding": "installed", "new_meter_serial": "N1", "meter_size_mm": "20"}
    send(technician, visit, finding="impractical", meter_size_mm="15", new_meter_serial="N1", opening_read="lots")
    assert reported_facts(visit.order) == {"finding": "impractical"}
    send(technician, visit, status="aborted", fault="customer", finding="installed")
    assert (reported_facts(visit.order), reported_day(visit.order)) == ({}, None)


def test_a_verification_asks_about_the_meter_and_leaves_the_tariff_to_the_desk(affinity_year, metered_point):
    visit = job_for("Crew 1", metered_point, "C1", facts={"site_visit": "simple"})
    asked = {each.fact.name: each.only_if for each in Job(visit).questions}
    assert asked["correct_serial"] == {"finding": ["data_wrong"]}
    assert not asked.keys() & {"band", "effective_on", "region", "site_visit"}


@pytest.mark.parametrize("overtaken", ["cancelled", "completed", "reassigned", "moved"])
def test_a_late_report_is_kept_once_and_the_desk_is_told(repair, technician, desk_user, mailoutbox, overtaken):
    token, order = client_for(technician).get(f"/my-day/{repair.pk}/").context["form"]["token"].value(), repair.order
    operations.assign_request(order=order, assignee=desk_user, actor=desk_user, now=NOW)
    if overtaken == "cancelled":
        operations.cancel_request(order=order, text="Not wanted.", actor=None, now=NOW)
    elif overtaken == "completed":
        complete(order, {"finding": "working"}, now=NOW)
    elif overtaken == "reassigned":
        Visit.objects.update(assigned_to=None)
    else:
        Visit.objects.update(starts_at=london("2022-06-20 10:00"), ends_at=london("2022-06-20 12:00"))
        assert "Report it on the day" in send(technician, repair, **EXCHANGED).text

    for _ in range(2):
        assert "the desk has been told" in send(technician, repair, **EXCHANGED, token=token, files=[photograph()]).text
    [event] = reports_on(order)
    assert ("NEW-77" in event.summary, event.attachments.count(), reported_facts(order)) == (True, 1, {})
    run_jobs()
    assert [mail.to for mail in mailoutbox if "NEW-77" in mail.body] == [[desk_user.email]]


def test_a_report_can_be_sent_and_read_by_api(repair, technician, desk_user):
    api, mine = api_for(technician), f"/api/v1/my-visits/{repair.pk}"
    assert api.post(f"{mine}/arrive/", {"arrived_at": "2022-06-14T09:10:00Z"}).status_code == 200
    assert api.post(f"{mine}/photographs/", {"file": photograph()}, format="multipart").status_code == 200
    assert api.post(f"{mine}/report/", {"status": "made", "facts": {"non_standard": True}}).status_code == 400
    assert api.post(f"{mine}/report/", {"status": "made", "facts": EXCHANGED}).json()["is_late"] is False

    report = api_for(desk_user).get(f"/api/v1/visits/{repair.pk}/report/").json()
    assert (report["arrived_at"], report["facts"]) == ("2022-06-14T10:10:00+01:00", EXCHANGED)
    assert api.get(f"/api/v1/photographs/{report['photographs'][0]['id']}/").getvalue() == photograph().read()

    abort, token = {"status": "aborted", "fault": "nobody"}, api.get(f"{mine}/").json()["token"]
    Visit.objects.update(assigned_to=None)
    assert api.post(f"{mine}/report/", abort).status_code == 404
    assert api.post(f"{mine}/report/", {**abort, "token": token}).json()["is_late"] is True


def test_the_desk_prints_the_day_of_a_technician_who_is_only_a_name(affinity_year, wholesaler, retailer, desk_user):
    rounds = [("Crew 1", "14 13:00"), ("crew 1", "14 09:00"), ("Crew 2", "14 09:00"), ("Crew 1", "15 09:00")]
    late, early, *_ = [
        job_for(name, make_supply_point(wholesaler, retailer), at=f"2022-06-{at}", description="#panic() *a*")
        for name, at in rounds
    ]
    first, second = pages_of(api_for(desk_user).get(f"/api/v1/visits/{late.pk}/day-sheets/"))
    assert early.order.reference in first
    assert late.order.reference in second
    assert "#panic() *a*" in first


def test_a_reported_visit_is_neither_completed_as_made_if_aborted_nor_cancelled_by_the_retailer_if_made(
    repair, technician, retailer_user
):
    send(technician, repair, status="aborted", fault="customer")
    with pytest.raises(ConflictError, match="was aborted"):
        complete(repair.order, EXCHANGED, now=NOW)
    send(technician, repair, **EXCHANGED)
    for cancel in (operations.cancel_visit, operations.cancel_request):
        with pytest.raises(ConflictError, match="the desk has to record"):
            cancel(order=repair.order, text="Not wanted", actor=retailer_user, now=NOW)


def test_a_completion_that_was_opened_before_the_report_was_corrected_is_shown_the_correction(
    repair, technician, desk_user
):
    send(technician, repair, **EXCHANGED)
    client, path = client_for(desk_user), f"/requests/{repair.order}/complete/"
    shown = {field.name: field.value() or "" for field in client.get(path).context["form"]}
    send(technician, repair, **EXCHANGED | {"new_meter_serial": "NEW-78"})
    assert "NEW-78" in client.post(path, shown).context["form"].errors["new_meter_serial"][0]
