"""Technicians' working days and absences, and giving a visit to one."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta

from django.db import transaction

from portal.accounts import audit
from portal.accounts.access import wholesaler_of
from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError
from portal.core.wording import long_date
from workorders.business_days import DAY
from workorders.models import Absence, Visit, Weekday, WorkingWeek
from workorders.operations.text import plain_text
from workorders.queries.rota import Rota, technicians_of
from workorders.queries.visits import start_of

MAX_ABSENCE = timedelta(days=731)


def lock_diary(technician: User) -> WorkingWeek:
    """Locks the technician's working week until the transaction ends.

    It is not their user's row: a change of people locks those before requests, and a booking locks its request first.
    """
    WorkingWeek.objects.get_or_create(technician_id=technician.pk)
    return WorkingWeek.objects.select_for_update().get(technician_id=technician.pk)


def staff_visit(visit: Visit, *, assigned_to: User | None, technician: str, override: bool) -> str:
    """Sets who makes the visit, without saving, and gives what was overridden. A mere name is not checked."""
    name = plain_text(technician)[:200]
    visit.assigned_to, visit.technician, visit.despite_day_off = assigned_to, name, False
    if assigned_to is None:
        return ""
    if name:
        raise RefusalError("Choose a technician or give a name, not both.", field="technician")
    lock_diary(assigned_to)
    rota = Rota.around(visit)
    if assigned_to.pk not in rota.technicians:
        raise RefusalError("Choose one of this wholesaler's technicians.", field="assigned_to")
    obstacle = rota.obstacle(assigned_to, visit)
    if obstacle and not override:
        raise ConflictError(f"{obstacle} Choose another time or technician, or override this.", field="assigned_to")
    visit.technician, visit.despite_day_off = assigned_to.name, bool(rota.day_off_during(assigned_to, visit))
    return obstacle


@transaction.atomic
def set_working_days(*, technician: User, days: Sequence[str], actor: User | None, now: datetime) -> None:
    _check_is_technician(technician)
    if not days or not set(days) <= set(Weekday.values):
        raise RefusalError("Choose one or more days of the week.", field="days")
    week = technician.working_week = lock_diary(technician)
    before, week.days = str(week), [day for day in Weekday.values if day in days]
    week.save()
    if str(week) != before:
        changes = {"working days": audit.Change(before, str(week))}
        summary = f"Changed {technician}"
        audit.record("technician.days_changed", summary, changes=changes, about=technician, actor=actor, now=now)


@transaction.atomic
def add_absence(
    *,
    technician: User,
    first_day: date,
    last_day: date | None = None,
    note: str = "",
    actor: User | None,
    now: datetime,
) -> Absence:
    """Their visits on those days stay booked, and are listed as needing another technician."""
    _check_is_technician(technician)
    last_day = last_day or first_day
    if not first_day <= last_day <= first_day + MAX_ABSENCE:
        raise RefusalError("Give a last day on or after the first, and within two years of it.", field="last_day")
    lock_diary(technician)
    theirs = Absence.objects.filter(wholesaler=technician.wholesaler_id, technician=technician)
    if other := theirs.filter(first_day__lte=last_day, last_day__gte=first_day).first():
        raise ConflictError(f"{_in_words(other)} Give other days, or remove that absence first.", field="first_day")
    absence = theirs.create(
        wholesaler=wholesaler_of(technician),
        technician=technician,
        first_day=first_day,
        last_day=last_day,
        note=plain_text(note, field="note")[:100],
    )
    # Whoever overrode a day off did not know of this absence.
    overridden = technician.visits.booked().filter(despite_day_off=True)
    during = overridden.filter(starts_at__lt=start_of(last_day + DAY), ends_at__gt=start_of(first_day))
    during.update(despite_day_off=False)
    audit.record("technician.absence_added", _in_words(absence), about=technician, actor=actor, now=now)
    return absence


@transaction.atomic
def remove_absence(*, absence: Absence, actor: User | None, now: datetime) -> None:
    if Absence.objects.filter(pk=absence.pk).delete()[0]:
        summary = f"Withdrawn: {_in_words(absence)}"
        audit.record("technician.absence_removed", summary, wholesaler=absence.wholesaler, actor=actor, now=now)


def _check_is_technician(person: User) -> None:
    if not technicians_of(person.wholesaler_id).filter(pk=person.pk).exists():
        raise RefusalError(f"{person} is not a technician.", field="technician")


def _in_words(absence: Absence) -> str:
    """Without its note, which may be about somebody's health."""
    return f"{absence.technician} is absent from {long_date(absence.first_day)} to {long_date(absence.last_day)}."
