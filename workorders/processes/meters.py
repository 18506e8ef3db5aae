"""What the processes that work on a meter share: which meter it is, what the register says of it, and a new one."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from charges import engine
from charges.engine import FactFault, FactType, KnownFact
from charges.supply.models import Meter
from charges.supply.models.meters import METER_TYPE
from charges.supply.operations import NewMeter
from portal.core.errors import RefusalError
from portal.core.wording import long_date
from workorders.facts import Facts, number_in, whole_number_in
from workorders.models import WorkOrder
from workorders.processes.base import Case, Completion
from workorders.processes.questions import METER_SERIAL, FactOptions, Question, asked, recorded
from workorders.processes.site import Site

READ: FactOptions = {"unit": "m³", "maximum": "9999999999"}
DIGITS: FactOptions = {"minimum": "3", "maximum": "10"}
METER_SIZE = KnownFact.METER_SIZE.value

NEW_SERIAL = recorded("new_meter_serial", "New meter's serial", FactType.TEXT, required=True)
NEW_MAKER = recorded("new_meter_maker", "New meter's maker", FactType.TEXT)
NEW_DIGITS = recorded("new_meter_digits", "Digits on the new meter", FactType.COUNT, **DIGITS)
OPENING_READ = recorded("opening_read", "New meter's first read", FactType.NUMBER, **READ | {"default": "0"})
NEW_METER = (NEW_SERIAL, NEW_MAKER, NEW_DIGITS, OPENING_READ)
NEW_METER_FIELDS = {
    "serial": NEW_SERIAL.name,
    "digits": NEW_DIGITS.name,
    "size_mm": METER_SIZE,
    "first_read": OPENING_READ.name,
}
# By the fact that the register answers, where a request's different answer is kept until the desk settles it.
STATED = {
    METER_SIZE: asked("stated_meter_size_mm", "Meter size, as stated", FactType.NUMBER, unit="mm"),
    METER_TYPE: asked("stated_meter_type", "Meter type, as stated", FactType.TEXT),
}


class Discrepancy(NamedTuple):
    """An answer about the meter that is not the register's. The two are in words, and `value` is as stored."""

    fact: str
    label: str
    stated: str
    registered: str
    value: str


def meters_to_choose(case: Case) -> dict[str, Meter]:
    """By serial: those in place for a new request, and otherwise any that has been in place since it was made."""
    if (order := case.order) is None:
        return {meter.serial: meter for meter in case.site.meters}
    others = order.supply_point.meters.exclude(pk__in=filter(None, [order.meter_id, order.applied.get("fitted")]))
    chosen = {meter.serial: meter for meter in others.exclude(removed_on__lte=order.submitted_on).order_by("fitted_on")}
    return chosen | ({order.facts.get(METER_SERIAL.name, order.meter.serial): order.meter} if order.meter else {})


def which_meter(case: Case) -> Iterator[Question]:
    """Asks only where there are several."""
    if len(meters := meters_to_choose(case)) > 1:
        yield METER_SERIAL.offering({serial: _in_words(meter) for serial, meter in meters.items()})


def check_serial(case: Case) -> Iterator[FactFault]:
    if not case.order and (serial := case.facts.get(METER_SERIAL.name)) and not case.meter:
        yield FactFault(METER_SERIAL.name, f"This supply point has no meter with the serial {serial}.")


def registered_facts(case: Case) -> Facts:
    """What the register knows of the request's meter, in so far as the tariff has a word for it."""
    if (meter := case.meter) is None:
        return {}
    # A size that is corrected from some day on holds for work on or after that day.
    day = (case.order.worked_on or date.max) if case.order else case.site.day
    size, types = meter.size_on(day), {each.value for each in case.tariff.facts[METER_TYPE].choices}
    known = {METER_SIZE: str(size or ""), METER_TYPE: meter.meter_type}
    return {name: value for name, value in known.items() if value and (name != METER_TYPE or value in types)}


def with_meter_facts(case: Case, facts: Facts) -> Facts:
    """Adds the meter's size and type. Where the register decides, a different answer is set aside for the desk."""
    registered, facts = registered_facts(case), dict(facts)
    for name in registered.keys() & case.process.meter_facts:
        answer = facts.pop(name, registered[name])
        if _differ(name, answer, registered[name]):
            facts[STATED[name].name] = answer
    return registered | facts


def as_on_register(case: Case, question: Question) -> Question:
    """Where the register answers the question, says what another answer does."""
    if question.name not in case.process.meter_facts or not (value := registered_facts(case).get(question.name)):
        return question
    hint = "Another answer changes the price." if case.order else "Another answer is for the wholesaler to settle."
    return Question(question.fact).changed(help=f"The register has: {_display(case, question.name, value)}. {hint}")


def discrepancies(case: Case, order: WorkOrder) -> list[Discrepancy]:
    """The retailer's answers and the desk's. Where a meter was exchanged, the desk's are about the new one."""
    found, findings = [], {} if "fitted" in order.applied else order.outcome
    for name, held in registered_facts(case).items():
        stated = name in case.process.meter_facts and (findings.get(name) or order.facts.get(STATED[name].name))
        if stated and _differ(name, stated, held):
            said, registered = _display(case, name, stated), _display(case, name, held)
            found.append(Discrepancy(name, case.tariff.facts[name].label, said, registered, stated))
    return found


def meter_worked_on(completion: Completion) -> Meter:
    """A request made while the register had no meter to bind it to is about the only one."""
    site = Site(completion.order.supply_point, completion.day)
    if meter := completion.order.meter or site.meter(completion.case.facts.get(METER_SERIAL.name, "")):
        return meter
    raise RefusalError(f"Say which of the meters in place on {long_date(site.day)} it was.", field=METER_SERIAL.name)


def new_meter(facts: Facts) -> NewMeter:
    if NEW_SERIAL.name not in facts:
        raise RefusalError("Give the new meter's serial number.", field=NEW_SERIAL.name)
    return NewMeter(
        serial=facts[NEW_SERIAL.name],
        maker=facts.get(NEW_MAKER.name, ""),
        size_mm=whole_number_in(facts, METER_SIZE),
        meter_type=facts.get(METER_TYPE, ""),
        digits=whole_number_in(facts, NEW_DIGITS.name),
        first_read=number_in(facts, OPENING_READ.name) or Decimal(0),
    )


def _in_words(meter: Meter) -> str:
    return f"{meter}, removed on {long_date(meter.removed_on)}" if meter.removed_on else str(meter)


def _differ(name: str, one: str, other: str) -> bool:
    return Decimal(one) != Decimal(other) if name == METER_SIZE else one != other


def _display(case: Case, name: str, value: str) -> str:
    return engine.display_value(case.tariff.facts[name], Decimal(value) if name == METER_SIZE else value)
