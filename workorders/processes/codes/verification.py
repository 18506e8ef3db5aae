"""C1: verifying what the register says about a meter or a supply."""

from collections.abc import Iterator
from datetime import date
from typing import NotRequired, TypedDict

from charges.engine import FactFault, FactType, Finding
from charges.supply import operations as supply
from charges.supply.models import Meter
from portal.core.errors import ConflictError
from portal.core.wording import long_date
from workorders.facts import Facts, day_in
from workorders.processes import register, service_changes
from workorders.processes.base import Case, Completion, Process
from workorders.processes.meters import DIGITS, check_serial, meter_worked_on, which_meter
from workorders.processes.questions import METER_SERIAL, Question, asked, recorded
from workorders.processes.register import EFFECTIVE_ON
from workorders.processes.turns import before_and_after, turn_for

TO_VERIFY = asked(
    "detail_to_verify",
    "What to verify",
    FactType.CHOICE,
    required=True,
    choices={
        "meter_details": "The meter's serial, size or digits",
        "meter_location": "Where the meter is",
        "meter_supply": "Which premises the meter serves",
        "services": "Which services the premises take",
        "charges": "The details that the charges go by",
        "other": "Something else, described below",
    },
)
# By the register's name for each.
CORRECTIONS = {
    "serial": recorded("correct_serial", "Correct meter serial", FactType.TEXT),
    "size_mm": recorded(
        "correct_size_mm", "Correct meter size", FactType.COUNT, unit="mm", minimum="1", maximum="3000"
    ),
    "digits": recorded("correct_digits", "Correct number of digits", FactType.COUNT, **DIGITS),
}


class MeterCorrection(TypedDict):
    meter: int
    day: str
    before: Facts
    after: Facts
    given: NotRequired[Facts]
    turn: NotRequired[int]


class Verification(Process):
    code = "C1"
    is_about_a_meter = True
    asks = (METER_SERIAL, TO_VERIFY)
    records = (*CORRECTIONS.values(), EFFECTIVE_ON)
    proceeds_on = (Finding.DATA_WRONG,)
    stops_on = (Finding.DATA_CORRECT,)
    changes_register = True
    is_decision = True
    register_fields = {detail: question.name for detail, question in CORRECTIONS.items()}

    def request_questions(self, case: Case) -> Iterator[Question]:
        yield from which_meter(case)
        about_meters = {"meter_details", "meter_location", "meter_supply"}
        choices = (each for each in TO_VERIFY.fact.choices if case.site.meters or each.value not in about_meters)
        yield TO_VERIFY.offering({each.value: each.label for each in choices})

    def outcome_questions(self, case: Case) -> Iterator[Question]:
        if case.stated_finding:
            yield from which_meter(case)
            yield from CORRECTIONS.values() if case.site.meters else ()
            yield EFFECTIVE_ON.changed(help="Leave it blank for the day of the check.")
            yield from register.supply_questions(case)

    def on_register(self, case: Case) -> Facts:
        return register.held_facts(case)

    def check(self, case: Case) -> Iterator[FactFault]:
        return check_serial(case)

    def apply(self, completion: Completion) -> str:
        case = completion.case
        day = day_in(case.facts, EFFECTIVE_ON.name) or completion.day
        details = {detail: case.facts[each.name] for detail, each in CORRECTIONS.items() if each.name in case.facts}
        changed = register.changed_facts(case)
        undone = register.sentences(
            "" if details else _restore_meter(completion),
            "" if changed else service_changes.restore_services(completion),
        )
        if details:
            _correct_meter(completion, day, details)
        if changed:
            service_changes.change_tariff(completion, day=day, service=register.new_service(case), facts=changed)
        return f"The register was corrected from {long_date(day)}." if details or changed else undone

    def undo(self, completion: Completion) -> str:
        return register.sentences(_restore_meter(completion), service_changes.restore_services(completion))


def _correct_meter(completion: Completion, day: date, details: Facts) -> None:
    """In place of any earlier correction. A detail that somebody has corrected again since stays as they made it."""
    order = completion.order
    earlier: MeterCorrection | None = order.applied.get("corrected")
    meter, kept, turn = meter_worked_on(completion), {}, turn_for(order, "corrected")
    meter.refresh_from_db()
    if earlier and earlier["meter"] == meter.pk:
        if (earlier["day"], earlier.get("given")) == (day.isoformat(), details):
            return
        held = _details_of(meter, date.fromisoformat(earlier["day"]))
        kept = {name: value for name, value in earlier["after"].items() if held[name] != value}
    _restore_meter(completion)
    meter.refresh_from_db()
    before = _details_of(meter, day) | ({name: earlier["before"][name] for name in kept} if earlier else {})
    if wanted := {name: value for name, value in details.items() if name not in kept}:
        _set_details(completion, meter, day, wanted)
    after = kept | {name: value for name, value in _details_of(meter, day).items() if name in wanted}
    order.meter = meter
    order.applied["corrected"] = MeterCorrection(
        meter=meter.pk, day=day.isoformat(), before=before, after=after, given=details, turn=turn
    )


def _restore_meter(completion: Completion) -> str:
    made: MeterCorrection | None = completion.order.applied.get("corrected")
    if made is None:
        return ""
    for later in before_and_after(completion.order, "corrected")[1]:
        theirs: MeterCorrection = later.applied["corrected"]
        if theirs["meter"] == made["meter"] and theirs["after"].keys() & made["after"].keys():
            raise ConflictError(f"{later} corrected the same detail afterwards. Undo that first.")
    del completion.order.applied["corrected"]
    meter, day = Meter.objects.filter(pk=made["meter"]).first(), date.fromisoformat(made["day"])
    held = _details_of(meter, day) if meter else {}
    details = {name: made["before"][name] for name, value in made["after"].items() if held.get(name) == value}
    if not (meter and details):
        return ""
    _set_details(completion, meter, day, details)
    return f"The correction of meter {meter} was undone."


def _set_details(completion: Completion, meter: Meter, day: date, details: Facts) -> None:
    """A size holds until it was next changed."""
    resized = (date.fromisoformat(each) for each in sorted(meter.former_sizes) if day.isoformat() < each)
    later_sizes = {each: meter.size_on(each) for each in resized} if "size_mm" in details else {}
    supply.correct_meter(meter=meter, day=day, **details, **completion.acting)
    for since, size in later_sizes.items():
        supply.correct_meter(meter=meter, day=since, size_mm=size, **completion.acting)


def _details_of(meter: Meter, day: date) -> Facts:
    return {"serial": meter.serial, "size_mm": meter.size_on(day), "digits": meter.digits}
