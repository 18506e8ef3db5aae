"""Which facts a form asks for, given the answers so far."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from charges import engine
from charges.engine import RUN_FACTS, Choice, Fact, FactType, Source, family_of, is_metered
from charges.supply.models.services import service_name
from portal.core.money import format_pounds
from workorders.pricing import pricing_facts, reads
from workorders.pricing.rates import work_rates
from workorders.processes import Effect, vocabulary_for
from workorders.processes.checks import Case
from workorders.processes.details import NON_RETURN
from workorders.working_hours import hours_in_words

_NEEDED_DETAILS = {"premises_use", "notice_served_on", "allowance_for", "allowance_from", "allowance_to"}
# Facts that another question, or the record, already settles.
_NEVER_ASKED = {"protected_premises", "cancelled_after_survey"}


class Question(NamedTuple):
    fact: Fact
    required: bool = False


def request_questions(case: Case) -> list[Question]:
    questions = [*_new_tariff(case), *_details(case, case.process.asks), *_pricing(case, {Source.RETAILER})]
    if reads(case.tariff, case.service.code, "out_of_hours"):
        words = {"label": "The work is wanted outside working hours", "help": hours_in_words(case.terms)}
        questions.append(Question(case.tariff.facts["out_of_hours"].model_copy(update=words)))
    return _once(questions)


def price_questions(case: Case, *, with_visits: bool = False) -> list[Question]:
    """What the desk can say about the job that bears on its price, with the finding first."""
    sources = {Source.RETAILER, Source.DESK, *([Source.VISIT] if with_visits else [])}
    return _once(sorted(_pricing(case, sources), key=lambda question: question.fact.name != "finding"))


def outcome_questions(case: Case) -> list[Question]:
    """Those, and what the register needs to know."""
    finding, process = case.facts.get("finding"), case.process
    priced = [each for each in price_questions(case) if each.fact.name != "non_standard"]
    if finding in ("impractical", "not_upheld", "data_correct") or case.facts.get("work_impractical"):
        return priced
    if process.effect is Effect.CORRECT:
        on_record = [name for name in process.records if case.site.meters or not name.startswith("correct_")]
        corrections = [*_details(case, (*process.asks, *on_record)), *_supply_facts(case)]
        return _once([*priced, *(corrections if finding else [])])
    decided = process.asks if process.effect in (Effect.ADJUST, Effect.RETARIFF, Effect.EXCHANGE) else ()
    return _once([*priced, *_new_tariff(case), *_details(case, (*decided, *process.records))])


def _once(questions: Iterable[Question]) -> list[Question]:
    first: dict[str, Question] = {}
    for question in questions:
        first.setdefault(question.fact.name, question)
    return list(first.values())


def _pricing(case: Case, sources: set[Source]) -> Iterator[Question]:
    """Some jobs are free unless a visit is aborted, so what an aborted visit would need is asked too."""
    code, facts = case.service.code, pricing_facts(case.tariff, case.facts)
    checks = case.tariff.programs[code].checks
    aborted = [{**facts, "aborted": True}] if reads(case.tariff, code, "aborted") else []
    for answers in ({**facts, "non_standard": False}, *aborted):
        for fact in engine.questions(case.tariff, code, answers, sources=sources):
            if fact.name not in _NEVER_ASKED and fact.type is not FactType.LIST:
                may_be_blank = any(check.presence and check.fact == fact.name for check in checks)
                is_needed = engine.default_of(fact) is None and (fact.name == "finding" or not may_be_blank)
                is_needed = is_needed and not case.facts.get("non_standard")
                yield Question(_items(case, fact) if fact.name == "ref" else fact, is_needed)


def _items(case: Case, fact: Fact) -> Fact:
    rates = work_rates(case.tariff)
    prices = {
        r.ref: f"{r.description} ({'on application' if r.amount is None else format_pounds(r.amount)})" for r in rates
    }
    return _with_choices(fact, {ref: f"{ref} {words}" for ref, words in prices.items()})


def _details(case: Case, names: Iterable[str]) -> Iterator[Question]:
    vocabulary, is_non_return = (
        vocabulary_for(case.tariff, case.service.code),
        case.facts.get("allowance_for") == NON_RETURN,
    )
    for name in names:
        fact = vocabulary[name]
        if name == "meter_serial":
            meters = {meter.serial: str(meter) for meter in case.site.meters}
            yield from [Question(_with_choices(fact, meters), True)] * (len(meters) > 1)
        elif name == "new_service":
            ways = _ways_of_charging(case)
            offered = _with_choices(fact, ways).model_copy(update={"default": case.site.main_service})
            yield from [Question(offered)] * (len(ways) > 1)
        elif name == "effective_on" and case.process.effect is Effect.CORRECT:
            yield Question(fact.model_copy(update={"help": "Leave it blank for the day of the check."}))
        elif name in ("allowance_to", "allowance_m3") and is_non_return:
            yield Question(vocabulary["non_return_percent"], True)
        elif name != "earlier_request" or case.terms.backdating_with_evidence:
            must_fit_meter = name == "new_meter_serial" and not case.process.may_keep_meter(case.facts)
            yield Question(fact, name in _NEEDED_DETAILS or must_fit_meter)


def _ways_of_charging(case: Case) -> dict[str, str]:
    held = case.site.services
    families = {family_of(code): is_metered(code) for code in held}
    return {
        code: service_name(code) for code in case.tariff.programs if families.get(family_of(code)) is is_metered(code)
    }


def _new_tariff(case: Case) -> Iterator[Question]:
    if case.process.effect is Effect.RETARIFF:
        yield from _details(case, ["new_service"])
        yield from _supply_facts(case)


def _supply_facts(case: Case) -> Iterator[Question]:
    if case.new_service in case.tariff.programs:
        facts = pricing_facts(case.tariff, case.proposed_facts)
        for fact in engine.questions(case.tariff, case.new_service, facts, sources=[Source.SUPPLY_POINT]):
            is_fixed = fact.name in RUN_FACTS or (fact.name == "region" and case.process.effect is Effect.RETARIFF)
            if fact.name == "band":
                yield Question(fact.model_copy(update={"help": "The band that it should be on."}), True)
            elif not is_fixed:
                yield Question(fact)


def _with_choices(fact: Fact, labels: dict[str, str]) -> Fact:
    choices = [Choice.model_construct(value=value, label=label) for value, label in labels.items()]
    return fact.model_copy(update={"choices": choices})
