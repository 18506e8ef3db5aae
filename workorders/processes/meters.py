"""What the processes that work on a meter share: which meter it is, and the details of a new one."""

from collections.abc import Iterator
from decimal import Decimal

from charges.engine import FactFault, FactType, KnownFact
from charges.supply.models import Meter
from charges.supply.operations import NewMeter
from portal.core.errors import RefusalError
from portal.core.wording import long_date
from workorders.facts import Facts, number_in, whole_number_in
from workorders.processes.base import Case, Completion
from workorders.processes.questions import FactOptions, Question, asked, recorded
from workorders.processes.site import Site

READ: FactOptions = {"unit": "m³", "maximum": "9999999999"}
DIGITS: FactOptions = {"minimum": "3", "maximum": "10"}

METER_SERIAL = asked("meter_serial", "Meter serial", FactType.TEXT, required=True)
NEW_SERIAL = recorded("new_meter_serial", "New meter's serial", FactType.TEXT, required=True)
NEW_MAKER = recorded("new_meter_maker", "New meter's maker", FactType.TEXT)
NEW_DIGITS = recorded("new_meter_digits", "Digits on the new meter", FactType.COUNT, **DIGITS)
OPENING_READ = recorded("opening_read", "New meter's first read", FactType.NUMBER, **READ | {"default": "0"})
NEW_METER = (NEW_SERIAL, NEW_MAKER, NEW_DIGITS, OPENING_READ)
NEW_METER_FIELDS = {
    "serial": NEW_SERIAL.name,
    "digits": NEW_DIGITS.name,
    "size_mm": KnownFact.METER_SIZE.value,
    "first_read": OPENING_READ.name,
}


def which_meter(case: Case) -> Iterator[Question]:
    """Asks only where there are several."""
    if len(case.site.meters) > 1:
        yield METER_SERIAL.offering({meter.serial: str(meter) for meter in case.site.meters})


def check_serial(case: Case) -> Iterator[FactFault]:
    if (serial := case.facts.get(METER_SERIAL.name)) and not case.site.meter(serial):
        yield FactFault(METER_SERIAL.name, f"This supply point has no meter with the serial {serial}.")


def meter_worked_on(completion: Completion, otherwise: Meter | None = None) -> Meter:
    site = Site(completion.order.supply_point, completion.day)
    if meter := site.meter(completion.case.facts.get(METER_SERIAL.name, "")) or otherwise:
        return meter
    raise RefusalError(f"Say which of the meters in place on {long_date(site.day)} it was.", field=METER_SERIAL.name)


def new_meter(facts: Facts) -> NewMeter:
    if NEW_SERIAL.name not in facts:
        raise RefusalError("Give the new meter's serial number.", field=NEW_SERIAL.name)
    return NewMeter(
        serial=facts[NEW_SERIAL.name],
        maker=facts.get(NEW_MAKER.name, ""),
        size_mm=whole_number_in(facts, KnownFact.METER_SIZE),
        digits=whole_number_in(facts, NEW_DIGITS.name),
        first_read=number_in(facts, OPENING_READ.name) or Decimal(0),
    )
