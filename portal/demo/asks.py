"""What the made-up retailers ask for, and what the desk then finds."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, timedelta
from random import Random
from typing import Any

from charges.supply.models import Meter, SupplyPoint
from portal.demo.premises import next_read

Facts = dict[str, Any]


def has_small_meter(point: SupplyPoint) -> bool:
    return any((meter.size_mm or 0) <= 20 for meter in point.meters.all())


def has_no_meter(point: SupplyPoint) -> bool:
    return not point.meters.all()


def may_be_disconnected(point: SupplyPoint) -> bool:
    return not point.premises.is_protected


def is_in_too_low_a_band(point: SupplyPoint) -> bool:
    in_lowest = point.periods.all()[0].services.get("metered-water", {}).get("band") == "0-3"
    return in_lowest and any((meter.yearly_estimate_m3 or 0) > 3000 for meter in point.meters.all())


@dataclass(frozen=True)
class Ask:
    service: str
    description: str
    suits: Callable[[SupplyPoint], bool]
    facts: Facts = field(default_factory=dict)
    findings: tuple[str, ...] = ()
    on_site: bool = True
    fits_meter: bool = False

    def facts_on(self, day: date) -> Facts:
        dated: dict[str, Facts] = {
            "I1": {"notice_served_on": day - timedelta(days=14)},
            "H1": {"allowance_from": day - timedelta(days=50), "allowance_to": day - timedelta(days=20)},
        }
        return self.facts | {name: str(value) for name, value in dated.get(self.service, {}).items()}

    def outcome(self, point: SupplyPoint, day: date, random: Random) -> Facts:
        found: Facts = {"finding": random.choice(self.findings)} if self.findings else {}
        if self.fits_meter and found.get("finding") not in ("working", "impractical"):
            found |= {"new_meter_serial": f"{random.randrange(10**7):07}", "new_meter_digits": 5}
            if old := Meter.objects.filter(supply_point=point, removed_on=None).first():
                found["closing_read"] = int(next_read(old, day, random))
        return found | ({"allowance_m3": 6} if self.service == "H1" else {})


# The register gives the size of a meter that is already there.
_AS_FITTED = {"meter_type": "manifold", "fitting": "existing_box"}
_IN_THE_BOX = {"meter_size_mm": 15, **_AS_FITTED}

INSTALL = Ask(
    "B1",
    "The customer would like to pay for what they use.",
    has_no_meter,
    _IN_THE_BOX,
    ("installed", "installed", "installed", "impractical"),
    fits_meter=True,
)
TEST = Ask(
    "B3",
    "The last two bills were far higher than the customer expected.",
    has_small_meter,
    _AS_FITTED,
    ("accurate", "accurate", "faulty"),
    fits_meter=True,
)
REPAIR = Ask(
    "B5",
    "Our reader found the dial misted over and could not take a read.",
    has_small_meter,
    {**_AS_FITTED, "reported_fault": "unreadable"},
    ("faulty", "faulty", "working"),
    fits_meter=True,
)
CHANGE = Ask("B7", "The customer wants a meter that can be logged.", has_small_meter, _IN_THE_BOX, fits_meter=True)
VERIFY = Ask(
    "C1",
    "The serial on site may not match the register.",
    has_small_meter,
    {"site_visit": "simple", "detail_to_verify": "meter_details"},
    ("data_correct",),
)
DISCONNECT = Ask(
    "I1", "Three invoices are unpaid after a final notice.", may_be_disconnected, {"premises_use": "other"}
)
ALLOWANCE = Ask(
    "H1",
    "A joint on your side of the meter leaked until it was repaired.",
    has_small_meter,
    {"allowance_for": "leak", "leak_on": "wholesaler"},
    ("upheld", "upheld", "not_upheld"),
    on_site=False,
)
REBAND = Ask(
    "H5",
    "The last twelve months came to more than 3 Ml.",
    is_in_too_low_a_band,
    {"new_service": "metered-water", "band": "3-50"},
    ("upheld",),
    on_site=False,
)

EVERYDAY = (CHANGE, TEST, INSTALL, REPAIR, VERIFY, CHANGE, ALLOWANCE, INSTALL, TEST, DISCONNECT)
