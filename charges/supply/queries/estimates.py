"""A year's bill for a supply point, and what a change would do to it."""

from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from charges import engine
from charges.engine import TRADE_EFFLUENT, KnownFact, Supply, is_metered
from charges.engine.money import rounded
from charges.supply.models import SupplyPoint
from charges.supply.models.services import (
    GivenFacts,
    Services,
    by_portal_code,
    service_name,
)
from charges.supply.queries.points import chargeable_sizes, measured_by, meters_for, period_nearest
from charges.supply.queries.tariffs import nearest_year, services_after, volume_fault
from charges.supply.queries.usage import yearly_use_of, yearly_volume
from charges.supply.register.measures import Measure
from charges.tariffs.models import TariffYear
from charges.tariffs.queries import compiled
from portal.core.errors import RefusalError


class WhatIf(NamedTuple):
    """A year's bill as things stand, and after a change. Each is priced, or says why it is not."""

    year: TariffYear
    volume_m3: Decimal | None
    before: engine.Result
    after: engine.Result

    @property
    def difference(self) -> Decimal | None:
        return None if self.before.net is None or self.after.net is None else self.after.net - self.before.net


def what_if(
    point: SupplyPoint,
    *,
    day: date,
    service: str | None = None,
    facts: GivenFacts | None = None,
    allowance_m3: Decimal = Decimal(0),
    yearly_m3: Decimal | None = None,
) -> WhatIf:
    """A year, occupied, at the last twelve months' use: before and after `change_tariff` or an allowance."""
    year = nearest_year(point.wholesaler, day)
    if year is None:
        raise RefusalError(f"{point.wholesaler} has no published tariff.")
    volume = yearly_volume(point, day) if yearly_m3 is None else yearly_m3
    reduced = None if volume is None else max(volume - allowance_m3, Decimal(0))
    before = years_bill(compiled(year), point, day, period_nearest(point, day).services, volume)
    after = years_bill(compiled(year), point, day, services_after(point, day, service, facts or {}), reduced)
    return WhatIf(year, volume, before, after)


def years_bill(
    tariff: engine.Tariff, point: SupplyPoint, day: date, services: Services, volume_m3: Decimal | None
) -> engine.Result:
    """A year of these services, with the meters of `day`. `volume_m3` is the water supplied."""
    document, services = tariff.document, by_portal_code(services, tariff)
    volumes = {code: _years_volume(tariff, point, day, code, facts, volume_m3) for code, facts in services.items()}
    lines: list[engine.Line] = []
    for service, facts in services.items():
        if fault := volume_fault(tariff, service):
            return engine.Result(engine.Status.INVALID, message=fault)
        if is_metered(service) and volumes[service] is None:
            message = f"{service_name(service, tariff)} has no reads or yearly volume estimate to go by."
            return engine.Result(engine.Status.INVALID, message=message)
        given: GivenFacts = facts
        if service in tariff.programs and tariff.programs[service].needs(KnownFact.EFFLUENT):
            given = {**facts, KnownFact.EFFLUENT: volumes.get(TRADE_EFFLUENT)}
        sizes = chargeable_sizes(point, service, day)
        result = engine.price_supply(
            tariff, service, given, document.starts, document.ends, volumes[service], meter_sizes=sizes
        )
        if not result.is_priced:
            return result
        lines += result.lines
    return engine.Result(engine.Status.PRICED, sum((line.amount for line in lines), Decimal("0.00")), tuple(lines))


def _years_volume(
    tariff: engine.Tariff, point: SupplyPoint, day: date, service: str, facts: GivenFacts, supplied_m3: Decimal | None
) -> Decimal | None:
    """The use of its own meters, beside those of the water supplied. Or else its part of that water."""
    measure = Measure.of(tariff, service, facts)
    if measure.calculated_m3 is not None:
        return rounded(measure.calculated_m3, 4)
    meters = measured_by(point, service, day)
    own = [yearly_use_of(meter) for meter, _ in meters if meter.service == service]
    if (
        own
        and None not in own
        and any(not meter.service for meter in meters_for(point, Supply.METERED_WASTEWATER, day))
    ):
        return Decimal(sum(filter(None, own)))
    if supplied_m3 is None:
        return None
    shares = [measure.share_of(meter.service, terms) for meter, terms in meters]
    return rounded(Fraction(supplied_m3) * shares[0], 4) if shares and shares[0] != 1 else supplied_m3
