"""When a tariff year's seasons fall."""

from collections import defaultdict
from datetime import timedelta

from charges.engine import KnownFact, Service, Tariff, TariffDocument
from charges.engine.facts.wording import listed
from charges.engine.schema.seasons import season_starts
from portal.core.wording import long_date


def seasons_in_words(document: TariffDocument) -> dict[str, str]:
    """Each season's days, by its label. One that runs over the year's end has two spells."""
    if not document.seasons:
        return {}
    labels = {season.value: season.label for season in document.seasons}
    starts = season_starts(document.seasons, document.starts, document.ends)
    ends = [*(day - timedelta(1) for day, _ in starts[1:]), document.ends]
    spells = defaultdict(list)
    for (first, value), last in zip(starts, ends, strict=True):
        spells[labels[value]].append(f"{long_date(first)} to {long_date(last)}")
    return {label: listed(each) for label, each in spells.items()}


def seasons_of(tariff: Tariff, service: Service) -> dict[str, str]:
    """Nothing, unless the service is priced by season."""
    return seasons_in_words(tariff.document) if tariff.programs[service.code].needs(KnownFact.SEASON) else {}
