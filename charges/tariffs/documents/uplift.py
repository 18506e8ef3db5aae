"""Raising rates by a percentage."""

from dataclasses import dataclass
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Decimal

from django.db.models import TextChoices

from charges.engine import Rate, TariffDocument


class Precision(TextChoices):
    PENNY = "0.01", "Whole pence"
    TEN_PENCE = "0.1", "Ten pence"
    POUND = "1", "Whole pounds"


class Direction(TextChoices):
    NEAREST = ROUND_HALF_UP, "To the nearest"
    UP = ROUND_UP, "Up"
    DOWN = ROUND_DOWN, "Down"


@dataclass(frozen=True)
class Uplift:
    """With no `groups`, it is for every price. Shares, volumes and strengths are not prices, and never change."""

    percent: Decimal
    precision: Precision = Precision.PENNY
    direction: Direction = Direction.NEAREST
    groups: tuple[str, ...] = ()

    def __str__(self) -> str:
        scope = ", ".join(self.groups) or "all rates"
        return f"{self.percent:+f}% on {scope} ({self.precision.label.lower()}, rounded {self.direction.label.lower()})"

    def applied_to(self, document: TariffDocument) -> TariffDocument:
        return document.model_copy(update={"rates": [self._raised(rate) for rate in document.rates]})

    def _raised(self, rate: Rate) -> Rate:
        if not self.percent or not rate.amount or rate.parameter or (self.groups and rate.group not in self.groups):
            return rate
        exact = rate.amount * (100 + self.percent) / 100
        amount = exact.quantize(self._step(rate.amount), self.direction.value)
        # 127 is still written 127.00 if the rate was 121.00.
        return rate.model_copy(update={"amount": amount + 0 * abs(rate.amount)})

    def _step(self, amount: Decimal) -> Decimal:
        # A volumetric rate such as 0.9957 keeps its own places: even a penny's rounding would swamp the uplift.
        places = int(amount.as_tuple().exponent)
        return Decimal(1).scaleb(places) if places < -2 else Decimal(self.precision.value)
