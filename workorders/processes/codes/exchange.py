"""B3, B5, B7 and B10: work on a meter that may end with another in its place."""

from collections.abc import Iterator

from charges.engine import FactFault, FactType, Finding, KnownFact
from charges.supply import operations as supply
from portal.core.errors import RefusalError
from portal.core.wording import long_date
from workorders.facts import Facts, number_in
from workorders.processes.base import Case, Completion, Process, RaisedBy
from workorders.processes.meters import (
    METER_SERIAL,
    NEW_METER,
    NEW_METER_FIELDS,
    NEW_SERIAL,
    READ,
    check_serial,
    meter_worked_on,
    new_meter,
    which_meter,
)
from workorders.processes.questions import Question, recorded

CLOSING_READ = recorded("closing_read", "Old meter's last read", FactType.NUMBER, **READ)


class Exchange(Process):
    metered = True
    asks = (METER_SERIAL,)
    records = (*NEW_METER, CLOSING_READ)
    # Whatever else was found, a new serial says that the meter was exchanged.
    stops_on = (Finding.IMPRACTICAL,)
    changes_register = True
    register_fields = NEW_METER_FIELDS | {"final_read": CLOSING_READ.name}
    # The meter may be tested or mended where it is.
    in_place = False

    def may_keep_meter(self, facts: Facts) -> bool:
        return self.in_place or bool(facts.get(KnownFact.RELOCATE))

    def request_questions(self, case: Case) -> Iterator[Question]:
        return which_meter(case)

    def outcome_questions(self, case: Case) -> Iterator[Question]:
        yield from which_meter(case)
        for question in self.records:
            yield Question(question.fact) if self.may_keep_meter(case.facts) else question

    def with_register_facts(self, case: Case) -> Facts:
        meter = case.site.meter(case.facts.get(METER_SERIAL.name, ""))
        size = {KnownFact.METER_SIZE.value: str(meter.size_mm)} if meter and meter.size_mm else {}
        return size | super().with_register_facts(case)

    def check(self, case: Case) -> Iterator[FactFault]:
        yield from check_serial(case)
        if len(case.site.meters) > 1 and not case.facts.get(METER_SERIAL.name):
            yield FactFault(METER_SERIAL.name, "This supply point has several meters. Say which one.")

    def apply(self, completion: Completion) -> str:
        facts, day = completion.case.facts, completion.day
        if self.may_keep_meter(facts) and NEW_SERIAL.name not in facts:
            return ""
        old, final_read = meter_worked_on(completion), number_in(facts, CLOSING_READ.name)
        new = supply.exchange_meter(
            meter=old, new_meter=new_meter(facts), day=day, final_read=final_read, **completion.acting
        )
        completion.order.applied |= {"removed": old.pk, "fitted": new.pk}
        return f"Meter {old} was exchanged for {new} on {long_date(day)}."

    def undo(self, completion: Completion) -> str:
        """Refuses if there was an exchange, since the register cannot put a removed meter back."""
        if completion.order.took_effect:
            raise RefusalError("An exchange of meters cannot be undone. Correct the meters on the supply point's page.")
        return ""


class AccuracyTest(Exchange):
    code = "B3"
    has_test = True
    in_place = True


class Repair(Exchange):
    code = "B5"
    in_place = True


class ChangeOfMeter(Exchange):
    code = "B7"


class WholesalersExchange(Exchange):
    code = "B10"
    raised_by = RaisedBy.WHOLESALER
