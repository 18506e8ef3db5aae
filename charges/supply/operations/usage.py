"""Keeping each meter's usage in step with its reads."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import pairwise
from typing import Any

from charges.supply.bulk import batched, insert_rows
from charges.supply.metering import Reading, stretches
from charges.supply.models import Meter, Usage
from charges.supply.queries.usage import readings_of

COLUMNS = ("supply_point_id", "meter_id", "service", "size_mm", "starts", "until", "litres", "days", "is_estimate")


def work_out_usage(meter: Meter) -> None:
    store_usage({meter: readings_of(meter)})


def store_usage(readings: Mapping[Meter, Sequence[Reading]]) -> None:
    """Writes only the stretches that have changed: for a new read, the last one or two."""
    for meters in batched(readings):
        wanted = dict.fromkeys(row for meter in meters for row in _rows(meter, readings[meter]))
        meter_ids = {meter.pk for meter in meters}
        stored = Usage.objects.filter(supply_point__in={meter.supply_point_id for meter in meters})
        stale = []
        for row in stored.values_list("pk", *COLUMNS):
            if row[1:] in wanted:
                del wanted[row[1:]]
            elif row[2] in meter_ids:
                stale.append(row[0])
        for ids in batched(stale):
            Usage.objects.filter(pk__in=ids).delete()
        insert_rows(Usage, COLUMNS, wanted)


def _rows(meter: Meter, readings: Sequence[Reading]) -> Iterator[tuple[Any, ...]]:
    resized = sorted(map(date.fromisoformat, meter.former_sizes))
    for starts, until, use, is_estimate in stretches(meter, readings):
        for first, end in pairwise([starts, *(day for day in resized if starts < day < until), until]):
            yield (meter.supply_point_id, meter.pk, meter.service, meter.size_on(first), first, end, *use, is_estimate)
