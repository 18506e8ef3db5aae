"""Rates whose unit does not fit the use that a rule makes of them. A unit that is not understood fits anything."""

import re
import unicodedata
from collections.abc import Iterator

from charges.engine.analysis.slips import Found
from charges.engine.compiler.counting import is_by_volume
from charges.engine.pricing.tariff import Tariff
from charges.engine.rules.actions import Instruction
from charges.engine.rules.formulas import DAYS_IN_YEAR, SUBTOTAL, Name, names_in, numbers_in
from charges.engine.rules.periods import TimeUnit
from charges.engine.schema.rates import Rate, RateStatus
from charges.engine.schema.rules import Action

_CUBIC_METRES = re.compile(r"\b(m3|cubic met(re|er)s?|cu\.? ?m)\b")
_OTHER_VOLUME = re.compile(r"\b((mega)?lit(re|er)s?|ml|gallons?)\b")
_RATEABLE_VALUE = re.compile(r"\b(rateable value|rv)\b")
_PENCE = re.compile(r"^p\b(?!\.a)|\bpence\b")
_YEAR = re.compile(r"\b(year(s|ly)?|annu(m|al|ally))\b")
# Each period shorter than a year, and how many of it a year has.
_SHORTER = {
    re.compile(r"\b(half[- ]year(ly)?|(six|6)[- ]month(s|ly)?)\b"): {2},
    re.compile(r"\bquarter(s|ly)?\b"): {4},
    re.compile(r"\bmonth(s|ly)?\b"): {12},
    re.compile(r"\bfortnight(s|ly)?\b"): {26},
    re.compile(r"\bweek(s|ly)?\b"): {52},
    re.compile(r"\b(days?|daily)\b"): {365, 366},
}
_AS_YEARLY = "a supply would bill it as yearly. Give its unit as year, month or day, and its amount to match."


def unit_slips(tariff: Tariff) -> Iterator[Found]:
    for program in tariff.programs.values():
        for this in program.instructions:
            if this.path:
                yield from _of_rule(this, in_supply=program.is_supply)


def _of_rule(this: Instruction, *, in_supply: bool) -> Iterator[Found]:
    rule = this.rule
    prices = _rates(this, rule.target, rule.column) if rule.action in (Action.CHARGE, Action.PAY) else []
    terms = (
        [rate for name in rule.inputs.values() for rate in _rates(this, name)] if rule.action is Action.MOGDEN else []
    )
    limits = [rate for name in (rule.minimum, rule.maximum) for rate in _rates(this, name)]
    sizes = [this.formulas.get(key) for key in ("above", "up_to")] if in_supply and is_by_volume(this) else []
    blocks = [rate for size in sizes if isinstance(size, Name) and size.is_lookup for rate in _rates(this, size.name)]
    faults = [
        *((rate, _as_price(this, rate, in_supply=in_supply)) for rate in prices),
        *((rate, _as_volume_price(_unit(rate), is_scaled=False)) for rate in terms),
        *((rate, _as_limit(rate, in_supply=in_supply)) for rate in limits),
        *((rate, _as_block_size(_unit(rate))) for rate in blocks),
    ]
    for rate, fault in faults:
        if fault:
            yield Found(this.path, f"Rate {rate.ref} has the unit “{rate.unit}”, but {fault}")
    for rate in (*(() if _is_of_money(this) else prices), *terms):
        if rate.parameter:
            yield Found(this.path, f"Rate {rate.ref} is marked as not a price, but this rule charges it as one.")
    for rate in blocks:
        if not rate.parameter:
            message = f"Rate {rate.ref} is the size of a block. Mark it as not a price, or an uplift will raise it."
            yield Found(this.path, message, stops=False)
    if in_supply and not is_by_volume(this):
        yield from _mixed_periods(this, prices)


def _rates(this: Instruction, name: str, column: str = "") -> list[Rate]:
    """Those that the name can stand for. One that is on application is never multiplied by anything."""
    rates = this.schedule.rates_named(name, column)
    return [rate for rate in rates if rate.status is not RateStatus.ON_APPLICATION]


