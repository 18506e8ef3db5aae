from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from charges.billing.models import VatTreatment
from portal.core.money import to_pence, to_pounds


class VatRate(NamedTuple):
    treatment: str
    percent: Decimal

    @classmethod
    def of(cls, treatment: str, standard_percent: Decimal) -> "VatRate":
        return cls(treatment, standard_percent if treatment == VatTreatment.STANDARD else Decimal(0))

    def on(self, net_pence: int) -> int:
        return to_pence(to_pounds(net_pence) * self.percent / 100)


class Sums(NamedTuple):
    net_pence: int = 0
    vat_pence: int = 0

    @property
    def gross_pence(self) -> int:
        return self.net_pence + self.vat_pence


def net_by_rate(amounts: Iterable[tuple[VatRate, int]]) -> dict[VatRate, int]:
    nets: dict[VatRate, int] = defaultdict(int)
    for rate, pence in amounts:
        nets[rate] += pence
    return dict(nets)


def with_vat(amounts: Iterable[tuple[VatRate, int]]) -> dict[VatRate, Sums]:
    """VAT is worked out once for each rate, on the summed net, and never line by line."""
    return {rate: Sums(net, rate.on(net)) for rate, net in net_by_rate(amounts).items()}


def total(sums: Iterable[Sums]) -> Sums:
    return Sums(*map(sum, zip(*sums, strict=True)))
