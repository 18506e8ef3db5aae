from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from portal.accounts.access import UserRequest, allow
from portal.accounts.models import Retailer, Wholesaler
from portal.accounts.roles import RETAILERS, Role
from portal.core.charts import Chart, bar_chart
from workorders.desk.forms import PerformanceForm
from workorders.desk.queries import COMPLETED_STANDARD, OPEN_STANDARD, Scores, performance
from workorders.models import WorkOrder

MOST_BARS = 12


@allow(Role.DESK, *RETAILERS)
@require_safe
def performance_page(request: UserRequest) -> HttpResponse:
    user = request.user
    form = PerformanceForm(request.GET, user=user)
    form.is_valid()
    chosen = {name: value for name in ("service", "retailer") if (value := form.cleaned_data.get(name))}
    party, model = ("wholesaler", Wholesaler) if user.is_retailer else ("retailer", Retailer)
    found = performance(
        WorkOrder.objects.visible_to(user).filter(**chosen),
        months=form.cleaned_data.get("months", 12),
        party=party,
        today=timezone.localdate(),
    )
    names = dict(model.objects.visible_to(user).values_list("pk", "name"))
    months = [(f"{month:%b %y}", f"{month:%B %Y}", scores) for month, scores in found.by_month.items()]
    services = [(code, form.services.get(code, code), scores) for code, scores in found.by_service.items()]
    parties = [(names[pk], names[pk], scores) for pk, scores in found.by_party.items()]
    sections = [
        _section("month", months, charted=months[-24:]),
        _section("process", _busiest_first(services), charted=_busiest_first(services)[:MOST_BARS]),
        _section(party, _busiest_first(parties), charted=_busiest_first(parties)[:MOST_BARS]),
    ]
    context = {"title": "Performance", "form": form, "overall": found.overall, "sections": sections}
    return render(request, "workorders/desk/performance.html", context)


# A short label for a chart, a full one for a table, and the figures.
Group = tuple[str, str, Scores]


def _busiest_first(groups: list[Group]) -> list[Group]:
    return sorted(groups, key=lambda group: (-group[2].completed.total - group[2].open.total, group[1]))


def _section(noun: str, groups: list[Group], *, charted: list[Group]) -> dict[str, Any]:
    def chart(title: str, side: str, standard: int) -> Chart:
        labels = [label for label, _, _ in charted]
        figures = [getattr(scores, side).percent for _, _, scores in charted]
        targets = {f"{standard}% standard": standard}
        return bar_chart(f"{title}, by {noun}", labels, {title: figures}, suffix="%", targets=targets)

    return {
        "noun": noun,
        "groups": groups,
        "completed_chart": chart("Completed on time", "completed", COMPLETED_STANDARD),
        "open_chart": chart("Open and still in time", "open", OPEN_STANDARD),
    }
