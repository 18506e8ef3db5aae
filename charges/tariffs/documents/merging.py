"""Making the changes between two documents in a third, which may have changes of its own.

Corrections, undoing an edit, an uploaded sheet and a mended shipped file all come down to this.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from typing import Any, NamedTuple

from charges.engine import TariffDocument
from charges.tariffs.documents.differences import CHANGED, Difference, differences
from charges.tariffs.documents.editing import Data, fingerprint, validated
from charges.tariffs.documents.summaries import SECTIONS

# Such as ("rates", ("7.01", 1), "amount"). A part goes by its name, since its position can move.
Place = tuple[object, ...]

# These share names, and their order matters, so they are merged like rules.
UNNAMED = ("bands", "cmos_codes")
NAMED = {name: section.key for name, section in SECTIONS.items() if name not in UNNAMED}
# Fields that mean nothing apart: one side's amount with the other's unit is a price that nobody set.
TOGETHER = (("amount", "status", "unit"), ("length", "unit"))
TABLE_SHAPE = ("gives", "by", "across", "headings")
ABSENT: Any = object()


class Merged(NamedTuple):
    """`left_out` are the changes that gave way. Each has what was wanted as `before`, and what stands as `after`."""

    document: TariffDocument
    left_out: list[Difference]


def merge(
    old: TariffDocument,
    new: TariffDocument,
    *,
    into: TariffDocument,
    overrule: bool = False,
    fixed: Mapping[Place, object] | None = None,
) -> Merged:
    """`into`, with what changed from `old` to `new`. Where it has changed the same thing, it stands unless overruled.

    `fixed` are values that count as its own changes even where `old` has them too.
    """
    sides = _by_name(old), _by_name(new), _by_name(into)
    wanted = _Merge(overrule=True).value((), *sides)
    found = wanted if overrule else _Merge(overrule=False, fixed=fixed or {}).value((), *sides)
    document = _document(found)
    if found == wanted:
        return Merged(document, [])
    return Merged(document, differences(_document(wanted), document) or [Difference(CHANGED, "The year", "", "")])


def values_changed(old: TariffDocument, new: TariffDocument) -> dict[Place, object]:
    """The single values that differ, such as an amount or a term, as `new` has them."""
    return dict(_changed((), _by_name(old), _by_name(new)))


def _changed(place: Place, old: object, new: object) -> Iterator[tuple[Place, object]]:
    if isinstance(old, dict) and isinstance(new, dict):
        for name, value in new.items():
            yield from _changed((*place, name), old.get(name), value)
    elif old != new and not isinstance(new, dict | list):
        yield place, new


def _by_name(document: TariffDocument) -> Data:
    data = document.model_dump(mode="json")
    for section, key in NAMED.items():
        seen: Counter[str] = Counter()
        parts, data[section] = data.get(section, []), {}
        for part in parts:
            seen[part[key]] += 1
            data[section][part[key], seen[part[key]]] = part
    return data


def _document(data: Data) -> TariffDocument:
    return validated(data | {section: list(data[section].values()) for section in NAMED})


@dataclass
class _Edits:
    """How one side differs from a list, by the positions in that list."""

    replaced: dict[int, object] = field(default_factory=dict)
    removed: set[int] = field(default_factory=set)
    added_before: dict[int, list[object]] = field(default_factory=lambda: defaultdict(list))

    @classmethod
    def between(cls, old: Sequence[object], new: Sequence[object]) -> "_Edits":
        edits, old_keys, new_keys = cls(), list(map(fingerprint, old)), list(map(fingerprint, new))
        for operation, start, stop, first, until in SequenceMatcher(None, old_keys, new_keys, False).get_opcodes():
            if operation == "replace" and stop - start == until - first:
                edits.replaced.update(zip(range(start, stop), new[first:until], strict=True))
            elif operation != "equal":
                edits.removed.update(range(start, stop))
                edits.added_before[stop] += new[first:until]
        return edits

    @property
    def added(self) -> list[object]:
        return [entry for entries in self.added_before.values() for entry in entries]

    def at(self, position: int, old: Sequence[object]) -> object:
        return ABSENT if position in self.removed else self.replaced.get(position, old[position])

    def may_have_moved(self, position: int, entry: object) -> bool:
        """An entry that went while others came may be among them, edited or not."""
        neighbours = range(position + 1, position + len(self.removed) + 1)
        return position in self.removed and (entry in self.added or any(map(self.added_before.get, neighbours)))


@dataclass
class _Merge:
    overrule: bool
    fixed: Mapping[Place, object] = field(default_factory=dict)

    def value(self, place: Place, old: Any, new: Any, own: Any) -> Any:
        if all(isinstance(side, dict) for side in (old, new, own)):
            return self.fields(place, old, new, own)
        if new in (old, own) or self.is_fixed(place, own):
            return own
        if own == old:
            return new
        if all(isinstance(side, list) for side in (old, new, own)):
            return self.entries(old, new, own)
        return self.winner(new, own)

    def winner(self, new: Any, own: Any) -> Any:
        return new if self.overrule else own

    def is_fixed(self, place: Place, own: object) -> bool:
        return place in self.fixed and self.fixed[place] == own

    def fields(self, place: Place, old: Data, new: Data, own: Data) -> Data:
        names = _in_order(own, new) if list(own) != list(old) else _in_order(new, own)
        found = {n: self.value((*place, n), *(side.get(n, ABSENT) for side in (old, new, own))) for n in names}
        for group in _inseparable(old, new, own):
            was, wanted, stands = ([side[name] for name in group] for side in (old, new, own))
            if wanted != was and (stands != was or any(self.is_fixed((*place, name), own[name]) for name in group)):
                found.update(zip(group, self.winner(wanted, stands), strict=True))
        return {name: value for name, value in found.items() if value is not ABSENT}

    def entries(self, old: list[Any], new: list[Any], own: list[Any]) -> list[Any]:
        wanted, stands = _Edits.between(old, new), _Edits.between(old, own)
        if _are_tangled(old, wanted, stands):
            return list(self.winner(new, own))
        found, already = [], stands.added
        for position in range(len(old) + 1):
            found += stands.added_before[position]
            found += [entry for entry in wanted.added_before[position] if entry not in already]
            if position < len(old):
                found.append(self.entry(old[position], wanted.at(position, old), stands.at(position, old)))
        return [entry for entry in found if entry is not ABSENT]

    def entry(self, old: Any, new: Any, own: Any) -> Any:
        """A rule is taken whole from one side. The same row of a table is taken cell by cell."""
        sides = old, new, own
        if all(isinstance(row, list) for row in sides) and len({(len(row), *row[:1]) for row in sides}) == 1:
            return [self.entry(*cells) for cells in zip(*sides, strict=True)]
        return own if new == old else new if own == old else self.winner(new, own)


def _are_tangled(old: list[Any], one: _Edits, other: _Edits) -> bool:
    """Whether one side may have moved an entry that the other changed. Taking both could charge it twice."""
    return any(
        mover.may_have_moved(position, old[position])
        for mover, editor in ((one, other), (other, one))
        for position in (*editor.replaced, *editor.removed)
    )


def _inseparable(*sides: Data) -> Iterator[tuple[str, ...]]:
    def have(names: Sequence[str]) -> bool:
        return all(name in side for side in sides for name in names)

    yield from filter(have, TOGETHER)
    if have(TABLE_SHAPE) and any(side[name] != sides[0][name] for side in sides for name in TABLE_SHAPE):
        yield (*TABLE_SHAPE, "rows")


def _in_order(first: Data, second: Data) -> list[str]:
    """The names of `first`, and each other name of `second` after the one that it follows there."""
    names, previous = list(first), None
    for name in second:
        if name not in first:
            names.insert(0 if previous is None else names.index(previous) + 1, name)
        previous = name
    return names
