"""A technician's phone, with a connection that comes and goes."""

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from tests.fixtures.browser import accessibility_faults, press
from tests.fixtures.field import png
from tests.fixtures.parties import PASSWORD
from tests.fixtures.requests import london
from workorders.models import Event, VisitReport


@pytest.fixture(autouse=True)
def on_the_day(time_machine):
    time_machine.move_to(london("2022-06-14 10:30"))


def test_a_report_survives_no_signal_a_reload_and_an_expired_sign_in(page_for, repair, technician, desk_user):
    page = page_for(technician, width=375)
    page.clock.set_system_time(london("2022-06-14 10:05"))
    page.goto("/")
    page.wait_for_selector("#my-day.kept")
    page.context.set_offline(True)

    page.get_by_role("link", name="Café Olé").click()
    expect(page.get_by_text("No connection.", exact=True)).to_be_visible()
    page.get_by_role("button", name="I have arrived").click()
    page.get_by_label("I made the visit").check()
    page.locator("[name=finding][value=faulty]").check()
    page.get_by_label("New meter's serial").fill("NEW-77")
    page.get_by_label("The meter's read on the day").fill("1250")
    page.get_by_label("Photographs").set_input_files(
        {"name": "a.png", "mimeType": "image/png", "buffer": png(4000, 3000)}
    )
    expect(page.get_by_role("button", name="Remove a.jpg")).to_be_visible()

    page.reload()
    expect(page.get_by_label("New meter's serial")).to_have_value("NEW-77")
    expect(page.get_by_role("button", name="Remove a.jpg")).to_be_visible()
    page.get_by_role("button", name="Send the report").click()
    expect(page.locator("#report-state")).to_contain_text("has not been sent. There is no connection.")
    assert accessibility_faults(page) == []
    assert not VisitReport.objects.exists()

    Session.objects.all().delete()
    page.context.set_offline(False)
    expect(page.locator("#report-state")).to_contain_text("You have been signed out.")
    press(page, "Sign in", role="link")
    page.locator("[name=login]").fill(technician.email)
    page.locator("[name=password]").fill(PASSWORD)
    page.locator("[name=password]").press("Enter")
    expect(page.get_by_text("Your report on Café Olé has been sent.")).to_be_visible()
    expect(page.get_by_text("Report sent", exact=True)).to_be_visible()

    report = VisitReport.objects.get()
    assert report.facts == {"finding": "faulty", "new_meter_serial": "NEW-77", "closing_read": "1250"}
    assert london("2022-06-14 10:05") <= report.arrived_at < london("2022-06-14 10:10")
    assert [file.name for file in report.photographs.all()] == ["a.jpg"]
    assert Event.objects.filter(move="visit_reported").count() == 1

    desk = page_for(desk_user)
    desk.goto(f"{repair.order.get_absolute_url()}complete/")
    expect(desk.get_by_label("New meter's serial")).to_have_value("NEW-77")
    expect(desk.get_by_role("img", name="Photograph a.jpg")).to_have_js_property("naturalWidth", 2000)
