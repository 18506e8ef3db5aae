"""Keeping a request's facts in step with the meter that it is bound to. The caller holds its lock, and saves it."""

from portal.core.errors import RefusalError
from workorders.models import WorkOrder
from workorders.processes import process_for
from workorders.processes.meters import STATED, meters_to_choose, registered_facts
from workorders.processes.questions import METER_SERIAL
from workorders.queries.context import is_in_tariff
from workorders.queries.progress import case_of


def point_at(order: WorkOrder, serial: str, *, field: str = METER_SERIAL.name) -> bool:
    """Binds it to the meter with this serial. Says whether that is another one."""
    if not process_for(order.process).is_about_a_meter:
        raise RefusalError(f"{order} is not about one meter.", field=field)
    if order.meter and order.meter.serial.upper() == serial.upper():
        return False
    choices = meters_to_choose(case_of(order)).items()
    if not (meter := next((meter for named, meter in choices if named.upper() == serial.upper()), None)):
        raise RefusalError(f"This supply point has no meter with the serial {serial[:60]}.", field=field)
    if meter == order.meter:
        return False
    # What was said of the other meter does not carry over.
    stated = {question.name for question in STATED.values()}
    order.meter, order.facts = meter, {name: value for name, value in order.facts.items() if name not in stated}
    order.facts[METER_SERIAL.name], order.was_bound = meter.serial, True
    follow_meter(order)
    return True


def follow_meter(order: WorkOrder) -> bool:
    """Takes the size, the type and any serial that it names afresh from the register. Says whether any changed."""
    if not (order.meter and is_in_tariff(order)):
        return False
    case, before = case_of(order), order.facts
    order.facts = before | {n: value for n, value in registered_facts(case).items() if n in case.process.meter_facts}
    if METER_SERIAL.name in before:
        order.facts[METER_SERIAL.name] = order.meter.serial
    return order.facts != before
