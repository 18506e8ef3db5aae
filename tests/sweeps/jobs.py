"""Works out, from a tariff alone, the jobs that try each of its request services with each of its choices and flags."""

from decimal import Decimal
from functools import cache
from itertools import chain, product

from charges import engine
from charges.engine import ITEM_SERVICE, RUN_FACTS, FactType, ServiceKind, Source, Status
from workorders.pricing import pricing_facts
from workorders.pricing.rates import work_rates
from workorders.processes import process_for

SIZES_MM = (15, 25, 80)


def work_services(tariff):
    return [service for service in tariff.services.values() if service.kind is ServiceKind.WORK]


@cache
def supply_facts(tariff, service):
    """Facts for the register under which a supply service has a price."""
    held = [
        fact for fact in tariff.facts_of(service) if fact.source is Source.SUPPLY_POINT and fact.name not in RUN_FACTS
    ]
    for facts in _candidates(held):
        if engine.plan(tariff, service, {"meter_size_mm": 15, **facts}).price(days=1, volume_m3=Decimal(1)).is_priced:
            return facts
    raise AssertionError(f"No facts give {service} a price.")


def jobs_for(tariff, service):
    """Each job's facts. Between them they hold every value of every choice and flag that the service can be given."""
    if service.code == ITEM_SERVICE:
        kinds = {(rate.recurrence, rate.deposit, rate.vat, rate.status): rate.ref for rate in work_rates(tariff)}
        return [{"ref": ref} for ref in kinds.values()]
    process, vocabulary = process_for(service.process), tariff.programs[service.code].vocabulary
    names = dict.fromkeys([*(fact.name for fact in tariff.facts_of(service.code)), *service.choices, "non_standard"])
    priced_by = [vocabulary[name] for name in names if vocabulary[name].source is not Source.RULES]
    usual = _answers(tariff, service, priced_by, {})
    jobs = [usual]
    for fact in priced_by:
        jobs += [_answers(tariff, service, priced_by, {fact.name: value}) for value in _values(fact)]
    for fact, _ in process.asks + process.records:
        jobs += [usual | {fact.name: value} for value in _values(fact)]
    # Saying no is the same as saying nothing, unless the flag starts as yes.
    starts_as_yes = {fact.name for fact in priced_by if engine.default_of(fact) is True}
    plain = [
        {name: value for name, value in job.items() if value is not False or name in starts_as_yes} for job in jobs
    ]
    return [job for position, job in enumerate(plain) if job not in plain[:position]]


def _values(fact):
    return (False, True) if fact.type is FactType.FLAG else [choice.value for choice in fact.choices]


def _answers(tariff, service, facts, fixed):
    """Answers for the other facts: if there are any, ones that have a price, and under which the fixed one matters."""
    fallbacks = {}
    for answers in _candidates([fact for fact in facts if fact.name not in fixed]):
        answers |= fixed
        status = engine.price(tariff, service.code, pricing_facts(tariff, answers)).status
        if answers.get("aborted") and engine.price(tariff, service.code, answers | {"aborted": False}).faults:
            status = Status.INVALID
        if status is Status.PRICED and _all_matter(tariff, service, answers, fixed):
            return answers
        fallbacks.setdefault(status, answers)
    best_first = (Status.PRICED, Status.QUOTE_REQUIRED, Status.REFUSED, Status.INVALID)
    return next(fallbacks[status] for status in best_first if status in fallbacks)


def _all_matter(tariff, service, answers, fixed):
    stated = {name for name, value in fixed.items() if value}
    return not stated or stated <= {fact.name for fact in engine.questions(tariff, service.code, answers)}


def _candidates(facts):
    """Every mixture of the choices and sizes: with no flag set, and then with each in turn."""
    options = {fact.name: values for fact in facts if (values := _options(fact))}
    flags = [fact for fact in facts if fact.type is FactType.FLAG and fact.source is not Source.VISIT]
    for flag in chain([{}], ({fact.name: True} for fact in flags if fact.name != "cancelled_after_survey")):
        for values in product(*options.values()):
            yield dict(zip(options, values, strict=True)) | flag


def _options(fact):
    if fact.is_numeric and not engine.default_of(fact):
        return SIZES_MM if fact.unit == "mm" else [max(fact.minimum or 0, 2)]
    return [choice.value for choice in fact.choices]
