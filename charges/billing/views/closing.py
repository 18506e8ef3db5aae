from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_POST

from charges.billing import operations
from charges.billing.forms.periods import MonthForm
from charges.billing.models import ClosedMonth
from charges.billing.queries.journal import journal, totals_by_account
from charges.billing.queries.periods import next_to_close
from charges.billing.roles import FINANCE
from portal.accounts.access import UserRequest, acting, allow, wholesaler_of
from portal.core.months import month_of
from portal.core.pages import done


@allow(*FINANCE)
def closed_months(request: UserRequest) -> HttpResponse:
    wholesaler, today = wholesaler_of(request.user), timezone.localdate()
    month = next_to_close(wholesaler.pk, today)
    context = {
        "month": month,
        "has_ended": month < month_of(today),
        "accounts": totals_by_account(journal(wholesaler, month, today)),
        "closed": ClosedMonth.objects.visible_to(request.user).select_related("closed_by"),
    }
    return render(request, "billing/closed_months.html", context)


@allow(*FINANCE)
@require_POST
def close(request: UserRequest) -> HttpResponse:
    data = MonthForm(request.POST).valid_or_refuse()
    closed = operations.close_month(wholesaler=wholesaler_of(request.user), **data, **acting(request))
    return done(request, f"{closed} is closed.", "billing:closed-months")
