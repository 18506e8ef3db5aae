from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST

from charges.billing import operations
from charges.billing.filters import DiscrepancyFilter
from charges.billing.forms.discrepancies import DiscrepancyDecisionForm
from charges.billing.models import Discrepancy
from charges.billing.queries.discrepancies import case_of, first_of_each_case
from charges.billing.roles import FINANCE
from portal.accounts.access import UserRequest, acting, allow
from portal.core.errors import RefusalError
from portal.core.pages import ROWS_PER_PAGE, done


@allow(*FINANCE)
def discrepancy_list(request: UserRequest) -> HttpResponse:
    firsts = first_of_each_case(Discrepancy.objects.visible_to(request.user))
    filters = DiscrepancyFilter(request.GET or {"status": "undecided"}, queryset=firsts, request=request)
    page = Paginator(filters.qs, ROWS_PER_PAGE).get_page(request.GET.get("page"))
    context = {
        "title": "Billed wrongly before the upgrade",
        "form": filters.form,
        "page": page,
        "cases": [case_of(each) for each in page],
    }
    return render(request, "billing/discrepancies.html", context)


@allow(*FINANCE)
@require_POST
def decide(request: UserRequest) -> HttpResponse:
    if not (form := DiscrepancyDecisionForm(request.POST, user=request.user)).is_valid():
        raise RefusalError(str(next(iter(form.errors.values()))[0]))
    outcome = operations.decide_discrepancies(**form.arguments(), **acting(request))
    return done(request, str(outcome), "billing:discrepancies")
