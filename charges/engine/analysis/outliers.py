"""Rates that are out of step with their neighbours in a table, which is all that a first year can be compared with."""

from collections.abc import Iterator

from charges.engine.analysis.slips import Found
from charges.engine.pricing.tariff import Tariff

_TIMES = 5


def outliers(tariff: Tariff) -> Iterator[Found]:
    positions = {ref: position for position, ref in enumerate(tariff.rates)}
    for name, refs in _columns(tariff):
        rates = [tariff.rates[ref] for ref in refs if ref in tariff.rates]
        sizes = [(rate.ref, abs(rate.amount)) for rate in rates if rate.amount]
        for (_, before), (ref, size), (_, after) in zip(sizes, sizes[1:], sizes[2:], strict=False):
            is_high = size >= max(before, after) * _TIMES
            if is_high or size * _TIMES <= min(before, after):
                far = f"at least {_TIMES} times" if is_high else f"at most 1/{_TIMES} of"
                message = f"It is {far} the rates on either side of it in the table “{name}”. Check its decimal point."
                yield Found(("rates", positions[ref]), message, stops=False)


def _columns(tariff: Tariff) -> Iterator[tuple[str, list[str]]]:
    """Each table's name with the refs that one of its columns gives, from the top."""
    # A special agreement is in step with nothing.
    agreed = {band.value for band in tariff.document.bands if not band.is_by_volume}
    for name, column in sorted(tariff.named):
        if (lookup := tariff.schedule.lookups.get(name)) and lookup.table.gives == "rate":
            tests = len(lookup.table.by)
            for cells in zip(
                *(row[tests:] for row in lookup.table.rows if agreed.isdisjoint(row[:tests])), strict=True
            ):
                yield name, [f"{ref}/{column}" if column else ref for ref in cells]
