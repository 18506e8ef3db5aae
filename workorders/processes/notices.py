"""What a retailer is told of a change of tariff that the wholesaler makes."""

from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from charges.supply.models import SupplyPoint
from charges.supply.queries import WhatIf, yearly_volume
from charges.supply.queries.usage import supply_usage, volume_in
from charges.supply.register.metering import YEAR
from portal.core.money import format_pounds
from portal.core.wording import figure, long_date

# What a metered tariff is priced at when the retailer has no use of its own to go by.
EXAMPLE_M3 = Decimal(1000)


class TariffNotice(NamedTuple):
    """`bill` is None for a retailer that no longer has the supply point. `is_example` means a made-up volume."""

    tariff: str
    starts_on: date
    bill: WhatIf | None = None
    is_example: bool = False

    def __str__(self) -> str:
        return f"The new tariff is {self.tariff}, from {long_date(self.starts_on)}. {self._cost()}".strip()

    def _cost(self) -> str:
        if self.bill is None:
            return ""
        before, after, volume = self.bill.before.net, self.bill.after.net, self.bill.volume_m3
        if after is None:
            return f"Its yearly cost cannot be given. {self.bill.after.message}"
        use = "" if volume is None else f"At {figure(volume)} m³ a year{', as an example' * self.is_example}, it"
        was = "" if before is None else f", in place of {format_pounds(before)}"
        return f"{use or 'It'} costs {format_pounds(after)} a year before VAT{was}."


def own_yearly_volume(point: SupplyPoint, retailer_id: int, day: date) -> Decimal | None:
    """A year's use as one retailer may know it. Where there have been others, only its own reads count."""
    others = [period for period in point.periods.all() if period.retailer_id != retailer_id]
    if not others:
        return yearly_volume(point, day)
    own = [
        stretch
        for stretch in supply_usage(point)
        if not (stretch.is_estimate or any(p.starts < stretch.until and stretch.starts < p.until for p in others))
    ]
    volume = volume_in(own, day - timedelta(YEAR), day - timedelta(1))
    return (volume.m3 * YEAR / volume.days).quantize(Decimal(1), ROUND_HALF_UP) if volume.days else None
