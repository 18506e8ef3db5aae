from dataclasses import replace
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from portal.accounts.access import UserRequest, allow
from portal.accounts.models import Retailer, Wholesaler
from portal.accounts.roles import RETAILERS, Role
from portal.core.charts import Chart, bar_chart
from workorders.forms.desk import PerformanceForm
from workorders.models import WorkOrder
from workorders.queries.performance import COMPLETED_STANDARD, DEFAULT_MONTHS, OPEN_STANDARD, Scores, performance

MOST_BARS = {"month": 24, "process": 12, "retailer": 8, "wholesaler": 8}
BELOW_STANDARD_SERIES = 1


@allow(Role.DESK, *RETAILERS)
@require_safe
def performance_page(request: UserRequest) -> HttpResponse:
    user = request.user
    form = PerformanceForm(data=request.GET, user=user)
    form.is_valid()
    chosen = {name: value for name in ("service", "retailer") if (value := form.cleaned_data.get(name))}
    party, model = ("wholesaler", Wholesaler) if user.is_retailer else ("retailer", Retailer)
    found = performance(
        WorkOrder.objects.visible_to(user).filter(**chosen),
        months=form.cleaned_data.get("months") or DEFAULT_MONTHS,
        party=party,
        today=timezone.localdate(),
    )
    names = {pk: names for pk, *names in model.objects.visible_to(user).values_list("pk", "code", "name")}
    months = [(f"{month:%b}", f"{month:%B %Y}", scores) for month, scores in found.by_month.items()]
    services = [(code, form.services.get(code, code), scores) for code, scores in found.by_service.items()]
    parties = [(names[pk][0], names[pk][1], scores) for pk, scores in found.by_party.items()]
    sections = [
        _section("month", months),
        _section("process", _busiest_first(services)),
        _section(party, _busiest_first(parties)),
    ]
    context = {"title": "Performance", "form": form, "overall": found.overall, "sections": sections}
    return render(request, "workorders/performance.html", context)


# A short label for a chart, a full one for a table, and the figures.
Group = tuple[str, str, Scores]


def _busiest_first(groups: list[Group]) -> list[Group]:
    return sorted(groups, key=lambda group: (-group[2].completed.total - group[2].open.total, group[1]))


def _section(noun: str, groups: list[Group]) -> dict[str, Any]:
    charted = groups[-MOST_BARS[noun] :] if noun == "month" else groups[: MOST_BARS[noun]]

    def chart(title: str, side: str, standard: int) -> Chart:
        labels = [label for label, _, _ in charted]
        figures = [getattr(scores, side).percent for _, _, scores in charted]
        drawn = bar_chart(f"{title}, by {noun}", labels, {title: figures}, suffix="%", targets={"": standard})
        shown = zip(drawn.bars, (figure for figure in figures if figure is not None), strict=True)
        drawn.bars = [
            bar if figure >= standard else replace(bar, series=BELOW_STANDARD_SERIES) for bar, figure in shown
        ]
        return drawn

    return {
        "noun": noun,
        "groups": groups,
        "busiest": len(charted) if noun != "month" and len(charted) < len(groups) else None,
        "completed_chart": chart("Completed on time", "completed", COMPLETED_STANDARD),
        "open_chart": chart("Open and still in time", "open", OPEN_STANDARD),
    }
