"""(tariff, service, facts) -> priced lines."""

from collections.abc import Mapping
from datetime import date, timedelta
from functools import lru_cache

from charges.engine.facts.answers import Answers, BadAnswerError, read_date, read_number
from charges.engine.facts.vocabulary import VOCABULARY, VOLUME
from charges.engine.meanings import KnownFact
from charges.engine.pricing.planning import no_service, plan
from charges.engine.pricing.supplies import price_supply
from charges.engine.pricing.tariff import Tariff
from charges.engine.results import FactFault, Result
from charges.engine.schema.rules import Status

_FROM, _TO = KnownFact.FROM.value, KnownFact.TO.value


def price(tariff: Tariff, service: str, facts: Answers) -> Result:
    """Price one job, or one period of supply. Bad facts give an invalid result, never an error."""
    program = tariff.programs.by_either_code.get(service) if isinstance(service, str) else None
    if program is None:
        return no_service(tariff, service)
    if not isinstance(facts, (dict, Mapping)):  # naming dict first spares the slower test
        return Result(Status.INVALID, message="The facts must be an object of names and values.")
    if not program.is_supply:
        return plan(tariff, service, facts).price()

    profile = dict(facts)
    first, last = profile.pop(_FROM, None), profile.pop(_TO, None)
    given_volume, volume = profile.pop(VOLUME, None), None
    its_plan = plan(tariff, service, profile)
    days, faults = _days(first, last, tariff)
    try:
        if given_volume is not None and given_volume != "":
            volume = read_number(program.vocabulary[VOLUME], given_volume)
    except BadAnswerError as error:
        faults += (FactFault(VOLUME, str(error)),)
    if faults:
        return Result.invalid(*(its_plan.fault.faults if its_plan.fault else ()), *faults)
    if service in tariff.dated_services and not its_plan.fault:
        starts = read_date(VOCABULARY[_FROM], first)
        return price_supply(tariff, service, profile, starts, starts + timedelta(days - 1), volume)
    return its_plan.price(days=days, volume_m3=volume)


def _days(first: object, last: object, tariff: Tariff) -> tuple[int, tuple[FactFault, ...]]:
    """The days charged. Most cases share a few periods, so those written as plain dates are remembered."""
    document = tariff.document
    if type(first) is str and type(last) is str and len(first) == len(last) == 10:
        return _remembered_days(first, last, document.starts, document.ends)
    return _count_days(first, last, document.starts, document.ends)


def _count_days(first: object, last: object, starts: date, ends: date) -> tuple[int, tuple[FactFault, ...]]:
    days, faults = [], []
    for name, value in ((_FROM, first), (_TO, last)):
        fact = VOCABULARY[name]
        try:
            if value is None or value == "":
                raise BadAnswerError(f"“{fact.label}” is needed.")
            days.append(day := read_date(fact, value))
            if not starts <= day <= ends:
                year = f"the tariff year, {starts} to {ends}"
                raise BadAnswerError(f"{fact.label}, {day}, is outside {year}.")
        except BadAnswerError as error:
            faults.append(FactFault(name, str(error)))
    if faults:
        return 0, tuple(faults)
    if days[1] < days[0]:
        message = f"The period from {days[0]} to {days[1]} ends before it starts."
        return 0, (FactFault(_TO, message),)
    return (days[1] - days[0]).days + 1, ()


_remembered_days = lru_cache(maxsize=4096)(_count_days)
