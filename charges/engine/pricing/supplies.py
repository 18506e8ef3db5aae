"""Pricing a supply for any days: season by season, and meter by meter."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from charges.engine.facts.answers import Answers, as_number, read_answers
from charges.engine.facts.vocabulary import VOLUME
from charges.engine.meanings import KnownFact
from charges.engine.money import EXACT, rounded
from charges.engine.pricing.planning import meter_plans, no_service
from charges.engine.pricing.plans import Plan, total
from charges.engine.pricing.tariff import Tariff
from charges.engine.results import Line, Result
from charges.engine.rules.steps import EARLIER

_VOLUME_PLACES = 4
_NONE = Decimal(0)


def price_meters(
    plans: Sequence[Plan],
    days: int,
    volume_m3: Decimal | None,
    first: date | None = None,
    volumes: Mapping[str, Decimal] | None = None,
) -> Result:
    """One price from a supply point's `meter_plans`."""
    result = plans[0].price(days=days, volume_m3=volume_m3, first=first, volumes=volumes)
    for further_meter in plans[1:]:
        more = further_meter.price(days=days, volume_m3=volume_m3, first=first)
        if result.net is None or more.net is None:
            return result if result.net is None else more
        lines = (*result.lines, *(line for line in more.lines if line.quantity))
        result = result._replace(net=EXACT.add(result.net, more.net), lines=lines)
    return result


def price_supply(
    tariff: Tariff,
    service: str,
    facts: Answers,
    first: date,
    last: date,
    volume_m3: Decimal | None,
    *,
    meter_sizes: Sequence[int | None] = (),
) -> Result:
    """The volumes are spread evenly over the days. The caller answers for the days being in the tariff year."""
    if service not in tariff.programs:
        return no_service(tariff, service)
    program, end = tariff.programs[service], last + timedelta(1)
    values = read_answers(program.vocabulary, facts)[0]
    given = {
        name: as_number(values.get(name, _NONE))
        for name in (KnownFact.EFFLUENT, *EARLIER.values())
        if program.needs(KnownFact(name))
    }
    given[VOLUME] = volume_m3 or _NONE

    def so_far(name: str, day: date) -> Decimal:
        whole, share = given.get(name, _NONE), Fraction((day - first).days, (end - first).days)
        return whole if day == end else rounded(Fraction(whole) * share, _VOLUME_PLACES).normalize()

    lines: list[Line] = []
    for (starts, season), (until, _) in pairwise([*tariff.seasons_of(service, first, last), (end, None)]):
        now = {name: so_far(name, until) - so_far(name, starts) for name in EARLIER if name in given}
        before = {fact: given[fact] + so_far(name, starts) for name, fact in EARLIER.items() if fact in given}
        volume = None if volume_m3 is None else now[VOLUME]
        plans = meter_plans(tariff, service, {**facts, KnownFact.SEASON: season} if season else facts, meter_sizes)
        result = price_meters(plans, (until - starts).days, volume, starts, now | before)
        if not result.is_priced:
            return result
        lines += result.lines
    return total(lines, tariff.document.terms.vat_percent, {})