def _unit(rate: Rate) -> str:
    return unicodedata.normalize("NFKC", rate.unit).casefold()


def _as_price(this: Instruction, rate: Rate, *, in_supply: bool) -> str:
    unit, quantity = _unit(rate), this.formulas.get("quantity")
    if _PENCE.search(unit):
        return "every amount is read as pounds. Write it in pounds."
    if is_by_volume(this):
        return _as_volume_price(unit, is_scaled=quantity is not None and any(numbers_in(quantity)))
    is_of_volume = _CUBIC_METRES.search(unit) or _OTHER_VOLUME.search(unit)
    if quantity is None and (is_of_volume or _RATEABLE_VALUE.search(unit)):
        return "this rule gives no quantity, so it would charge for just one. Give the quantity, or mend the unit."
    if is_of_volume and isinstance(quantity, Name) and _is_of_money(this):
        return "this rule multiplies it by a sum of money. Mend the quantity or the unit."
    # In “m³ a day”, the day belongs to the capacity that is paid for, and not to the price.
    if in_supply and not is_of_volume and _is_misread(rate) and not _counts_periods(this, unit):
        return _AS_YEARLY
    return ""


def _as_volume_price(unit: str, *, is_scaled: bool) -> str:
    if _CUBIC_METRES.search(unit):
        return ""
    is_of_time = any(period.search(unit) for period in (_YEAR, *_SHORTER))
    if is_of_time or _RATEABLE_VALUE.search(unit) or (_OTHER_VOLUME.search(unit) and not is_scaled):
        return "this rule charges it for each m³. Mend the rule or the unit."
    return ""


def _as_limit(rate: Rate, *, in_supply: bool) -> str:
    unit = _unit(rate)
    if any(each.search(unit) for each in (_CUBIC_METRES, _OTHER_VOLUME, _RATEABLE_VALUE, _PENCE)):
        return "a minimum or a maximum is a sum in pounds for the whole line. Name another rate, or mend the unit."
    return _AS_YEARLY if in_supply and _is_misread(rate) else ""


def _as_block_size(unit: str) -> str:
    if any(each.search(unit) for each in (_OTHER_VOLUME, _RATEABLE_VALUE, *_SHORTER)):
        return "the size of a block is read as m³ a year. Give it in those."
    return ""


def _is_misread(rate: Rate) -> bool:
    return TimeUnit.of(rate.unit) is TimeUnit.YEAR and any(period.search(_unit(rate)) for period in _SHORTER)


def _counts_periods(this: Instruction, unit: str) -> bool:
    """Whether the quantity makes a year of them itself, as 52 does of a weekly rate."""
    if (quantity := this.formulas.get("quantity")) is None:
        return False
    period, in_a_year = next((period, counts) for period, counts in _SHORTER.items() if period.search(unit))
    facts = this.schedule.vocabulary
    names = [name for name, is_lookup in names_in(quantity) if not is_lookup]
    return bool(in_a_year.intersection(numbers_in(quantity))) or any(
        name == DAYS_IN_YEAR or (name in facts and period.search(facts[name].unit)) for name in names
    )


def _is_of_money(this: Instruction) -> bool:
    """Whether the quantity is a sum in pounds, of which a share can be charged."""
    quantity, facts = this.formulas.get("quantity"), this.schedule.vocabulary
    names = [] if quantity is None else [name for name, is_lookup in names_in(quantity) if not is_lookup]
    return any(name == SUBTOTAL or (name in facts and facts[name].unit == "£") for name in names)


def _mixed_periods(this: Instruction, rates: list[Rate]) -> Iterator[Found]:
    by_period: dict[TimeUnit, list[str]] = {}
    for rate in rates:
        by_period.setdefault(TimeUnit.of(rate.unit), []).append(rate.ref)
    if len(by_period) > 1:
        period, refs = min(by_period.items(), key=lambda entry: len(entry[1]))
        message = f"is billed by the {period}, unlike the other rates of the table “{this.rule.target}”."
        yield from (Found(this.path, f"Rate {ref} {message}", stops=False) for ref in refs)
