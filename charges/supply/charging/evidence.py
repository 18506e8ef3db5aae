"""Keeping what a batch was priced on, and reading it back for a schedule."""

import json
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from operator import attrgetter, itemgetter
from typing import NamedTuple

from charges.billing.ledger.rows import Entry
from charges.billing.models import Explanation
from charges.billing.sources import Metering, ScheduledCharge
from charges.engine import is_discharge, is_metered, is_sewerage
from charges.supply.charging.supplies import Supplies
from charges.supply.charging.volumes import DAY, TENTH_OF_A_LITRE, sub_meter_use
from charges.supply.models import BatchEvidence, Period
from charges.supply.models.bulk import Among
from charges.supply.register.basis import Basis, unpack_basis
from charges.supply.register.metering import Reading
from charges.tariffs.queries import compiled

# Joining texts costs a run far less than JSON would. No serial holds a null, and no basis starts with a line break.
NEXT_BASIS, NEXT_POINT = "\0", "\0\n"
# A text that starts with one of these is not a stretch of the supply point's own. No service's code can.
PAIRED, RETURNED, SUB_METER, PAIRS_SUB_METER = MARKS = "=", "%", "<", "{"
BASIS_OF, SPID_OF = attrgetter("basis"), itemgetter(1)

# The retailer's spells at a supply point: each one's first day, and the day after its last.
Spells = Sequence[tuple[date, date]]


class Kept(NamedTuple):
    """By SPID: each stretch's basis; and each adjustment's first and last days, service and litres."""

    usage: dict[str, list[str]]
    adjustments: dict[str, list[tuple[str, str, str, int]]]


class MeterReads(NamedTuple):
    opening: Reading | None
    between: list[Reading]
    closing: Reading | None


def keep_evidence(entries: Iterable[Entry], supplies: Supplies) -> None:
    """Saves one row for each batch just written, from the very rows that priced it."""
    spids, usage = supplies.spids, supplies.usage
    texts = {
        spids[point]: NEXT_BASIS.join((spids[point], *map(BASIS_OF, rows)))
        for point, rows in usage.items()
        if point in spids
    }
    adjustments = {
        spids[point]: [(str(row.first_day), str(row.last_day), row.service, row.litres) for row in rows]
        for point, rows in supplies.adjustments.items()
        if point in spids
    }
    for point, linked in _linked_bases(supplies).items():
        texts[spids[point]] = NEXT_BASIS.join((texts.get(spids[point], spids[point]), *linked))
    records = []
    for batch, rows in entries:
        charged = dict.fromkeys(map(SPID_OF, rows))
        if text := NEXT_POINT.join(filter(None, map(texts.get, charged))):
            adjusted = {spid: each for spid, each in adjustments.items() if spid in charged}
            records.append(
                BatchEvidence(batch_id=batch.pk, usage=zlib.compress(text.encode(), 1), adjustments=adjusted)
            )
    BatchEvidence.objects.bulk_create(records)


def _linked_bases(supplies: Supplies) -> dict[int, list[str]]:
    """What else volumes rest on: a paired supply point's stretches, returns to sewer, and sub-meters' use."""
    linked: dict[int, list[str]] = defaultdict(list)
    for point in (supplies.meter_periods.keys() | supplies.sub_meters.keys()) & supplies.spids.keys():
        # A water meter's return to sewer is its pair's affair, unless it pays for sewerage itself.
        if point in supplies.sub_meters or any(
            _takes_sewerage(row.services_json) for row in supplies.periods.get(point, ())
        ):
            linked[point] = _terms(supplies, point, supplies.first, supplies.end, SUB_METER)
    for point, starts, until, _, _, _, _, paired_spid in supplies.paired_periods:
        water, texts = supplies.pairs[paired_spid or ""], linked[point]
        for row in supplies.usage.get(water, ()):
            if row.starts < until and row.until > starts:
                texts.append(PAIRED + row.basis)
        texts += _terms(supplies, water, starts, until, PAIRS_SUB_METER)
    return linked


@lru_cache(maxsize=1024)
def _takes_sewerage(services_json: str) -> bool:
    return any(map(is_sewerage, json.loads(services_json)))


def _terms(supplies: Supplies, owner: int, first: date, end: date, sub_meter_mark: str) -> list[str]:
    texts = []
    for row in supplies.meter_periods.get(owner, ()):
        if row.return_percent is not None:
            texts.append(_dated(RETURNED, row.starts, row.until, first, end, row.return_percent))
    for link in supplies.sub_meters.get(owner, ()):
        for starts, until, daily in sub_meter_use(link, supplies):
            texts.append(_dated(sub_meter_mark, starts, until, first, end, daily or 0))
    return texts


@lru_cache(maxsize=1024, typed=True)
def _dated(mark: str, starts: date, until: date, first: date, end: date, figure: Decimal | Fraction | int) -> str:
    return f"{mark}{max(starts, first)}|{min(until, end)}|{figure}"


def metering_of(charges: Sequence[ScheduledCharge], retailer_id: int) -> dict[int, Metering]:
    """By the charge's id. A charge that is not by meter, or whose batch kept no evidence, is left out."""
    records = BatchEvidence.objects.filter(Among("batch", {charge.batch_id for charge in charges}))
    kept = {record.pk: _unpack(record) for record in records}
    explanations = {charge.explanation.pk: charge.explanation for charge in charges}
    by_meter = {pk for pk, explanation in explanations.items() if _is_by_meter(explanation)}
    charges = [charge for charge in charges if charge.batch_id in kept and charge.explanation.pk in by_meter]
    spells = _spells({charge.spid for charge in charges}, retailer_id)
    return {charge.id: _metering(charge, kept[charge.batch_id], spells[charge.spid]) for charge in charges}


