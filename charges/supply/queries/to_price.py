"""The live supply points that a draft tariff would have to price, grouped by all that their price depends on."""

import json
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import partial

from django.db import connection

from charges import engine
from charges.engine import BULK_SUPPLY, KnownFact, Result, Status, Tariff, is_metered
from charges.supply.models import Connection, Meter, MeterPeriod, Period, SupplyPoint
from charges.supply.models.points import status_of
from charges.supply.models.services import GivenFacts
from charges.supply.queries.tariffs import bulk_tariff, volume_fault
from charges.supply.register.measures import Measure
from charges.supply.register.meter_terms import MeterTerms
from charges.tariffs.publication import Link, Live
from portal.accounts.models import Wholesaler

# A meter's service, its physical size and its terms, as `Measure.chosen` takes them but with the size first.
Fitted = tuple[int | None, str, MeterTerms]

# Each supply point's meters become one text, so that the database can group by them. The ORM could only do that with a
# subquery for every row.
_PROFILES = """
WITH fitted AS (
    SELECT m.supply_point_id AS point, {join}(
        m.service || '|' || CAST(m.former_sizes AS TEXT) || '|' || COALESCE(CAST(m.size_mm AS TEXT), '')
        || '|' || COALESCE(CAST(t.water_size_mm AS TEXT), '') || '|' || COALESCE(CAST(t.sewerage_size_mm AS TEXT), '')
        || '|' || CASE WHEN t.return_percent IS NULL THEN '' ELSE 'returns' END, ';') AS meters
    FROM {meter} m LEFT JOIN {terms} t ON t.meter_id = m.id AND t.starts <= %(day)s AND t.until > %(day)s
    WHERE m.fitted_on <= %(day)s AND (m.removed_on IS NULL OR m.removed_on > %(day)s)
    GROUP BY m.supply_point_id
)
SELECT CAST(p.services AS TEXT), p.connection, p.is_vacant, own.meters, paired.meters, COUNT(*), MIN(s.id), MAX(s.id)
FROM {period} p JOIN {point} s ON s.id = p.supply_point_id
LEFT JOIN fitted own ON own.point = s.id
LEFT JOIN {point} water ON water.spid = p.paired_spid
LEFT JOIN fitted paired ON paired.point = water.id
WHERE s.wholesaler_id = %(wholesaler)s AND p.starts <= %(day)s AND p.until > %(day)s AND p.connection <> %(removed)s
GROUP BY 1, 2, 3, 4, 5
"""


def live_supply_points(wholesaler: Wholesaler, first: date, last: date) -> Iterator[Live]:
    """A bulk supply is among them unless the charges to new appointees price it."""
    tariff = bulk_tariff(wholesaler, last)
    is_priced_apart = tariff is not None and tariff.document.kind is engine.TariffKind.NEW_APPOINTEE
    return (each for each in _live(wholesaler, first, last) if not (is_priced_apart and each.service == BULK_SUPPLY))


def live_bulk_supplies(wholesaler: Wholesaler, first: date, last: date) -> Iterator[Live]:
    return (each for each in _live(wholesaler, first, last) if each.service == BULK_SUPPLY)


def _live(wholesaler: Wholesaler, first: date, last: date) -> Iterator[Live]:
    """As the register has them on the `last` day."""
    tables = {"meter": Meter, "terms": MeterPeriod, "period": Period, "point": SupplyPoint}
    join = "STRING_AGG" if connection.vendor == "postgresql" else "GROUP_CONCAT"
    query = _PROFILES.format(join=join, **{name: model._meta.db_table for name, model in tables.items()})
    with connection.cursor() as cursor:
        cursor.execute(query, {"wholesaler": wholesaler.pk, "day": last, "removed": Connection.REMOVED.value})
        profiles = cursor.fetchall()
    for services, state, is_vacant, own, paired, number, *ids in profiles:
        meters, examples = (_meters(own, last), _meters(paired, last)), partial(_links_to, ids)
        for service, facts in json.loads(services).items():
            facts[KnownFact.STATUS] = status_of(state, bool(is_vacant))
            yield Live("supply point", service, number, examples, partial(_price, service, facts, *meters, first, last))


def _meters(text: str | None, day: date) -> list[Fitted]:
    meters = []
    for each in text.split(";") if text else ():
        service, former_sizes, *sizes, returns = each.split("|")
        size, water, sewerage = (int(size) if size else None for size in sizes)
        if former := json.loads(former_sizes):
            size = Meter(size_mm=size, former_sizes=former).size_on(day)
        # That a meter returns to the sewer can decide whether there is a price. How much it returns cannot.
        terms = MeterTerms(
            water_size_mm=water, sewerage_size_mm=sewerage, return_percent=Decimal(100) if returns else None
        )
        meters.append((size, service, terms))
    return meters


def _links_to(ids: Sequence[int]) -> list[Link]:
    return [
        Link(point.spid, point.get_absolute_url()) for point in SupplyPoint.objects.filter(pk__in=ids).order_by("pk")
    ]


def _price(
    service: str, facts: GivenFacts, own: list[Fitted], paired: list[Fitted], first: date, last: date, tariff: Tariff
) -> Result:
    """For all of the days, at a cubic metre a day if it is in use."""
    if not is_metered(tariff.portal_code(service)):
        if fault := volume_fault(tariff, service):
            return Result(Status.INVALID, message=fault)
        return engine.price_supply(tariff, service, facts, first, last, None)
    measure = Measure.of(tariff, service, facts)
    meters = [] if measure.calculated_m3 is not None else measure.chosen(own + paired if measure.follows_pair else own)
    sizes = [measure.size_of(size, terms) for size, _, terms in meters]
    volume = Decimal((last - first).days + 1 if measure.is_in_use else 0)
    return engine.price_supply(tariff, service, facts, first, last, volume, meter_sizes=sizes)
