"""B3, B5, B7 and B10: work on a meter that may end with another in its place."""

from collections.abc import Iterator
from typing import ClassVar

from charges.engine import Fact, FactFault, FactType, Finding, KnownFact, Tariff
from charges.supply.models.meters import METER_TYPE
from portal.core.wording import long_date
from workorders.facts import Facts, number_in
from workorders.processes import meters
from workorders.processes.base import GIVING_UP, Case, Completion, Process, RaisedBy, Stop
from workorders.processes.meter_work import MeterWork, held_reads_in_words, put_on_register, take_off_register
from workorders.processes.meters import METER_SIZE, NEW_METER, NEW_METER_FIELDS, NEW_SERIAL, READ, STATED
from workorders.processes.questions import METER_SERIAL, Question, asked, recorded
from workorders.processes.register import refuse_if_unrecorded, sentences

CLOSING_READ = recorded("closing_read", "Old meter's last read", FactType.NUMBER, **READ)
IN_PLACE, TAKEN_AWAY = "in_place", "taken_away"
TESTED = recorded(
    "meter_tested",
    "Where the meter was tested",
    FactType.CHOICE,
    required=True,
    choices={IN_PLACE: "In place", TAKEN_AWAY: "It was taken away"},
    help="A meter that was taken away leaves the register.",
)
REPORTED_FAULT = asked(
    "reported_fault",
    "What is wrong with the meter",
    FactType.CHOICE,
    required=True,
    choices={
        "stopped": "It has stopped",
        "inaccurate": "It reads too high or too low",
        "unreadable": "It cannot be read",
        "leaking": "It is leaking",
        "damaged": "It is damaged",
        "missing": "It is missing",
        "other": "Something else, described below",
    },
)


class Exchange(Process):
    metered = True
    is_about_a_meter = True
    meter_facts: ClassVar[tuple[str, ...]] = (METER_SIZE, METER_TYPE)
    asks: ClassVar[tuple[Question, ...]] = (METER_SERIAL, *STATED.values())
    records: ClassVar[tuple[Question, ...]] = (*NEW_METER, CLOSING_READ)
    # Whatever else was found, a new serial says that the meter was exchanged.
    stops_on = (Finding.IMPRACTICAL,)
    changes_register = True
    register_fields = NEW_METER_FIELDS | {"final_read": CLOSING_READ.name}
    # The meter may be tested or mended where it is.
    in_place = False

    def may_keep_meter(self, facts: Facts) -> bool:
        return self.in_place or bool(facts.get(KnownFact.RELOCATE))

    def is_removed(self, facts: Facts) -> bool:
        return NEW_SERIAL.name in facts or not self.may_keep_meter(facts)

    def request_questions(self, case: Case) -> Iterator[Question]:
        return meters.which_meter(case)

    def reword(self, case: Case, question: Question) -> Question:
        return meters.as_on_register(case, question)

    def outcome_questions(self, case: Case) -> Iterator[Question]:
        yield from meters.which_meter(case)
        yield from self.questions_about_the_meters(case)

    def questions_about_the_meters(self, case: Case) -> Iterator[Question]:
        if not self.may_keep_meter(case.facts):
            yield from (*NEW_METER, CLOSING_READ)
            return
        yield CLOSING_READ.changed(label="The meter's read on the day", help="Its last, if it was taken out.")
        yield Question(NEW_SERIAL.fact).changed(help="Only if another meter was fitted.")
        yield from NEW_METER[1:]

    def file_columns(self, tariff: Tariff) -> list[Fact]:
        return [question.fact for question in self.asks if question not in STATED.values()]

    def with_register_facts(self, case: Case) -> Facts:
        return meters.with_meter_facts(case, super().with_register_facts(case))

    def check(self, case: Case) -> Iterator[FactFault]:
        yield from meters.check_serial(case)
        if len(case.site.meters) > 1 and not (case.meter or case.facts.get(METER_SERIAL.name)):
            yield FactFault(METER_SERIAL.name, "This supply point has several meters. Say which one.")

    def stop(self, case: Case) -> Stop | None:
        """The request never moves by itself to a meter that has taken its own one's place."""
        meter, day = case.meter, case.site.day
        if meter and meter.removed_on and meter.removed_on <= day:
            reason = "The meter that this request is about has been removed."
        elif case.order and case.order.was_bound and not meter:
            reason = "The meter that this request is about is no longer on the register."
        else:
            return super().stop(case)
        return Stop(
            f"{reason} The desk can point it at another, or complete work that was done before that.",
            ("choose-meter", *GIVING_UP, "complete"),
        )

    def apply(self, completion: Completion) -> str:
        facts, day = completion.case.facts, long_date(completion.day)
        is_removed, read = self.is_removed(facts), number_in(facts, CLOSING_READ.name)
        if not is_removed and read is None:
            return take_off_register(completion)
        new = meters.new_meter(facts) if NEW_SERIAL.name in facts or not self.may_keep_meter(facts) else None
        old = meters.meter_worked_on(completion)
        if not put_on_register(completion, MeterWork(old=old, is_removed=is_removed, read=read, new=new)):
            return ""
        completion.order.meter = old
        did = f"exchanged for {f'{new.maker} {new.serial}'.strip()}" if new else "taken away" if is_removed else "read"
        return sentences(f"Meter {old} was {did} on {day}.", held_reads_in_words(completion))

    def undo(self, completion: Completion) -> str:
        refuse_if_unrecorded(completion)
        return take_off_register(completion)


class AccuracyTest(Exchange):
    code = "B3"
    records = (TESTED, *Exchange.records)
    has_test = True
    in_place = True

    def is_removed(self, facts: Facts) -> bool:
        return super().is_removed(facts) or facts.get(TESTED.name) == TAKEN_AWAY

    def questions_about_the_meters(self, case: Case) -> Iterator[Question]:
        yield TESTED
        stayed = case.facts.get(TESTED.name) == IN_PLACE
        yield from (q for q in super().questions_about_the_meters(case) if not stayed or q.name == CLOSING_READ.name)

    def check_outcome(self, case: Case) -> Iterator[FactFault]:
        if case.facts.get(TESTED.name) == IN_PLACE and NEW_SERIAL.name in case.facts:
            yield FactFault(TESTED.name, "A new meter was fitted, so the old one was taken away.")


class Repair(Exchange):
    code = "B5"
    asks = (*Exchange.asks, REPORTED_FAULT)
    in_place = True

    def request_questions(self, case: Case) -> Iterator[Question]:
        yield from super().request_questions(case)
        yield REPORTED_FAULT


class ChangeOfMeter(Exchange):
    """The size and type are the new meter's. With no answer, they are the same as the old one's."""

    code = "B7"
    meter_facts = ()
    asks = (METER_SERIAL,)

    def reword(self, case: Case, question: Question) -> Question:
        label = {METER_SIZE: "New meter's size", METER_TYPE: "New meter's type"}.get(question.name)
        return question.changed(label=label) if label else question


class WholesalersExchange(Exchange):
    code = "B10"
    raised_by = RaisedBy.WHOLESALER
