"""C1: verifying what the register says about a meter or a supply."""

from collections.abc import Iterator
from datetime import date
from typing import TypedDict

from charges.engine import FactFault, FactType, Finding
from charges.supply import operations as supply
from charges.supply.models import Meter
from portal.core.wording import long_date
from workorders.facts import Facts, day_in
from workorders.processes import register
from workorders.processes.base import Case, Completion, Process
from workorders.processes.meters import DIGITS, METER_SERIAL, check_serial, meter_worked_on, which_meter
from workorders.processes.questions import Question, recorded
from workorders.processes.register import EFFECTIVE_ON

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


class Verification(Process):
    code = "C1"
    asks = (METER_SERIAL,)
    records = (*CORRECTIONS.values(), EFFECTIVE_ON)
    proceeds_on = (Finding.DATA_WRONG,)
    stops_on = (Finding.DATA_CORRECT,)
    changes_register = True
    is_decision = True
    register_fields = {detail: question.name for detail, question in CORRECTIONS.items()}

    def request_questions(self, case: Case) -> Iterator[Question]:
        return which_meter(case)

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
        if details := {
            detail: case.facts[each.name] for detail, each in CORRECTIONS.items() if each.name in case.facts
        }:
            _correct_meter(completion, day, details)
        if changed := register.changed_facts(case):
            register.change_tariff(completion, day=day, service=register.new_service(case), facts=changed)
        return f"The register was corrected from {long_date(day)}." if details or changed else ""

    def undo(self, completion: Completion) -> str:
        return register.sentences(_restore_meter(completion), register.restore_services(completion))


def _correct_meter(completion: Completion, day: date, details: Facts) -> None:
    order = completion.order
    earlier: MeterCorrection | None = order.applied.get("corrected")
    # An earlier completion may have changed the very serial that the request names.
    meter = meter_worked_on(completion, otherwise=Meter.objects.get(pk=earlier["meter"]) if earlier else None)
    if earlier and (earlier["meter"], earlier["day"]) != (meter.pk, day.isoformat()):
        _restore_meter(completion)
        meter.refresh_from_db()
        earlier = None
    before = earlier["before"] if earlier else _details_of(meter, day)
    supply.correct_meter(meter=meter, day=day, **details, **completion.acting)
    after = {name: value for name, value in _details_of(meter, day).items() if name in details}
    order.applied["corrected"] = MeterCorrection(meter=meter.pk, day=day.isoformat(), before=before, after=after)


def _restore_meter(completion: Completion) -> str:
    made: MeterCorrection | None = completion.order.applied.pop("corrected", None)
    if made is None:
        return ""
    meter, day = Meter.objects.get(pk=made["meter"]), date.fromisoformat(made["day"])
    held = _details_of(meter, day)
    details = {name: made["before"][name] for name, value in made["after"].items() if held[name] == value}
    if not details:
        return ""
    supply.correct_meter(meter=meter, day=day, **details, **completion.acting)
    return f"The correction of meter {meter} was undone."


def _details_of(meter: Meter, day: date) -> Facts:
    return {"serial": meter.serial, "size_mm": meter.size_on(day), "digits": meter.digits}
