"""Made-up supply points, and their meter reads."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import cycle, islice
from random import Random
from typing import Any

from charges.supply import operations as supply
from charges.supply.models import Connection, Meter, SupplyPoint
from charges.supply.register import spids
from portal.accounts.models import Retailer, Wholesaler
from portal.core.months import add_months
from portal.demo.timeline import Story, at
from workorders.models import Visit, WorkOrder
from workorders.states import OPEN

PLACES = [
    "Riverside",
    "Tŷ Coch",
    "Old Mill",
    "Station",
    "Orchard",
    "Kingfisher",
    "Abbey",
    "Northgate",
    "Heron",
    "Market",
    "Willow",
    "Quayside",
    "Beacon",
    "St Anne's",
    "Foxglove",
    "Priory",
    "Lock",
    "Meadow",
    "Clocktower",
    "Ferry",
]
SMALL_TRADES = [
    "Café",
    "Bakery",
    "Garden Centre",
    "Garage",
    "Printers",
    "Offices",
    "Gym",
    "Inn",
    "Salon",
    "Studios",
    "Vets",
]
LARGE_TRADES = ["Brewery", "Laundry", "Dairy", "Hotel", "Leisure Centre", "Foods"]
SCHOOL = "Primary School"
STREETS = ["High Street", "Mill Lane", "Station Road", "Church Street", "Canal Side", "Park Avenue", "The Green"]
TOWNS = ("Sampleton", "Exampleford", "Specimen Magna", "Little Mockley")


@dataclass(frozen=True)
class Profile:
    """A kind of supply: what it is charged for and, if it is metered, its meter and usual use."""

    services: dict[str, dict[str, Any]]
    size_mm: int = 0
    yearly_m3: int = 0


def _metered(size_mm: int, yearly_m3: int, **facts: Any) -> Profile:
    return Profile({"metered-water": facts}, size_mm, yearly_m3)


_EFFLUENT = {"band": "1-5", "cod_mg_l": 600, "solids_mg_l": 300, "ammonia_mg_l": 40}
PROFILES = {
    "affinity": [
        _metered(15, 420, region="central", band="0-3"),
        Profile({"unmeasured-water": {"region": "central", "area": "lee", "rateable_value": 640}}),
        _metered(20, 1100, region="east", band="0-3"),
        _metered(15, 260, region="southeast", band="0-3"),
        _metered(40, 9000, region="central", band="3-50"),
        Profile({"unmeasured-water": {"region": "east", "rateable_value": 310}}),
        _metered(25, 1900, region="central", band="0-3"),
        Profile({"assessed-water": {"region": "east", "sic_band": 2, "people": 9}}),
        _metered(20, 780, region="central", band="0-3"),
        # Uses more than its band allows, for the band review to find.
        _metered(25, 4600, region="central", band="0-3"),
        _metered(15, 150, region="east", band="0-3"),
        Profile({"unmeasured-water": {"region": "southeast", "rateable_value": 220}}),
        _metered(100, 72000, region="central", band="50+"),
    ],
    "thames": [
        Profile({"metered-water": {"band": "0-20"}, "metered-wastewater": {"band": "0-100"}}, 15, 480),
        Profile({"unmeasured-water": {"area": "2", "pipe_size_mm": 15, "rateable_value": 520}}),
        _metered(25, 2400, band="0-20"),
        Profile({"metered-water": {"band": "0-20"}, "trade-effluent": _EFFLUENT}, 40, 3500),
        Profile({"assessed-water": {"sic_band": 2, "people": 12, "pipe_size_mm": 20}}),
    ],
    "bristol": [
        _metered(15, 380, band="G"),
        Profile({"unmeasured-water": {"rateable_value": 450}}),
        _metered(20, 2600, band="F"),
        _metered(15, 700, band="G"),
        Profile({"assessed-water": {"people": 8}}),
    ],
}


def register_points(
    wholesaler: Wholesaler, retailers: list[Retailer], *, count: int, day: date, random: Random
) -> list[SupplyPoint]:
    names = {size: _names(trades, random) for size, trades in enumerate(([*SMALL_TRADES, SCHOOL], LARGE_TRADES))}
    profiles = PROFILES[wholesaler.code]
    # The first two retailers are the large ones. Seven shares no factor with any number of profiles.
    owners = cycle(retailers[index] for index in (0, 1, 0, 2, 1, 0, 3))
    points = []
    for profile in islice(cycle(profiles), count):
        number, town = SupplyPoint.objects.count() + 1, random.randrange(len(TOWNS))
        name = next(names[profile.yearly_m3 > 3000])
        meter = supply.NewMeter(
            serial=f"{random.randrange(10**7):07}",
            maker="Specimen",
            size_mm=profile.size_mm,
            digits=5 if profile.yearly_m3 < 3000 else 6,
            yearly_estimate_m3=round(profile.yearly_m3 * random.uniform(0.85, 1.2)),
            first_read=random.randrange(100, 90_000),
        )
        point = supply.register_supply_point(
            spid=spids.make(f"3999{10_000 + number}"),
            wholesaler=wholesaler,
            retailer=next(owners),
            day=day,
            name=name,
            address=f"{random.randint(1, 180)} {random.choice(STREETS)}, {TOWNS[town]}",
            postcode=f"ZZ{town + 1} {random.randint(1, 9)}{''.join(random.choices('ABDEFGHJLN', k=2))}",
            services=profile.services,
            meters=[meter] if profile.size_mm else [],
            is_protected=name.endswith(SCHOOL),
            actor=None,
            now=at(day, 8),
        )
        points.append(point)
    return points


def _names(trades: list[str], random: Random) -> Iterator[str]:
    names = [f"{place} {trade}" for place in PLACES for trade in trades]
    return cycle(random.sample(names, len(names)))


def next_read(meter: Meter, day: date, random: Random) -> Decimal:
    """What the register would show: more in summer, and never the same twice."""
    last = meter.reads.order_by("day").last()
    if last is None:
        return Decimal(0)
    season = 1 + 0.2 * math.cos((day.month - 8) / 6 * math.pi)
    used = (meter.yearly_estimate_m3 or 300) * (day - last.day).days / 365 * season * random.uniform(0.9, 1.1)
    return (Decimal(last.value) + round(used)) % 10 ** (meter.digits or 6)


def meter_reading(*, since: date, random: Random) -> Story:
    """Every connected meter is read on the first of the month, unless a crew has just been to it."""
    day = add_months(since, 1)
    while True:
        yield (now := at(day, 0, 1))
        visited = WorkOrder.objects.filter(state__in=OPEN, visits__status=Visit.Status.MADE).values("supply_point")
        meters = Meter.objects.filter(removed_on=None).exclude(supply_point__in=visited).order_by("pk")
        meters = meters.exclude(supply_point__periods__connection=Connection.DISCONNECTED)
        reads = [supply.NewRead(meter, day, next_read(meter, day, random)) for meter in meters]
        supply.record_reads(reads=reads, actor=None, now=now)
        day = add_months(day, 1)
