"""What one day's rows of a supply-points file say about a supply point."""

from collections.abc import Sequence
from dataclasses import replace

from charges import engine
from charges.engine import BULK_SUPPLY, KnownFact, Supply, family_of, is_discharge, is_metered
from charges.supply.importers import links
from charges.supply.importers.drafts import Statement
from charges.supply.models.meters import METER_TYPE
from charges.supply.models.services import Services, StoredFacts, stored_facts
from charges.supply.operations import NewMeter
from charges.supply.queries.tariffs import faults_of
from portal.core.errors import RefusalError
from portal.files.rows import Row


def statement_of(
    rows: Sequence[Row], tariff: engine.Tariff | None, retailer_id: int, *, blank_status: str | None, says_pair: bool
) -> Statement:
    """`blank_status` is what a blank occupancy means in this file, and `says_pair` whether it gives pairings."""
    agreed: dict[tuple[str, str], tuple[object, int]] = {}
    services: Services = {}
    meters: dict[str, NewMeter] = {}
    has_water_meter = any(row["service"] == Supply.METERED_WATER and row["meter_serial"] for row in rows)
    for row in rows:
        service, meter = row["service"], _meter_of(row, has_water_meter=has_water_meter)
        services[service] = _bulk_facts(rows, tariff) if service == BULK_SUPPLY else facts_of(row)
        said = {
            ("retailer", ""): row["retailer"],
            (KnownFact.STATUS, ""): row.facts.get(KnownFact.STATUS, blank_status),
            ("service", family_of(service)): (service, services[service]),
        }
        if meter:
            if meter.maker and (twin := meters.get(meter.serial)) and twin.maker not in ("", meter.maker):
                message = f"Two makers' meters here have the serial {meter.serial}. Put a letter before one of them."
                raise RefusalError(message, field="meter_serial")
            said["meter_serial", meter.serial] = (meter.size_mm, meter.digits)
            # A meter listed under a second service measures both.
            meters[meter.serial] = replace(meter, service="") if meter.serial in meters else meter
        for (column, subject), value in said.items():
            first_value, first_row = agreed.setdefault((column, subject), (value, row.number))
            if first_value != value:
                message = f"Rows {first_row} and {row.number} disagree about this supply point on the same day."
                raise RefusalError(message, field=column)
    status = rows[0].facts.get(KnownFact.STATUS, blank_status)
    paired = (
        str(links.agreed_value(rows, links.PAIRED) or "") if says_pair and any(map(is_discharge, services)) else None
    )
    return Statement(rows[0]["from"], retailer_id, status, services, list(meters.values()), tariff, paired)


def _bulk_facts(rows: Sequence[Row], tariff: engine.Tariff | None) -> StoredFacts:
    """A row with no meter gives one group of the site's customers. Any row may give the site's own facts."""
    facts = StoredFacts()
    rows = [row for row in rows if row["service"] == BULK_SUPPLY]
    listed = (
        next((f for f in tariff.facts_of(BULK_SUPPLY) if f.fields), None)
        if tariff and BULK_SUPPLY in tariff.services
        else None
    )
    entries = []
    for row in rows:
        given = facts_of(row)
        if listed and not row["meter_serial"]:
            entries.append({name: given.pop(name) for name in listed.fields if name in given})
        facts |= given
    facts = stored_facts({**facts, **({listed.name: entries} if listed and entries else {})})
    for fault in faults_of(tariff, BULK_SUPPLY, facts):
        message = (
            f"{fault.message} Give a row with no meter for each group of customers." if not entries else fault.message
        )
        raise RefusalError(message, field="service")
    return facts


def facts_of(row: Row) -> StoredFacts:
    kept_elsewhere = {
        KnownFact.STATUS,
        KnownFact.PROTECTED_PREMISES,
        KnownFact.METER_SIZE if row["meter_serial"] else "",
    }
    return stored_facts({name: value for name, value in row.facts.items() if name not in kept_elsewhere})


def _meter_of(row: Row, *, has_water_meter: bool) -> NewMeter | None:
    """Beside a meter for potable water, another service's meter measures that service alone."""
    if not row["meter_serial"]:
        return None
    service = row["service"]
    is_its_own = service == Supply.TRADE_EFFLUENT or (
        has_water_meter and is_metered(service) and service != Supply.METERED_WATER
    )
    return NewMeter(
        serial=row["meter_serial"],
        size_mm=row.facts.get(KnownFact.METER_SIZE),
        meter_type=row.facts.get(METER_TYPE, ""),
        digits=row["meter_digits"],
        maker=row["meter_maker"] or "",
        yearly_estimate_m3=row["yearly_estimate_m3"],
        service=service if is_its_own else "",
    )
