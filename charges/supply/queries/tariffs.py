"""What the tariff says about a supply point: which one prices it, and whether its facts will do."""

from collections.abc import Container, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from functools import lru_cache

from charges import engine
from charges.engine import BULK_SUPPLY, RUN_FACTS, TRADE_EFFLUENT, KnownFact, Supply, is_metered
from charges.supply.models import Period, SupplyPoint
from charges.supply.models.services import (
    SERVICE_NAMES,
    GivenFacts,
    Services,
    by_portal_code,
    portal_code,
    service_name,
)
from charges.supply.queries.points import period_nearest
from charges.supply.register.history import facts_of_family, with_service
from charges.tariffs.models import TariffYear, YearKind
from charges.tariffs.queries import compiled, tariffs_between
from portal.accounts.models import Retailer, Wholesaler
from portal.core.errors import RefusalError
from portal.core.months import add_months
from portal.core.readers import BadCellError, reader_for
from portal.core.wording import long_date


def nearest_year(wholesaler: Wholesaler, day: date, *, kind: str = YearKind.WHOLESALE) -> TariffYear | None:
    """The tariff in force, or failing that the closest: a register is kept for years that have none."""
    if year := tariffs_between(wholesaler, day, day, kind=kind)[0].year:
        return year
    years = TariffYear.objects.latest_versions().filter(wholesaler=wholesaler, kind=kind)
    return min(years, key=lambda year: abs(year.starts - day), default=None)


def nearest_tariff(wholesaler: Wholesaler, day: date) -> engine.Tariff | None:
    year = nearest_year(wholesaler, day)
    return compiled(year) if year else None


def bulk_tariff(wholesaler: Wholesaler, day: date) -> engine.Tariff | None:
    """What prices a bulk supply: the charges to new appointees, or else a wholesale tariff that has a bulk rate."""
    years = [nearest_year(wholesaler, day, kind=kind) for kind in (YearKind.NEW_APPOINTEE, YearKind.WHOLESALE)]
    offering = [year for year in years if year and BULK_SUPPLY in compiled(year).services]
    year = min(offering, key=lambda year: not year.starts <= day <= year.ends, default=None)
    return compiled(year) if year else None


def tariff_for(wholesaler: Wholesaler, day: date, services: Container[str | None]) -> engine.Tariff | None:
    """The nearest tariff for a supply point that takes these services."""
    return (BULK_SUPPLY in services and bulk_tariff(wholesaler, day)) or nearest_tariff(wholesaler, day)


def check_bulk_supply(periods: Iterable[Period]) -> None:
    if bulk := [period for period in periods if BULK_SUPPLY in period.services]:
        if any(len(period.services) > 1 for period in bulk):
            raise RefusalError("A bulk supply is the only service of its supply point.", field="service")
        if other := Retailer.objects.filter(pk__in={each.retailer_id for each in bulk}, is_appointee=False).first():
            raise RefusalError(
                f"Only a new appointee takes a bulk supply, and {other} is a retailer.", field="retailer"
            )


def service_code_at(point: SupplyPoint, service: str, day: date) -> str:
    """The portal's code for a service that is named by either code. A blank, for every service, stays blank."""
    return service and portal_code(service, nearest_tariff(point.wholesaler, day))


def services_on(point: SupplyPoint, day: date) -> Services:
    return by_portal_code(period_nearest(point, day).services, nearest_tariff(point.wholesaler, day))


def supply_services(tariff: engine.Tariff | None) -> list[str]:
    """The portal's code for each service that a supply point can take."""
    if tariff is None:
        return list(SERVICE_NAMES)
    codes = [service.portal_code for service in tariff.services.values() if service.kind is engine.ServiceKind.SUPPLY]
    return list(dict.fromkeys([*codes, BULK_SUPPLY])) if BULK_SUPPLY in tariff.services else codes


def reads_fact(tariff: engine.Tariff, service: str, fact: KnownFact) -> bool:
    return service in tariff.programs and fact in tariff.programs[service].reads


def kept_facts(tariff: engine.Tariff, service: str) -> list[engine.Fact]:
    """The facts that the register acts on for a service, besides those that its rules read."""
    program, code = tariff.programs[service], tariff.portal_code(service)
    numbers = [KnownFact.CALCULATED_DISCHARGE, KnownFact.EFFLUENT_SHARE] if code == TRADE_EFFLUENT else []
    names = [name for name in (*numbers, KnownFact.SPECIAL_AGREEMENT) if program.is_left_to_the_portal(name)]
    if is_metered(code) and code != BULK_SUPPLY and KnownFact.IN_USE_WHILE_VACANT not in program.reads:
        names.append(KnownFact.IN_USE_WHILE_VACANT)
    return [program.vocabulary[name] for name in names]


@lru_cache(maxsize=256)
def volume_fault(tariff: engine.Tariff, service: str) -> str:
    """Says so if a service is priced by a volume that it will never be given. Publishing once let that through."""
    if is_metered(tariff.portal_code(service)) or not reads_fact(tariff, service, KnownFact.VOLUME):
        return ""
    return (
        f"{service_name(service, tariff)} is priced by volume, but the tariff does not say that it is metered. "
        f"Publish a correction in which the service “{service}” means a metered one, such as {Supply.METERED_WATER}."
    )


