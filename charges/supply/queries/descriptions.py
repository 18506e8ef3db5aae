"""A supply point's facts in the tariff's own words."""

from collections.abc import Mapping
from datetime import timedelta

from charges import engine
from charges.engine import KnownFact
from charges.supply.models import Period, SupplyPoint
from charges.supply.queries.points import chargeable_sizes
from charges.supply.queries.tariffs import kept_facts, meter_profiles, tariff_for


def service_facts(
    point: SupplyPoint, period: Period, service: str, tariff: engine.Tariff | None = None
) -> list[tuple[str, str]]:
    """Each fact that the service is priced by, and its CMOS tariff code if the tariff gives one."""
    tariff = tariff or tariff_for(point.wholesaler, period.starts, [service])
    facts = period.services.get(service, {})
    vocabulary = tariff.facts if tariff else engine.VOCABULARY
    values = engine.read_answers(vocabulary, facts)[0]
    words = {name: _in_words(vocabulary, name, value) for name, value in values.items()}
    if tariff is None or service not in tariff.services:
        return [(vocabulary[name].label, text) for name, text in words.items()]
    for band in tariff.bands_for(service, facts):
        if band.value == facts.get(KnownFact.BAND):
            words[KnownFact.BAND] = band.label
    pricing = (*tariff.facts_of(service), *kept_facts(tariff, service))
    described = [(fact.label, words[fact.name]) for fact in pricing if fact.name in words]
    day = period.until - timedelta(1)
    sizes = chargeable_sizes(point, tariff.portal_code(service), day)
    code = tariff.cmos_code(service, next(meter_profiles(facts, sizes, tariff, service)))
    return [*described, ("CMOS tariff code", code.code)] if code else described


def _in_words(vocabulary: Mapping[str, engine.Fact], name: str, value: engine.Value) -> str:
    if not isinstance(value, list):
        return engine.display_value(vocabulary[name], value)
    entries = []
    for entry in value:
        given = (field for field in vocabulary[name].fields if field in entry and field != "count")
        entries.append(
            f"{entry.get('count', 1):,} × {', '.join(_in_words(vocabulary, each, entry[each]) for each in given)}"
        )
    return "; ".join(entries)
