from dataclasses import replace
from typing import NamedTuple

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

MAX_BARS = {"month": 24, "process": 12, "retailer": 8, "wholesaler": 8}
BELOW_STANDARD_SERIES = 1


class Group(NamedTuple):
    chart_label: str
    name: str
    scores: Scores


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
    known = model.objects.visible_to(user).in_bulk()
    months = [Group(f"{month:%b}", f"{month:%B %Y}", scores) for month, scores in found.by_month.items()]
    services = [Group(code, form.services.get(code, code), scores) for code, scores in found.by_service.items()]
    parties = [Group(known[pk].code, known[pk].name, scores) for pk, scores in found.by_party.items()]
    sections = [
        _section("month", months),
        _section("process", _busiest_first(services)),
        _section(party, _busiest_first(parties)),
    ]
    context = {"title": "Performance", "form": form, "overall": found.overall, "sections": sections}
    return render(request, "workorders/performance.html", context)


def _busiest_first(groups: list[Group]) -> list[Group]:
    return sorted(groups, key=lambda group: (-group.scores.completed.total - group.scores.open.total, group.name))


def _section(noun: str, groups: list[Group]) -> dict[str, object]:
    charted = groups[-MAX_BARS[noun] :] if noun == "month" else groups[: MAX_BARS[noun]]

    def chart(title: str, side: str, standard: int) -> Chart:
        labels = [group.chart_label for group in charted]
        figures = [getattr(group.scores, side).percent for group in charted]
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