def _unpack(record: BatchEvidence) -> Kept:
    points = (text.split(NEXT_BASIS) for text in zlib.decompress(record.usage).decode().split(NEXT_POINT))
    return Kept({spid: bases for spid, *bases in points if all(bases)}, record.adjustments)


def _is_by_meter(explanation: Explanation) -> bool:
    year = explanation.tariff_year
    return year is not None and is_metered(compiled(year).portal_code(explanation.service))


def _spells(spids: set[str], retailer_id: int) -> dict[str, list[tuple[date, date]]]:
    """As they stand today, so that a backdated switch hides the reads that it gave to another retailer."""
    periods = Period.objects.filter(Among("supply_point__spid", spids), retailer=retailer_id).order_by()
    spells = defaultdict(list)
    for spid, starts, until in periods.values_list("supply_point__spid", "starts", "until"):
        spells[spid].append((starts, until))
    return spells


def _metering(charge: ScheduledCharge, kept: Kept, spells: Spells) -> Metering:
    service, first, end = charge.explanation.service, charge.starts_on, charge.ends_on + DAY
    texts, follows_pair = kept.usage.get(charge.spid, []), is_discharge(service)
    bases = dict.fromkeys(text.removeprefix(PAIRED) if follows_pair else text for text in texts)
    stretches = [unpack_basis(text) for text in bases if not text.startswith(MARKS)]
    stretches = [each for each in stretches if each.starts < end and each.until > first]
    own = [each for each in stretches if each.service == service]
    stretches = own or [each for each in stretches if not each.service]
    stretches = [each for each in stretches if any(a < each.until and each.starts < b for a, b in spells)]
    meters: dict[str, list[Basis]] = defaultdict(list)
    for stretch in sorted(stretches, key=lambda each: (each.serial, each.starts)):
        meters[stretch.serial].append(stretch)
    if charge.days is not None or not meters:  # A yearly price does not depend on the reads.
        return Metering("; ".join(meters))
    reads = {serial: _reads(its, spells) for serial, its in meters.items()}
    between = [f"{serial} {day} {value:f}" for serial, each in reads.items() for day, value in each.between]
    own_days = [(max(first, starts), min(end, until)) for starts, until in spells]
    sub_meters = (
        () if own else _figures(texts, (SUB_METER, PAIRS_SUB_METER) if follows_pair else (SUB_METER,), own_days)
    )
    returns = _figures(texts, (RETURNED,), own_days) if is_sewerage(service) else ()
    litres = sum(Fraction(daily) * days for daily, days in sub_meters)
    return Metering(
        "; ".join(meters),
        *_cells([each.opening for each in reads.values()]),
        *_cells([each.closing for each in reads.values()]),
        reads_between="; ".join(between),
        estimated=not all(each.opening and each.closing for each in stretches),
        adjustment_m3=_adjustment(kept.adjustments.get(charge.spid, ()), service, own_days),
        sub_meters_m3=_in_cubic_metres(Decimal(litres.numerator) / litres.denominator),
        return_to_sewer_percent="; ".join(dict.fromkeys(f"{Decimal(each).normalize():f}" for each, _ in returns))
        or None,
    )


def _figures(texts: Iterable[str], marks: tuple[str, ...], spells: Spells) -> Iterator[tuple[str, int]]:
    """Each dated figure that has one of these marks and holds on some of the days, with how many."""
    for text in texts:
        if text.startswith(marks):
            starts, until, figure = text[1:].split("|")
            if days := _days_shared(date.fromisoformat(starts), date.fromisoformat(until), spells):
                yield figure, days


def _days_shared(starts: date, until: date, spells: Spells) -> int:
    return sum(max((min(until, end) - max(starts, first)).days, 0) for first, end in spells)


def _reads(stretches: Sequence[Basis], spells: Spells) -> MeterReads:
    """The reads that bound one meter's stretches, less any from outside the retailer's days."""

    def if_own(read: Reading | None) -> Reading | None:
        # The read on the day of a switch closes one retailer's days and opens the other's.
        return read if read and any(starts <= read.day <= until for starts, until in spells) else None

    later = sorted({each.closing for each in stretches if each.closing})
    between = [read for read in later[:-1] if if_own(read)]
    return MeterReads(if_own(stretches[0].opening), between, if_own(later[-1]) if later else None)


def _cells(reads: Sequence[Reading | None]) -> tuple[date | str | None, Decimal | str | None]:
    """The date and the figure. Several meters' are listed in the order of their serials."""
    if len(reads) == 1 or not any(reads):
        return reads[0] or (None, None)
    days = "; ".join(str(read.day) if read else "none" for read in reads)
    return days, "; ".join(f"{read.value:f}" if read else "none" for read in reads)


def _adjustment(adjustments: Iterable[tuple[str, str, str, int]], service: str, spells: Spells) -> Decimal | None:
    litres = Decimal(0)
    for first_day, last_day, its_service, its_litres in adjustments:
        starts, until = date.fromisoformat(first_day), date.fromisoformat(last_day) + DAY
        if its_service in ("", service):
            litres += Decimal(its_litres * _days_shared(starts, until, spells)) / (until - starts).days
    return _in_cubic_metres(litres)


def _in_cubic_metres(litres: Decimal) -> Decimal | None:
    return litres.scaleb(-3).quantize(TENTH_OF_A_LITRE).normalize() if litres else None
