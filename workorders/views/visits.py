from collections import Counter
from datetime import timedelta

from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from portal.accounts.access import UserRequest, allow
from portal.accounts.roles import RETAILERS, Role
from portal.core.pages import paged
from workorders.forms.desk import DayForm
from workorders.models import Visit
from workorders.queries.visits import visits_between
from workorders.tables import VisitTable
from workorders.views.diary import diary_context

WEEK = timedelta(days=7)


@allow(Role.DESK, *RETAILERS)
@require_safe
def visits(request: UserRequest) -> HttpResponse:
    """The desk's diary, or one day's visits under the count for each day of its week."""
    form = DayForm(request.GET)
    day = (form.is_valid() and form.cleaned_data["day"]) or timezone.localdate()
    monday = day - timedelta(day.weekday())
    week = visits_between(request.user, monday, days=7).exclude(status=Visit.Status.CANCELLED)
    counts = Counter(dict(week.order_by().values_list("starts_at__date").annotate(Count("pk"))))
    context: dict[str, object] = {
        "title": "Visits",
        "day": day,
        "form": form if form.errors else DayForm(initial={"day": day}),
        "days": [(each, counts[each]) for each in (monday + timedelta(n) for n in range(7))],
        "week_before": monday - WEEK,
        "week_after": monday + WEEK,
    }
    if request.user.is_desk and "list" not in request.GET:
        return render(request, "workorders/diary.html", context | diary_context(request, monday, counts))
    rows = visits_between(request.user, day, days=1).select_related("order__supply_point__premises", "order__retailer")
    table = VisitTable(rows, exclude=("retailer", "technician") if request.user.is_retailer else ())
    return render(request, "workorders/visits.html", context | {"table": paged(request, table)})
