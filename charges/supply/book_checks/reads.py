"""Usage, worked out afresh from the reads."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from charges.supply.charging.supplies import points_in
from charges.supply.models import Meter, Read, ReadStatus, SupplyPoint, Tranche, Usage, UsageRow
from charges.supply.models.bulk import Among
from charges.supply.queries.usage import usage_rows
from charges.supply.register.metering import Reading, first_day_affected

# All but the last, which is only evidence to show.
PRICED_ON = UsageRow._fields[:-1]


class Recorded(NamedTuple):
    """A read. Ids rise in the order in which reads were recorded."""

    pk: int
    meter_id: int
    day: date
    value: Decimal
    status: str


class MeterReads:
    """The meters and reads of a tranche's supply points. `usage` is by the supply point's id."""

    def __init__(self, tranche: Tranche) -> None:
        ids = list(points_in(tranche).values_list("pk", flat=True))
        self._points = Among("supply_point", ids)
        self._meters: dict[int, list[Meter]] = {}
        self._reads: dict[int, list[Recorded]] = defaultdict(list)
        self._readings: dict[int, list[Reading]] = defaultdict(list)
        self._fetch(ids)
        self.usage = {point: self._usage_of(point, self._readings) for point in ids}

    def _fetch(self, ids: Collection[int]) -> None:
        self._meters |= {point: [] for point in ids}
        meters = list(Meter.objects.filter(Among("supply_point", ids)))
        for meter in meters:
            self._meters[meter.supply_point_id].append(meter)
        reads = Read.objects.filter(Among("meter", (meter.pk for meter in meters)))
        for values in sorted(reads.exclude(status=ReadStatus.HELD).values_list(*Recorded._fields)):
            self._reads[values[1]].append(tuple.__new__(Recorded, values))
        self._readings |= {meter.pk: _readings(_accepted(self._reads[meter.pk])) for meter in meters}

    def faults(self) -> Iterator[str]:
        """Usage is stored in the transaction that changes a read or a meter, so it never has a reason to lag."""
        stored = set(Usage.objects.filter(self._points).values_list(*PRICED_ON))
        wrong = {row[0] for row in stored ^ {row[:-1] for rows in self.usage.values() for row in rows}}
        for spid in SupplyPoint.objects.filter(Among("pk", wrong)).order_by("pk").values_list("spid", flat=True):
            yield f"The usage stored for {spid} is not what its meters and reads give."

    def earlier_usage(self, points: set[int], until: date) -> Iterator[dict[int, list[UsageRow]]]:
        """Their usage before each of their reads was recorded, latest first, for a month that ends before `until`.

        A read that was set aside had the months that it touched charged again, so it counts only for earlier months.
        """
        if elsewhere := points - self._meters.keys():
            self._fetch(elsewhere)
        reads = sorted(read for point in points for meter in self._meters[point] for read in self._reads[meter.pk])
        accepted = _accepted(reads)
        may_have_stood = [
            read
            for read in reads
            if read.status == ReadStatus.ACCEPTED
            or first_day_affected(self._readings[read.meter_id], read.day) >= until
        ]
        for known in (accepted, may_have_stood) if may_have_stood != accepted else (accepted,):
            for count in reversed(range(len(known))):
                meters = {read.meter_id for read in known[:count]}
                readings = {pk: _readings(read for read in known[:count] if read.meter_id == pk) for pk in meters}
                yield {point: self._usage_of(point, readings) for point in points}

    def _usage_of(self, point: int, readings: Mapping[int, Sequence[Reading]]) -> list[UsageRow]:
        meters = self._meters[point]
        return [row for meter in meters for row in usage_rows(meter, readings.get(meter.pk, ()), with_basis=False)]


def _accepted(reads: Iterable[Recorded], status: str = ReadStatus.ACCEPTED.value) -> list[Recorded]:
    return [read for read in reads if read.status == status]


def _readings(reads: Iterable[Recorded]) -> list[Reading]:
    """In date order. Of two for one day, the later recorded counts."""
    return [Reading(*each) for each in sorted({read.day: read.value for read in reads}.items())]
