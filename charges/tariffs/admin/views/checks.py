"""What is looked at before publishing: the checks, and the impact."""

from collections.abc import Sequence

from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from charges.engine import Fault, Slip
from charges.tariffs import operations
from charges.tariffs.admin.editors import where_to_mend
from charges.tariffs.admin.forms.years import PeriodForm
from charges.tariffs.admin.views.shared import year_page
from charges.tariffs.documents.examples import Worked, worked_examples
from charges.tariffs.documents.standing_out import Change
from charges.tariffs.documents.summaries import expected
from charges.tariffs.labels import OUTCOMES
from charges.tariffs.models import TariffYear
from charges.tariffs.queries import check_year, compiled
from charges.tariffs.queries.checks import ContractFault, DateFault
from charges.tariffs.queries.review import usual_period
from charges.tariffs.queries.unpriced import Unpriced
from charges.tariffs.tables import repricing_context
from portal.accounts.access import UserRequest, acting
from portal.core.errors import RefusalError
from portal.core.pages import bind, done, show_refusal
from portal.core.wording import count_of


def checks(request: UserRequest, year: TariffYear) -> HttpResponse:
    if request.method == "POST":
        positions = {int(n) for n in request.POST.getlist("example") if n.isdecimal() and len(n) < 6}
        if not positions:
            raise RefusalError("Tick the examples whose new figures you agree with.")
        seen = request.POST.get("seen", "")
        confirmed = operations.confirm_examples(year=year, positions=positions, seen=seen, **acting(request))
        return done(request, f"{count_of(len(confirmed), 'example')} confirmed.", request.path)
    report = check_year(year)
    try:
        examples = [_example(year, worked) for worked in worked_examples(compiled(year))]
    except RefusalError:
        examples = None
    # Any other fault is a name that is not known or, once the year compiles, a hole.
    kinds = {"dates": DateFault, "contract": ContractFault, "slips": Slip, "unpriced": Unpriced}
    sorted_out = {name: [f for f in report.errors if isinstance(f, kind)] for name, kind in kinds.items()}
    others = [fault for fault in report.errors if not isinstance(fault, tuple(kinds.values()))]
    rules = [fault for fault in others if examples is None or fault.path[:1] != ("examples",)]
    unused = [fault for fault in report.warnings if fault.message.startswith("No rule uses")]
    changes = [fault for fault in report.warnings if isinstance(fault, Change)]
    return year_page(
        request,
        year,
        "checks",
        tab="checks",
        report=report,
        names=_linked(year, rules if examples is None else []),
        holes=_linked(year, [] if examples is None else rules),
        failed={name: _linked(year, faults) for name, faults in sorted_out.items()},
        compiles=examples is not None,
        examples=examples,
        wrong=[example for example in examples or [] if example["fault"]],
        can_confirm=any(example["can_confirm"] for example in examples or []),
        warnings=_linked(year, [fault for fault in report.warnings if fault not in (*unused, *changes)]),
        changes=_linked(year, changes),
        standing=_linked(year, report.standing),
        unused=_linked(year, unused),
    )


def _linked(year: TariffYear, faults: Sequence[Fault]) -> list[tuple[Fault, str]]:
    return [(fault, where_to_mend(year, fault.path)) for fault in faults]


def _example(year: TariffYear, worked: Worked) -> dict[str, object]:
    example, result = worked.example, worked.result
    figures = {name: figure for name, figure in result.figures.items() if name in example.figures}
    net = None if example.net is None and figures else result.net
    return {
        "worked": worked,
        "url": where_to_mend(year, ("examples", worked.position)),
        "fault": worked.fault,
        "old": expected(example.net, example.figures) or OUTCOMES[example.status],
        "new": expected(net, figures) or OUTCOMES[result.status],
        "percent": (result.net / example.net - 1) * 100 if example.net and result.net is not None else None,
        "can_confirm": worked.can_be_confirmed and year.is_draft and year.based_on_id is not None,
    }


def impact(request: UserRequest, year: TariffYear) -> HttpResponse:
    last = year.repricings.select_related("job").first()
    first_day, last_day = (last.first, last.last) if last else usual_period(year, timezone.localdate())
    form = bind(PeriodForm, request, initial={"first": first_day, "last": last_day})
    if form.is_valid():
        try:
            operations.measure_impact(year=year, **form.arguments(), **acting(request))
            return redirect(request.path)
        except RefusalError as refusal:
            show_refusal(form, refusal)
    context = repricing_context(request, last) if last else {}
    return year_page(request, year, "impact", tab="impact", form=form, **context)
