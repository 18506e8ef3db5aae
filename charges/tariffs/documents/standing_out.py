"""What stands out in a draft beside the year or version before it, as warnings that each name their part."""

from collections.abc import Iterator

from charges.engine import Fault, TariffDocument
from charges.engine.facts.wording import sentence
from charges.tariffs.documents.differences import ADDED, REMOVED, Difference, located_differences
from charges.tariffs.documents.rate_changes import RateChange, expected_percents, rate_changes

# A group that moves together is an uplift, unless it halves or doubles.
_LIKELY_PERCENT = (-50, 100)


class Change(Fault):
    """It may well be meant. The approver is asked to look."""


def standing_out(old: TariffDocument, new: TariffDocument) -> Iterator[Change]:
    changes = rate_changes(old, new)
    yield from _groups(changes)
    positions = {rate.ref: position for position, rate in enumerate(new.rates)}
    for change in changes:
        if change.unusual:
            move = f"was {change.before}, and is {change.after}" if change.is_changed else f"is still {change.after}"
            message = f"“{change.new.description}” {move}. {change.unusual}."
            yield Change(message, f"Rate {change.new.ref}", ("rates", positions[change.new.ref]))
    for path, difference in located_differences(old, new, amounts=False):
        if difference.unusual:
            yield Change(_in_words(difference), difference.place.replace(": ", ", "), path)


def _groups(changes: list[RateChange]) -> Iterator[Change]:
    low, high = _LIKELY_PERCENT
    for group, percent in expected_percents(changes).items():
        if not low < percent < high:
            place = f"Rates in “{group}”" if group else "Rates in no group"
            yield Change(
                f"They have moved by {percent:+,.1f}%. Is the decimal point in the right place?", place, ("rates",)
            )


def _in_words(difference: Difference) -> str:
    before, after = (text.partition("\n")[0].removesuffix(".") for text in (difference.before, difference.after))
    if difference.kind == ADDED:
        return sentence(f"It is new: {after}")
    if difference.kind == REMOVED:
        return sentence(f"It has been removed: {before}")
    was, now = sentence(f"Before: {before or 'nothing'}"), sentence(f"Now: {after or 'nothing'}")
    return f"It has changed. {was} {now}"
