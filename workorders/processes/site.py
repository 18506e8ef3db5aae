from dataclasses import dataclass
from datetime import date
from functools import cached_property

from charges.engine import family_of, is_metered
from charges.supply.models import Meter, Period, SupplyPoint
from charges.supply.models.services import Services
from charges.supply.queries import meters_on, period_on
from workorders.facts import Facts


@dataclass(frozen=True)
class Site:
    """A supply point as the register has it on one day."""

    point: SupplyPoint
    day: date

    @cached_property
    def period(self) -> Period | None:
        return period_on(self.point, self.day)

    @cached_property
    def meters(self) -> list[Meter]:
        return meters_on(self.point, self.day)

    @cached_property
    def has_meter(self) -> bool:
        """A metered supply has one even if the register does not list it, unless it is known to have been removed."""
        if self.meters or not any(map(is_metered, self.services)):
            return bool(self.meters)
        return not self.point.meters.filter(removed_on__lte=self.day).exists()

    @property
    def services(self) -> Services:
        return self.period.services if self.period else {}

    @property
    def main_service(self) -> str:
        """Water or wastewater, ahead of trade effluent."""
        return min(self.services, key=lambda code: (family_of(code) == code, code), default="")

    @property
    def facts(self) -> Facts:
        return self.services.get(self.main_service, {})

    def meter(self, serial: str = "") -> Meter | None:
        """The meter with this serial or, given none, the only meter."""
        if serial:
            return next((meter for meter in self.meters if meter.serial.upper() == serial.upper()), None)
        return self.meters[0] if len(self.meters) == 1 else None
