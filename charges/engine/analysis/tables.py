"""Rows of a table that are never reached, that overlap, or that leave a gap for `otherwise` to fill in silence.

A set of rows is an integer with a bit for each, so the rows that fit several facts are found with `&`.
"""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import combinations, pairwise

from charges.engine.analysis.paths import values_to_try
from charges.engine.analysis.slips import Found
from charges.engine.facts.wording import condition_in_words, listed, lower_first, with_unit
from charges.engine.faults import Path
from charges.engine.pricing.tariff import Tariff
from charges.engine.rules.conditions import Span, fits
from charges.engine.rules.lookups import NONE, Lookup
from charges.engine.schema.facts import Fact
from charges.engine.schema.fields import plain

_MAX_ROWS = 1000
_MAX_SETS = 20_000
# Meters and pipes come in few sizes, so a list of them has gaps. These are the ones that nearly every list has.
_USUAL_SIZES_MM = tuple(map(Decimal, (15, 20, 25, 40, 50, 80, 100, 150)))
_OTHERWISE = {
    NONE: "is charged nothing",
    "quote": "needs a quotation",
    "refuse": "is refused",
    "invalid": "is sent back",
}


def table_slips(tariff: Tariff) -> Iterator[Found]:
    for position, table in enumerate(tariff.document.tables):
        if len((lookup := tariff.schedule.lookups[table.name]).rows) <= _MAX_ROWS:
            yield from _Table(tariff, lookup, ("tables", position)).slips()


class _Table:
    """A grid's rows are its cells."""

    def __init__(self, tariff: Tariff, lookup: Lookup, path: Path) -> None:
        self.facts, self.table, self.rows, self.path = tariff.facts, lookup.table, lookup.rows, path
        self.width = len(self.table.headings) or 1
        checks = [check for row, _ in lookup.rows for check in row]
        self.fitting: dict[str, dict[object, int]] = {}
        for name in lookup.facts:
            own = [[check for check in row if check.fact == name] for row, _ in lookup.rows]
            self.fitting[name] = {
                _key(value): sum(1 << n for n, tests in enumerate(own) if fits(tests, {name: value}))
                for value in values_to_try(self.facts[name], checks)
            }

    def slips(self) -> Iterator[Found]:
        if not (sets := self.sets()):
            return
        reached = {_first(rows) for rows in sets if rows}
        yield from self.unreached(reached)
        for name in self.fitting:
            if self.facts[name].is_numeric:
                others = self.sets(but=name)
                yield from self.overlaps(name, others, reached)
                for rows in others if self.table.otherwise else ():
                    yield from self.gaps(self.facts[name], rows)

    def sets(self, but: str = "") -> list[int]:
        """Each set of rows that some answers fit. There are none if they are too many to go through."""
        sets = {(1 << len(self.rows)) - 1}
        for name, fitting in self.fitting.items():
            if name != but:
                sets = {rows & more for more in set(fitting.values()) for rows in sets}
            if len(sets) > _MAX_SETS:
                return []
        return sorted(sets)

    def unreached(self, reached: set[int]) -> Iterator[Found]:
        rows, columns = {cell // self.width for cell in reached}, {cell % self.width for cell in reached}
        advice = (
            "is never reached: an earlier one always fits first, or nothing fits it. Mend it, move it or remove it."
        )
        for row in range(len(self.table.rows)):
            if row not in rows:
                yield Found((*self.path, "rows", row), f"The row for {self.words(row)} {advice}")
        for column, test in enumerate(self.table.headings):
            if reached and column not in columns:
                yield Found((*self.path, "headings"), f"The column “{test}” {advice}")

    def overlaps(self, name: str, others: Sequence[int], reached: set[int]) -> Iterator[Found]:
        """A row inside a later one is an exception to it, and is meant. Two that only partly overlap are seldom so."""
        numbers = {value: rows for value, rows in self.fitting[name].items() if isinstance(value, Decimal)}
        covers = {n: {value for value, rows in numbers.items() if rows >> n & 1} for n in sorted(reached)}
        for (first, ours), (second, theirs) in combinations(covers.items(), 2):
            both = 1 << first | 1 << second
            if (
                ours.isdisjoint(theirs)
                or ours <= theirs
                or theirs <= ours
                or self.rows[first][1] == self.rows[second][1]
            ):
                continue
            if any(rows & both == both for rows in others):
                fact = self.facts[name]
                shared = f"{lower_first(fact.label)} is {with_unit(fact, plain(min(ours & theirs)))}"
                message = f"“{self.test(first, name)}” and “{self.test(second, name)}” both fit when {shared}."
                yield Found(self.path, f"{message} The first is used.", stops=False)

    def gaps(self, fact: Fact, rows: int) -> Iterator[Found]:
        tried = [(value, rows & fit) for value, fit in self.fitting[fact.name].items() if isinstance(value, Decimal)]
        covered = [(n, value, _first(fit)) for n, (value, fit) in enumerate(tried) if fit]
        for (start, low, lower), (end, high, upper) in pairwise(covered):
            if not (missed := [value for value, _ in tried[start + 1 : end]]):
                continue
            # “over 30” or “under 30” at the gap's edge shows that the rows were meant to meet.
            is_open = any(_leaves_out(span, missed) for span in (*self.spans(lower, fact), *self.spans(upper, fact)))
            if fact.unit == "mm" and not is_open:
                missed = [size for size in _USUAL_SIZES_MM if low < size < high]
            if missed:
                whole = [value for value in missed if value == int(value)]
                between = f"between “{self.test(lower, fact.name)}” and “{self.test(upper, fact.name)}”"
                example = f"{lower_first(fact.label)} of {with_unit(fact, plain((whole or missed)[0]))}"
                message = f"There is a gap {between}, so {example} {_OTHERWISE[self.table.otherwise]}."
                stops = bool(whole) and (is_open or self.table.otherwise == NONE)
                yield Found(self.path, f"{message} Close it, or give it a row of its own.", stops)

    def spans(self, cell: int, fact: Fact) -> list[Span]:
        return [span for check in self.rows[cell][0] if check.fact == fact.name for span in check.spans]

    def test(self, cell: int, name: str) -> str:
        row, column = divmod(cell, self.width)
        return self.table.rows[row][self.table.by.index(name)] if name in self.table.by else self.table.headings[column]

    def words(self, row: int) -> str:
        tests = zip(self.table.by, self.table.rows[row], strict=False)
        said = listed(condition_in_words(self.facts, name, test) for name, test in tests if test != "any")
        return f"when {said}" if said else "any answers"


def _key(value: object) -> object:
    return len(value) if isinstance(value, list) else value


def _first(rows: int) -> int:
    return (rows & -rows).bit_length() - 1


def _leaves_out(span: Span, missed: Sequence[Decimal]) -> bool:
    return (not span.has_low and span.low in missed) or (not span.has_high and span.high in missed)
