from datetime import timedelta

from django.db.models import Prefetch
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from portal.accounts.access import UserRequest, acting, allow, wholesaler_of
from portal.core.inputs import Arguments
from portal.core.pages import bind, done, form_page
from workorders.forms.technicians import NewAbsenceForm, WorkingDaysForm
from workorders.models import Absence
from workorders.operations.technicians import add_absence, remove_absence, set_working_days
from workorders.queries.rota import KEEPERS, absences_from, find_technician, technicians_of, week_of
from workorders.queries.unbooked import first_uncovered

PAST_SHOWN = timedelta(days=92)
VISITS_SHOWN = 50


@allow(*KEEPERS)
@require_safe
def technicians(request: UserRequest) -> HttpResponse:
    coming = Prefetch("absences", absences_from(request.user, timezone.localdate()))
    people = technicians_of(request.user.wholesaler_id).prefetch_related(coming)
    context = {"title": "Technicians", "rows": [(each, week_of(each)) for each in people]}
    return render(request, "workorders/technicians.html", context)


@allow(*KEEPERS)
def technician(request: UserRequest, technician_id: int) -> HttpResponse:
    shown, today = find_technician(request.user, technician_id), timezone.localdate()

    def save(data: Arguments) -> HttpResponse:
        add_absence(technician=shown, **data, **acting(request))
        return done(request, "The absence has been added.", "workorders:technician", technician_id)

    return form_page(
        request,
        bind(NewAbsenceForm, request),
        save=save,
        template="workorders/technician.html",
        title=shown.name,
        technician=shown,
        week=week_of(shown),
        absences=absences_from(request.user, today - PAST_SHOWN).filter(technician=shown),
        uncovered=first_uncovered(wholesaler_of(shown).pk, today, VISITS_SHOWN, shown),
        back_url=reverse("workorders:technicians"),
        back_label="Technicians",
    )


@allow(*KEEPERS)
def working_days(request: UserRequest, technician_id: int) -> HttpResponse:
    shown = find_technician(request.user, technician_id)
    back_url = reverse("workorders:technician", args=[technician_id])

    def save(data: Arguments) -> HttpResponse:
        set_working_days(technician=shown, **data, **acting(request))
        return done(request, "Their working days have been saved.", back_url)

    form = bind(WorkingDaysForm, request, initial={"days": week_of(shown).days})
    return form_page(request, form, save=save, title="Working days", back_url=back_url, back_label=shown.name)


@allow(*KEEPERS)
@require_POST
def remove(request: UserRequest, absence_id: int) -> HttpResponse:
    absence = Absence.objects.find(request.user, pk=absence_id)
    remove_absence(absence=absence, **acting(request))
    return done(request, "The absence has been removed.", "workorders:technician", absence.technician_id)
