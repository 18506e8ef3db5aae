"""Gaps and overlaps in the yearly volumes that a service's bands are for."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import islice, product

from charges.engine.analysis.paths import values_to_try
from charges.engine.analysis.slips import Found
from charges.engine.pricing.tariff import Tariff
from charges.engine.rules.conditions import fits
from charges.engine.schema.document import Band

_MAX_COMBINATIONS = 1000
_ENDLESS = Decimal("Infinity")


def band_slips(tariff: Tariff) -> Iterator[Found]:
    for position, band in enumerate(tariff.document.bands):
        if _top(band) <= _bottom(band):
            yield Found(("bands", position), "Its yearly use ends before it starts, so nothing is in it.")
    for rivals in dict.fromkeys(_rivals(tariff)):
        yield from _along(sorted(((n, tariff.document.bands[n]) for n in rivals), key=lambda each: _bottom(each[1])))


def _rivals(tariff: Tariff) -> Iterator[tuple[int, ...]]:
    """The positions of each set of bands that one supply point chooses between by its volume."""
    for code in tariff.services:
        own = {
            position: when
            for position, (band, when) in enumerate(tariff.bands)
            if code in band.services and band.is_by_volume and _bottom(band) < _top(band)
        }
        checks = [check for when in own.values() for check in when]
        trials = {check.fact: values_to_try(tariff.facts[check.fact], checks) for check in checks}
        for values in islice(product(*trials.values()), _MAX_COMBINATIONS):
            yield tuple(n for n, when in own.items() if fits(when, dict(zip(trials, values, strict=True))))


def _along(bands: list[tuple[int, Band]]) -> Iterator[Found]:
    highest = None
    for position, band in bands:
        path, starts = ("bands", position), _bottom(band)
        if highest is None:
            if starts:
                yield Found(path, f"It is the lowest, so no band is for under {starts:,f} m³ a year.", stops=False)
        elif _top(highest) < starts:
            gap = f"No band is for {_top(highest):,f} to {starts:,f} m³ a year, between band {highest.value} and this."
            yield Found(path, f"{gap} Start each band where the one before ends.")
        elif _top(highest) > starts:
            # A customer may be free to choose between two tariffs.
            yield Found(path, f"Its volumes overlap those of band {highest.value}.", stops=False)
        if highest is None or _top(band) > _top(highest):
            highest = band


def _bottom(band: Band) -> Decimal:
    return band.from_m3 or Decimal(0)


def _top(band: Band) -> Decimal:
    return _ENDLESS if band.to_m3 is None else band.to_m3
