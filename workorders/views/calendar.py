from collections.abc import Mapping
from operator import itemgetter

from django.http import HttpResponse
from django.utils import timezone
from django.views.decorators.http import require_POST

from portal.accounts.access import UserRequest, acting, allow, wholesaler_of
from portal.accounts.roles import Role
from portal.core.inputs import Arguments
from portal.core.pages import bind, done, form_page
from workorders.business_days import SATURDAY, bank_holidays
from workorders.forms.desk import NonWorkingDayForm
from workorders.models import NonWorkingDay
from workorders.operations import add_non_working_day, remove_non_working_day

ADMINS = (Role.ADMIN, Role.TARIFF_ADMIN)
EFFECTS = "Open requests' due dates have moved, and any charged visit that it affects is being priced again."


@allow(*ADMINS)
def calendar(request: UserRequest) -> HttpResponse:
    def save(data: Arguments) -> HttpResponse:
        add_non_working_day(wholesaler=wholesaler_of(request.user), **data, **acting(request))
        return done(request, f"The day has been added. {EFFECTS}", "workorders:calendar")

    year = timezone.localdate().year
    holidays = {**bank_holidays(year), **bank_holidays(year + 1)}
    days: list[Mapping[str, object]] = [
        {"day": day, "name": name} for day, name in holidays.items() if day.weekday() < SATURDAY
    ]
    days += NonWorkingDay.objects.visible_to(request.user).filter(day__year__gte=year).values("pk", "day", "name")
    days.sort(key=itemgetter("day"))
    return form_page(
        request, bind(NonWorkingDayForm, request), save=save, template="workorders/calendar.html", days=days
    )


@allow(*ADMINS)
@require_POST
def remove_day(request: UserRequest, non_working_day_id: int) -> HttpResponse:
    added = NonWorkingDay.objects.find(request.user, pk=non_working_day_id)
    remove_non_working_day(added=added, **acting(request))
    return done(request, f"The day has been removed. {EFFECTS}", "workorders:calendar")