def read_facts(tariff: engine.Tariff | None, facts: GivenFacts) -> GivenFacts:
    """Reads text as a page or a file would, such as `15mm`. What the engine can read as it stands is left alone."""
    vocabulary, read = tariff.facts if tariff else engine.VOCABULARY, dict(facts)
    for fault in engine.read_answers(vocabulary, facts)[1]:
        if fault.fact in vocabulary and isinstance(text := facts[fault.fact], str):
            try:
                read[fault.fact] = reader_for(vocabulary[fault.fact]).parse(text.strip())
            except BadCellError as error:
                raise RefusalError(f"{vocabulary[fault.fact].label}: {error}", field=fault.fact) from None
    return read


def faults_of(
    tariff: engine.Tariff | None, service: str, facts: GivenFacts, meter_size_mm: int | None = None
) -> list[engine.FactFault]:
    """What would stop this service from ever being charged. A size that the schedule does not list is no fault."""
    if (service := portal_code(service, tariff)) not in (offered := supply_services(tariff)):
        instead = f"It can be: {', '.join(offered)}." if offered else "The tariff has no supply service."
        return [engine.FactFault("service", f"“{service[:40]}” is not offered. {instead}")]
    vocabulary = tariff.facts if tariff else engine.VOCABULARY
    lists = {name for name in facts if name in vocabulary and vocabulary[name].type is engine.FactType.LIST}
    lists = set() if service == BULK_SUPPLY else lists
    from_the_run = {name for name in facts if name in vocabulary and vocabulary[name].source is engine.Source.RUN}
    if kept_elsewhere := sorted(RUN_FACTS & facts.keys() | lists | from_the_run):
        return [engine.FactFault(name, f"“{name}” is not a fact that a service keeps.") for name in kept_elsewhere]
    if tariff is None:
        return engine.read_answers(engine.VOCABULARY, facts)[1]
    sized = {**facts, KnownFact.METER_SIZE: meter_size_mm} if meter_size_mm else facts
    if service in tariff.dated_services:
        result = engine.price_supply(tariff, service, sized, tariff.document.starts, tariff.document.ends, Decimal(1))
    else:
        result = engine.plan(tariff, service, sized).price(days=1, volume_m3=Decimal(1))
    # A metered service may be registered before its meter is.
    return [fault for fault in result.faults if not (is_metered(service) and fault.fact == KnownFact.METER_SIZE)]


def services_after(point: SupplyPoint, day: date, service: str | None, facts: GivenFacts) -> Services:
    """The services with these facts changed: of `service`, which may replace its like, or else of every service."""
    tariff = tariff_for(point.wholesaler, day, [service] if service else period_nearest(point, day).services)
    services, facts = by_portal_code(period_nearest(point, day).services, tariff), read_facts(tariff, facts)
    for code in [portal_code(service, tariff)] if service else _concerned(tariff, services, facts):
        its_facts = {**facts_of_family(services, code), **facts}
        if code not in services and KnownFact.BAND not in facts:
            # Premises are on the band for the smallest users until somebody applies for another.
            band = tariff and tariff.band_for_volume(code, its_facts, Decimal(0))
            its_facts[KnownFact.BAND] = band and band.value
        services = with_service(services, code, its_facts)
    return services


def _concerned(tariff: engine.Tariff | None, services: Services, facts: GivenFacts) -> list[str]:
    """Each service has bands of its own, so a band with no service named is for those that offer it."""
    if tariff is None or not (band := facts.get(KnownFact.BAND)):
        return list(services)
    return [s for s in services if any(b.value == band for b in tariff.bands_for(s, services[s]))] or list(services)


def meter_profiles(
    facts: GivenFacts, sizes: Sequence[int | None], tariff: engine.Tariff, service: str
) -> Iterator[GivenFacts]:
    """The facts with the largest meter's size, then with each other's. `engine.meter_plans` prices them."""
    largest, *others = sorted(sizes, key=lambda size: -(size or 0)) or [None]
    yield {**facts, KnownFact.METER_SIZE: largest} if largest else dict(facts)
    if reads_fact(tariff, service, KnownFact.METER_SIZE):
        yield from ({**facts, KnownFact.METER_SIZE: size} for size in others)


def check_backdating(
    point: SupplyPoint, *, day: date, applied_on: date, has_evidence: bool = False, service: str = "H5"
) -> None:
    """Refuses a change of tariff that would start earlier, before its application, than `service` allows."""
    tariff = nearest_tariff(point.wholesaler, applied_on)
    terms = tariff.terms_for(service) if tariff else engine.Terms()
    if terms.backdating_months is None or (has_evidence and terms.backdating_with_evidence):
        return
    earliest = add_months(applied_on, -terms.backdating_months)
    if day < earliest:
        unless = " without evidence that the customer asked earlier" if terms.backdating_with_evidence else ""
        raise RefusalError(f"A change of tariff cannot start before {long_date(earliest)}{unless}.", field="day")
