"""Which facts a form asks for, given the answers so far."""

from collections.abc import Iterable, Iterator

from charges import engine
from charges.engine import FactType, KnownFact, Source
from portal.core.money import format_pounds
from workorders.pricing import pricing_facts, reads
from workorders.pricing.rates import work_rates
from workorders.processes import Case, Question
from workorders.working_hours import hours_in_words

# Facts that another question, or the record, already settles.
_NEVER_ASKED = {KnownFact.PROTECTED_PREMISES, KnownFact.CANCELLED_AFTER_SURVEY}


def request_questions(case: Case) -> list[Question]:
    """What whoever raises the request is asked."""
    questions = [*case.process.request_questions(case), *_pricing(case, {Source.RETAILER})]
    if reads(case.tariff, case.service.code, KnownFact.OUT_OF_HOURS):
        wanted = Question(case.tariff.facts[KnownFact.OUT_OF_HOURS])
        questions.append(
            wanted.changed(label="The work is wanted outside working hours", help=hours_in_words(case.terms))
        )
    return _once(questions)


def price_questions(case: Case, *, with_visits: bool = False) -> list[Question]:
    """What the desk can say about the job that bears on its price, with the finding first."""
    sources = {Source.RETAILER, Source.DESK, *([Source.VISIT] if with_visits else [])}
    return _once(sorted(_pricing(case, sources), key=lambda question: question.name != KnownFact.FINDING))


def outcome_questions(case: Case) -> list[Question]:
    """What the desk is asked on completion: what bears on the price, and what the process records."""
    priced = [each for each in price_questions(case) if each.name != KnownFact.NON_STANDARD]
    return _once([*priced, *case.process.outcome_questions(case)]) if case.process.proceeds(case) else priced


def _once(questions: Iterable[Question]) -> list[Question]:
    first: dict[str, Question] = {}
    for question in questions:
        first.setdefault(question.name, question)
    return list(first.values())


def _pricing(case: Case, sources: set[Source]) -> Iterator[Question]:
    """Some jobs are free unless a visit is aborted, so what an aborted visit would need is asked too."""
    code, facts = case.service.code, pricing_facts(case.tariff, case.facts)
    checks = case.tariff.programs[code].checks
    aborted = [{**facts, KnownFact.ABORTED: True}] if reads(case.tariff, code, KnownFact.ABORTED) else []
    for answers in ({**facts, KnownFact.NON_STANDARD: False}, *aborted):
        for fact in engine.questions(case.tariff, code, answers, sources=sources):
            if fact.name not in _NEVER_ASKED and fact.type is not FactType.LIST:
                may_be_blank = any(check.presence and check.fact == fact.name for check in checks)
                is_needed = engine.default_of(fact) is None and (fact.name == KnownFact.FINDING or not may_be_blank)
                question = Question(fact, is_needed and not case.facts.get(KnownFact.NON_STANDARD))
                question = case.process.reword(case, question)
                yield question.offering(_items(case)) if fact.name == KnownFact.REF else question


def _items(case: Case) -> dict[str, str]:
    labels = {}
    for rate in work_rates(case.tariff):
        price = "on application" if rate.amount is None else format_pounds(rate.amount)
        labels[rate.ref] = f"{rate.ref} {rate.description} ({price})"
    return labels
