"""Which of a subject's lines are the same charge, though the rate, the band or the tariff version has changed."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from charges.billing.models import Explanation
from charges.billing.models.ledger import INTEREST
from charges.engine import family_of

VOLUME_UNIT = "m³"

Likeness = Callable[[Explanation], object]


def name_charges(prices: Iterable[Sequence[Explanation]], *, is_primary: bool) -> dict[int, int]:
    """By each explanation's id, the id of the first that stood for the same charge.

    `prices` are the lines that stood after each posting, oldest first. The ledger only grows, so no name ever changes.
    """
    names: dict[int, int] = {}
    known: list[Explanation] = []
    before: Sequence[Explanation] = ()
    for price in prices:
        earlier = list(known)
        # Every line has its closest match before any has a looser one.
        for likeness, may_stand_beside, among in _tests(earlier, before, is_primary=is_primary):
            for line in (each for each in price if each.pk not in names):
                taken = set() if may_stand_beside else {names[each.pk] for each in price if each.pk in names}
                alike = (names[each.pk] for each in among if _alike(line, each, likeness))
                if name := next((each for each in alike if each not in taken), None):
                    names[line.pk] = name
                    known.append(line)
        for line in (each for each in price if each.pk not in names):
            twins = (names[each.pk] for each in known if _alike(line, each, _part_of(is_primary)))
            names[line.pk] = next(twins, line.pk)
            known.append(line)
        before = price
    return names


def _tests(
    earlier: Sequence[Explanation], before: Sequence[Explanation], *, is_primary: bool
) -> Iterator[tuple[Likeness, bool, Sequence[Explanation]]]:
    """Each likeness, whether it holds between lines that are both still charged, and the lines to look among."""
    yield _part_of(is_primary), True, earlier
    yield (lambda line: line.ref), False, earlier
    yield (lambda line: line.rule), False, earlier
    yield (lambda line: line.description), False, earlier
    # Another band or hour of the day may have a rule of its own. A job's line must be the one that it replaces.
    if is_primary:
        yield (lambda line: line.ref and line.unit), False, earlier
    else:
        yield _alternative, False, before


def _alternative(line: Explanation) -> object:
    """Other ways to price one piece of work are in one list of rules. A survey, say, has a list of its own."""
    return line.ref and (line.unit, line.rule.partition("#")[0])


def _part_of(is_primary: bool) -> Likeness:
    """Lines that are one charge even side by side: blocks of volume, or the days before and after a change."""
    if is_primary:
        return lambda line: VOLUME_UNIT if line.unit == VOLUME_UNIT else line.rule
    return _non_primary_part


def _non_primary_part(line: Explanation) -> object:
    """An invoice's interest is one charge, however many times it was worked out."""
    if line.service == INTEREST:
        return INTEREST
    return (line.ref, line.rule) if line.rule else (line.ref, line.description, line.reason)


def _alike(one: Explanation, other: Explanation, likeness: Likeness) -> bool:
    return _kind(one) == _kind(other) and bool(likeness(one)) and likeness(one) == likeness(other)


def _kind(line: Explanation) -> tuple[str, bool, bool]:
    return family_of(line.service), line.deposit, line.is_waiver
