"""Which of the completion's questions the technician answers.

A phone with no signal, and a sheet of paper, cannot be drawn again as the answers come. So they are given every
question that could arise, each with the answers that it depends on.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import product

from charges import engine
from charges.engine import Fact, FactType, KnownFact, Source
from workorders.facts import Facts
from workorders.models import Visit
from workorders.processes import Case, Question, process_for
from workorders.processes.meters import METER_SERIAL
from workorders.queries.context import is_in_tariff
from workorders.queries.progress import case_of
from workorders.queries.questions import outcome_questions, price_questions

# What the request said of the job, and the technician can see for themselves.
AS_FOUND = frozenset(
    {
        METER_SERIAL.name,
        KnownFact.METER_SIZE,
        KnownFact.RELOCATE,
        "meter_type",
        "fitting",
        "pipe_size_mm",
        "at_height",
        "confined_space",
    }
)
# What is settled in the office.
_DESKS_OWN = frozenset(
    {
        KnownFact.NON_STANDARD,
        "earlier_abortive_charges",
        "erroneous_application",
        "duplicate_application",
        "special_hours",
        "sewer_modelling",
        *(question.name for question in process_for("G2").records),
    }
)
_MAX_DECIDING = 4


@dataclass(frozen=True)
class SiteQuestion:
    """`only_if` gives, for each question that this one depends on, the answers under which it is asked."""

    fact: Fact
    only_if: Mapping[str, list[str]]
    condition: str

    def applies(self, answers: Facts) -> bool:
        return all(_as_text(answers.get(name)) in values for name, values in self.only_if.items())


@dataclass(frozen=True)
class Questionnaire:
    """`case` is None where there is nothing to ask: no tariff has the service, or it is decided on paper."""

    case: Case | None
    is_survey: bool

    @classmethod
    def of(cls, visit: Visit) -> "Questionnaire":
        order, case = visit.order, None
        if process_for(order.process).has_visits and is_in_tariff(order):
            case = case_of(order)
            # Each visit is reported afresh, whatever an earlier completion found.
            earlier = {name: value for name, value in order.outcome.items() if name in AS_FOUND}
            case = replace(case, facts={**order.facts, **earlier})
        return cls(case, visit.purpose == Visit.Purpose.SURVEY)

    def given(self, answers: Facts) -> list[Question]:
        """What is asked once these answers are known."""
        if self.case is None:
            return []
        case = replace(self.case, facts={**self.case.facts, **answers})
        questions = price_questions(case) if self.is_survey else outcome_questions(case)
        asked = (self._finding(each, case) if each.name == KnownFact.FINDING else each for each in questions)
        return [each for each in asked if each and _is_for_technician(each.fact)]

    def every_question(self) -> list[SiteQuestion]:
        deciding = self._deciding()
        facts: dict[str, Fact] = {}
        seen_with: dict[str, list[Facts]] = {}
        for values in product(*(_answers_to(fact) for fact in deciding.values())):
            answers = dict(zip(deciding, values, strict=True))
            for question in self.given({name: value for name, value in answers.items() if value != ""}):
                facts.setdefault(question.name, question.fact)
                seen_with.setdefault(question.name, []).append(answers)
        questions = [_with_conditions(fact, seen_with[name], deciding) for name, fact in facts.items()]
        return sorted(questions, key=lambda each: (each.fact.name not in deciding, each.fact.name in AS_FOUND))

    def _finding(self, question: Question, case: Case) -> Question | None:
        """A survey can find only that the work cannot be done, and a meter's test may be made in a laboratory."""
        question = question.changed(default=None)
        if not self.is_survey:
            return Question(question.fact, required=not case.process.has_test)
        ending = [each for each in question.fact.choices if case.tariff.meaning_of(each.value) in case.process.stops_on]
        return Question(question.changed(choices=ending).fact) if ending else None

    def _deciding(self) -> dict[str, Fact]:
        """The finding, and those other questions of the desk's whose answers change what is asked."""
        deciding = {each.name: each.fact for each in self.given({}) if each.name == KnownFact.FINDING}
        findings = [{name: choice.value} for name, fact in deciding.items() for choice in fact.choices]
        for answers in ({}, *findings):
            usual = self.given(answers)
            for fact, _ in usual:
                if fact.source is Source.DESK and fact.name not in deciding and len(deciding) < _MAX_DECIDING:
                    others = (self.given({**answers, fact.name: value}) for value in _answers_to(fact) if value != "")
                    if any(_names(other) != _names(usual) for other in others):
                        deciding[fact.name] = fact
        return deciding


def _is_for_technician(fact: Fact) -> bool:
    is_found_on_site = fact.source is Source.DESK and fact.name not in _DESKS_OWN and fact.unit != "£"
    return is_found_on_site or fact.name in AS_FOUND


def _names(questions: list[Question]) -> set[str]:
    return {question.name for question in questions}


def _answers_to(fact: Fact) -> list[str | bool]:
    return [False, True] if fact.type is FactType.FLAG else ["", *(choice.value for choice in fact.choices)]


def _as_text(answer: object) -> str:
    return ("yes" if answer else "no") if isinstance(answer, bool) else str(answer or "")


def _with_conditions(fact: Fact, seen_with: list[Facts], deciding: Mapping[str, Fact]) -> SiteQuestion:
    only_if, words = {}, []
    for name, decider in deciding.items():
        possible = _answers_to(decider)
        values = [value for value in possible if any(answers[name] == value for answers in seen_with)]
        if name != fact.name and values != possible:
            only_if[name] = [_as_text(value) for value in values]
            ruled_out = [value for value in possible if value not in values and value != ""]
            words += [_condition_in_words(decider, [value for value in values if value != ""], ruled_out)]
    return SiteQuestion(fact, only_if, " ".join(filter(None, words)))


def _condition_in_words(decider: Fact, values: list[str | bool], ruled_out: list[str | bool]) -> str:
    if decider.type is FactType.FLAG:
        return f"{'Only' if values == [True] else 'Not'} if “{decider.label}”."
    if not ruled_out:
        return ""
    opening, named = ("Only", values) if 0 < len(values) <= len(ruled_out) else ("Not", ruled_out)
    return f"{opening} if {' or '.join(f'“{engine.display_value(decider, value)}”' for value in named)}."
