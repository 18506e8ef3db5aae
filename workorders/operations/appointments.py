"""Emails that tell the customer when a visit is, each with an entry for their calendar."""

from datetime import UTC, datetime
from email.utils import parseaddr

from django.conf import settings
from django.utils import timezone

from portal.core.wording import long_datetime
from portal.jobs.mail import TextFile, send_email
from workorders.models import Appointment, Visit, WorkOrder
from workorders.queries.consent import may_contact_customer


def update_appointments(order: WorkOrder, *, now: datetime) -> None:
    """Tells the customer of each visit that has been booked, moved or called off since they were last told.

    Every event on a request calls this, so it does not matter by which route a visit changed.
    """
    if not (order.may_contact_customer and order.customer_email):
        return
    visits = list(Visit.objects.filter(order=order, ends_at__gt=now))
    appointments = {each.visit_id: each for each in Appointment.objects.filter(visit__in=visits)}
    for visit in sorted(visits, key=lambda each: not each.is_booked):
        visit.order, told = order, appointments.get(visit.pk)
        # Whoever was told to expect a visit hears that it is off, even if a switch is why.
        may_tell = not visit.is_booked or may_contact_customer(order, timezone.localdate(visit.starts_at))
        if _is_news(visit, told, now) and may_tell:
            _tell(visit, told or _moved_from(visit, visits, appointments), now)


def _moved_from(visit: Visit, visits: list[Visit], appointments: dict[int, Appointment]) -> Appointment | None:
    """Takes over the appointment of a visit that has been cancelled, if the customer still expects that one."""
    for old in visits:
        is_replaced = old.status == Visit.Status.CANCELLED and old.purpose == visit.purpose
        if is_replaced and old.pk in appointments and not appointments[old.pk].is_cancelled:
            appointments[old.pk].visit = visit
            return appointments.pop(old.pk)
    return None


def _is_news(visit: Visit, told: Appointment | None, now: datetime) -> bool:
    is_expected = told is not None and not told.is_cancelled
    if visit.is_booked:
        is_known = told and is_expected and (told.starts_at, told.ends_at) == (visit.starts_at, visit.ends_at)
        return visit.starts_at > now and not is_known and not visit.order.stop_reason
    if visit.status == Visit.Status.ABORTED:
        return is_expected and visit.starts_at > now
    # Somebody may be waiting in until the end of the slot.
    return is_expected and visit.status == Visit.Status.CANCELLED


def _tell(visit: Visit, told: Appointment | None, now: datetime) -> None:
    order, was = visit.order, told.starts_at if told else None
    appointment = told or Appointment(visit=visit)
    appointment.sequence += told is not None
    appointment.starts_at, appointment.ends_at = visit.starts_at, visit.ends_at
    appointment.is_cancelled = not visit.is_booked
    appointment.save()
    change = "cancelled" if appointment.is_cancelled else "moved" if told else "booked"
    method = "CANCEL" if appointment.is_cancelled else "REQUEST"
    entry = _calendar_entry(appointment, method, now)
    send_email(
        to=[order.customer_email],
        subject=f"Visit {change}: {order.wholesaler}, {long_datetime(visit.starts_at)}",
        template="workorders/email/appointment.txt",
        context={"order": order, "visit": visit, "change": change, "was": was},
        text_files=[TextFile("appointment.ics", entry, f"text/calendar; method={method}")],
        wholesaler=order.wholesaler,
    )


def _calendar_entry(appointment: Appointment, method: str, now: datetime) -> str:
    import icalendar  # Every command loads this module, and few write to a calendar.

    order = appointment.visit.order
    premises, organiser = (
        order.supply_point.premises,
        order.wholesaler.email or parseaddr(settings.DEFAULT_FROM_EMAIL)[1],
    )
    event = icalendar.Event()
    event.add("uid", str(appointment.uid))
    event.add("sequence", appointment.sequence)
    event.add("dtstamp", now.astimezone(UTC))
    event.add("dtstart", appointment.starts_at.astimezone(UTC))
    event.add("dtend", appointment.ends_at.astimezone(UTC))
    event.add("status", "CANCELLED" if appointment.is_cancelled else "CONFIRMED")
    event.add("summary", f"Visit from {order.wholesaler}")
    event.add("location", f"{premises.name}, {premises.address}, {premises.postcode}")
    event.add("description", f"{order.service_name}. Reference {order.reference}.")
    event.add("organizer", f"mailto:{organiser}")
    event.add("attendee", f"mailto:{order.customer_email}", parameters={"RSVP": "FALSE"})
    calendar = icalendar.Calendar()
    calendar.add("prodid", "-//Sluice//Appointments//EN")
    calendar.add("version", "2.0")
    calendar.add("method", method)
    calendar.add_component(event)
    return calendar.to_ical().decode()
