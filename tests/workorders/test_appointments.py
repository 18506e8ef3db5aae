"""What the customer is told about a visit."""

from datetime import date

import pytest
from icalendar import Calendar

from charges.supply.operations import change_supply_point
from tests.fixtures.field import CUSTOMER, job_for
from tests.fixtures.jobs import run_jobs
from tests.fixtures.requests import london
from tests.fixtures.supply import make_supply_point
from workorders import operations
from workorders.models import Visit
from workorders.operations.rebooking import move_visit

pytestmark = pytest.mark.usefixtures("june_2022")
BEFORE = {"actor": None, "now": london("2022-06-10 09:00")}


@pytest.fixture
def told(mailoutbox):
    def so_far():
        run_jobs()
        return [mail for mail in mailoutbox if CUSTOMER["customer_email"] in mail.recipients()]

    return so_far


def entry_in(mail):
    [part] = [part for part in mail.message().walk() if part.get_content_type() == "text/calendar"]
    calendar = Calendar.from_ical(part.get_payload(decode=True))
    assert part.get_param("method") == calendar["method"]
    [event] = calendar.events
    return event


@pytest.mark.parametrize("cancel", [operations.cancel_visit, operations.cancel_request])
def test_one_calendar_entry_is_booked_moved_and_cancelled(wholesaler, retailer, told, cancel):
    order = job_for("Crew 1", make_supply_point(wholesaler, retailer, name="Tŷ; Coch, END:VEVENT")).order
    Visit.objects.update(starts_at=london("2022-06-16 13:00"), ends_at=london("2022-06-16 15:00"))
    for _ in range(2):
        operations.add_message(order=order, text="They owe us £900.", **BEFORE)
    cancel(order=order, fault="retailer", text="They owe us £900.", **BEFORE)

    entries = [entry_in(mail) for mail in told()]
    assert [(each["sequence"], each["status"], each.start) for each in entries] == [
        (0, "CONFIRMED", london("2022-06-14 10:00")),
        (1, "CONFIRMED", london("2022-06-16 13:00")),
        (2, "CANCELLED", london("2022-06-16 13:00")),
    ]
    assert len({each["uid"] for each in entries}) == 1
    assert entries[0]["location"].startswith("Tŷ; Coch, END:VEVENT, 1 High Street")
    assert "Tuesday 14 June 2022, 10:00 to 12:00" in told()[0].body
    everything = "".join(mail.body + mail.attachments[0].content for mail in told())
    assert [word for word in ("£", "misted", "side gate") if word in everything] == []


@pytest.mark.parametrize("details", [{"may_contact_customer": False}, {"at": "2022-06-08 09:30"}])
def test_nothing_is_sent_without_consent_or_for_a_visit_in_the_past(metered_point, told, details):
    order = job_for("Crew 1", metered_point, **details).order
    operations.cancel_visit(order=order, fault="nobody", **BEFORE)
    assert told() == []


def test_only_a_cancellation_is_sent_once_the_customer_is_another_retailers(metered_point, other_retailer, told):
    order = job_for("Crew 1", metered_point).order
    change_supply_point(supply_point=metered_point, day=date(2022, 6, 14), retailer=other_retailer, **BEFORE)
    operations.cancel_visit(order=order, fault="nobody", **BEFORE)
    operations.book_visit(order=order, purpose="work", starts_at=london("2022-06-15 10:00"), **BEFORE)
    assert [entry_in(mail)["status"] for mail in told()] == ["CONFIRMED", "CANCELLED"]


def test_moving_a_visit_sends_one_email_that_replaces_the_calendars_entry(metered_point, told):
    move_visit(order=job_for("Crew 1", metered_point).order, starts_at=london("2022-06-16 13:00"), **BEFORE)
    entries = [entry_in(mail) for mail in told()]
    assert [(each["uid"], each["sequence"], each["status"]) for each in entries] == [
        (entries[0]["uid"], sequence, "CONFIRMED") for sequence in (0, 1)
    ]
