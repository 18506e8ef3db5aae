"""How a dated change is worked into a meter's periods. Nothing here touches the database."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from charges.engine import is_discharge
from charges.supply.models import FOREVER, Meter, MeterPeriod
from charges.supply.register.history import carry
from portal.core.errors import RefusalError

MAX_SIZE_MM = 3000


class MeterTerms(NamedTuple):
    """None is the usual: the meter's own size, all of its volume returned, and no main meter."""

    water_size_mm: int | None = None
    sewerage_size_mm: int | None = None
    return_percent: Decimal | None = None
    main_meter: Meter | None = None


class DatedTerms(NamedTuple):
    starts: date
    terms: MeterTerms


# A meter's terms from the start of time, oldest first. Each holds until the next.
Timeline = Sequence[DatedTerms]
USUAL: Timeline = (DatedTerms(date.min, MeterTerms()),)


def timeline_of(periods: Iterable[MeterPeriod]) -> Timeline:
    terms = {date.min: MeterTerms()}
    for period in sorted(periods, key=lambda each: each.starts):
        terms[period.starts] = MeterTerms(*(getattr(period, name) for name in MeterTerms._fields))
        terms[period.until] = MeterTerms()
    return _merged(DatedTerms(*each) for each in terms.items() if each[0] != FOREVER)


def periods_of(meter: Meter, timeline: Timeline) -> list[MeterPeriod]:
    """The rows to save, once the meters themselves are saved."""
    return [
        MeterPeriod(
            supply_point_id=meter.supply_point_id,
            meter=meter,
            starts=starts,
            until=until,
            main_supply_point_id=terms.main_meter.supply_point_id if terms.main_meter else None,
            **terms._asdict(),
        )
        for (starts, terms), (until, _) in pairwise([*timeline, DatedTerms(FOREVER, MeterTerms())])
        if terms != MeterTerms()
    ]


def terms_on(timeline: Timeline, day: date) -> MeterTerms:
    return next(terms for starts, terms in reversed(timeline) if starts <= day)


def last_day_in_place(meter: Meter, by: date) -> date:
    """`by`, or the nearest day to it in the meter's life."""
    return max(meter.fitted_on, min(by, (meter.removed_on or FOREVER) - timedelta(1)))


def changed(meter: Meter, timeline: Timeline, day: date, changes: Mapping[str, object]) -> Timeline:
    """The timeline in which `changes` hold from `day`, each until that same thing was next changed."""
    day = date.min if day <= meter.fitted_on else day
    later = [DatedTerms(day, terms_on(timeline, day)), *(each for each in timeline if each.starts > day)]
    for name, value in changes.items():
        values: list[Any] = carry([getattr(terms, name) for _, terms in later], value)
        later = [
            DatedTerms(starts, terms._replace(**{name: each}))
            for (starts, terms), each in zip(later, values, strict=True)
        ]
    return _merged([*(each for each in timeline if each.starts < day), *later])


def handed_on(terms: MeterTerms, old: Meter, new: Meter) -> MeterTerms:
    """What a new meter takes from the one it replaces. A chargeable size goes with the physical one, unless it is 0."""
    if old.size_on(new.fitted_on) == new.size_on(new.fitted_on):
        return terms
    return terms._replace(
        water_size_mm=0 if terms.water_size_mm == 0 else None,
        sewerage_size_mm=0 if terms.sewerage_size_mm == 0 else None,
    )


def inherited(old: Meter, timeline: Timeline, new: Meter) -> Timeline:
    """The timeline of a meter that replaces `old`, with any changes that were recorded for later days."""
    opening = DatedTerms(date.min, terms_on(timeline, new.fitted_on))
    later = (each for each in timeline if each.starts > new.fitted_on)
    return _merged(DatedTerms(starts, handed_on(terms, old, new)) for starts, terms in (opening, *later))


def predecessor_of(new: Meter, meters: Sequence[Meter]) -> Meter | None:
    """The meter that a new one replaces: of those removed on its day for its service, one of its size if possible."""
    taken = [each.replaces for each in meters if each != new and each.replaces]
    removed = (each for each in meters if each.removed_on == new.fitted_on and each.service == new.service)
    free = [each for each in removed if each != new and each not in taken]
    return min(free, key=lambda each: each.size_mm != new.size_mm, default=None)


def _successor_of(old: Meter, meters: Iterable[Meter]) -> Meter | None:
    return next((each for each in meters if each.replaces == old), None)


def carried_on(
    meter: Meter, meters: Sequence[Meter], timelines: Callable[[Meter], Timeline], day: date, changes: Mapping[str, Any]
) -> Iterator[tuple[Meter, Timeline]]:
    """The new timelines of a meter, and of each later one in its place that had kept the terms it took on."""
    was = timelines(meter)
    now = changed(meter, was, day, changes)
    yield meter, now
    if new := _successor_of(meter, meters):
        day = max(day, new.fitted_on)
        before, after = (handed_on(terms_on(each, day), meter, new) for each in (was, now))
        its_own = terms_on(timelines(new), day)
        kept = [name for name in changes if getattr(its_own, name) == getattr(before, name)]
        yield from carried_on(new, meters, timelines, day, {name: getattr(after, name) for name in kept})


def place_of(meter: Meter) -> list[Meter]:
    """The meter and each that stood in its place before it, latest first."""
    return [meter, *place_of(meter.replaces)] if meter.replaces else [meter]


def mains_in(meter: Meter, meters: Iterable[Meter], timelines: Callable[[Meter], Timeline], since: date) -> list[Meter]:
    """The main meters that it, or any of `meters` in its place, has from a day on."""
    first = place_of(meter)[-1]
    theirs = (timelines(each) for each in meters if place_of(each)[-1] == first)
    held = ([terms_on(each, since), *(terms for starts, terms in each if starts > since)] for each in theirs)
    return [terms.main_meter for each in held for terms in each if terms.main_meter]


def check_terms(meter: Meter, terms: Mapping[str, Any], mains_of: Callable[[Meter], Iterable[Meter]]) -> None:
    """`mains_of` gives the main meters that a meter, or any in its place, has on the days concerned."""
    for name in ("water_size_mm", "sewerage_size_mm"):
        if (size := terms.get(name)) is not None and not (0 <= size <= MAX_SIZE_MM and size == int(size)):
            raise RefusalError(f"A chargeable size must be a whole number from 0 to {MAX_SIZE_MM:,}.", field=name)
    if (percent := terms.get("return_percent")) is not None and not (
        0 <= percent <= 100 and percent == round(percent, 2)
    ):
        raise RefusalError(
            "A return to sewer must be from 0 to 100, with up to two decimal places.", field="return_percent"
        )
    if terms.get("main_meter") and is_discharge(meter.service):
        message = f"Meter {meter.serial} measures what is discharged, so it cannot come off the water supplied."
        raise RefusalError(message, field="main_spid")
    first, seen = place_of(meter)[-1], []
    upstream = [main] if (main := terms.get("main_meter")) else []
    while upstream:
        if (place := place_of(above := upstream.pop())[-1]) == first:
            raise RefusalError(f"Meter {meter.serial} would be its own sub-meter.", field="main_spid")
        if place not in seen:
            seen.append(place)
            upstream += mains_of(above)


def _merged(dated: Iterable[DatedTerms]) -> Timeline:
    return tuple(next(same) for _, same in groupby(dated, lambda each: each.terms))
