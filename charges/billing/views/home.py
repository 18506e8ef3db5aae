from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone

from charges.approvals.queries import count_awaiting
from charges.billing.models import (
    Account,
    Dispute,
    IssueFailure,
    Payment,
    RecurringItem,
    StepFailure,
    Terms,
)
from charges.billing.queries.discrepancies import count_undecided
from charges.billing.queries.drafts import holds_of, month_to_invoice, unbilled_pence
from charges.billing.queries.interest import excess_interest
from charges.billing.queries.positions import positions_of, total_debt
from charges.billing.queries.reminders import waiting_reminders
from charges.billing.queries.reports import billed_by_month
from charges.billing.roles import FINANCE
from charges.billing.views.reports import monthly_chart
from portal.accounts.access import UserRequest, allow, wholesaler_of
from portal.core.months import add_months, month_of

MAX_ROWS = 8


@allow(*FINANCE)
def home(request: UserRequest) -> HttpResponse:
    user, wholesaler, today = request.user, wholesaler_of(request.user), timezone.localdate()
    positions = positions_of(Account.objects.visible_to(user), today)
    this_month = month_of(today)
    billed = billed_by_month(wholesaler, add_months(this_month, -11), this_month)
    late = sorted((p for p in positions if p.debt.overdue_pence), key=lambda p: -p.debt.overdue_pence)
    unmatched = Payment.objects.visible_to(user).unmatched().count()
    context = {
        "title": "Finance",
        "debt": total_debt(positions),
        "unbilled_pence": unbilled_pence(wholesaler),
        "month_to_issue": month_to_invoice(wholesaler, this_month, skip_held=True),
        "holds": holds_of(wholesaler),
        "discrepancies": count_undecided(wholesaler),
        "failures": IssueFailure.objects.visible_to(user).count(),
        "step_failures": StepFailure.objects.visible_to(user),
        "held_items": RecurringItem.objects.visible_to(user).exclude(held_because="").count(),
        "approvals": count_awaiting(user),
        "disputes": Dispute.objects.visible_to(user).filter(state=Dispute.State.OPEN).count(),
        "payments": unmatched,
        "waiting_reminders": waiting_reminders([p.account for p in late if p.is_late], today) if unmatched else [],
        "excess_interest": excess_interest(wholesaler, today),
        "exposed": sum(p.headroom_pence < 0 for p in positions if p.account.credit_support_pence),
        "has_no_bank": not Terms.of(wholesaler).account_number,
        "late": late[:MAX_ROWS],
        "chart": monthly_chart(billed) if billed else None,
    }
    return render(request, "billing/home.html", context)
