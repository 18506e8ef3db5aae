"""What was added, removed and changed between two tariff documents, in words."""

from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import NamedTuple, TypeVar

from charges import engine
from charges.engine import Rate, Rule, RuleGroup, Service, Table, TariffDocument
from charges.engine.faults import Path
from charges.engine.schema.fields import Part
from charges.tariffs.documents import summaries
from charges.tariffs.documents.summaries import SECTIONS, Section, Summary
from charges.tariffs.documents.words import Words, amount_in_words
from charges.tariffs.labels import TERMS

EntryT = TypeVar("EntryT")
# Parts and their positions, by their name and which of that name each is.
Keyed = dict[tuple[str, int], tuple[int, Part]]

ADDED, REMOVED, CHANGED = "Added", "Removed", "Changed"
# The labels and a rule's fields that no rate or rule depends on. A rate's status shows in its figure.
_WORDING = {
    *("Title", "Source", "Notes", "Dates", "Name", "Label", "Description", "Clause", "Group", "Status"),
    *("Hint", "Message", "Note", "Note on the terms", *TERMS.values()),
}
_RULE_WORDING = {"description", "reason", "clause", "note"}
_CHARGE_NOBODY = ("cmos_codes", "examples")
# A new one alters nothing until a rule names it, and that rule is then a difference too.
_NAMED_BY_RULES = ("rates", "tables", "rule_groups", "facts")


class Difference(NamedTuple):
    kind: str
    place: str
    before: str
    after: str
    # It can alter what the rules charge, and is not a rate's figure.
    unusual: bool = False


# With where it is in the newer document, or where the list is that it has left.
Located = Iterator[tuple[Path, Difference]]


def differences(old: TariffDocument, new: TariffDocument, *, amounts: bool = True) -> list[Difference]:
    """Without `amounts`, a rate's new figure is left for `rate_changes` to tell."""
    return [difference for _, difference in located_differences(old, new, amounts=amounts)]


def located_differences(old: TariffDocument, new: TariffDocument, *, amounts: bool = True) -> Located:
    return _Comparison(Words(old), Words(new), amounts).whole()


class _Comparison(NamedTuple):
    old: Words
    new: Words
    amounts: bool

    def whole(self) -> Located:
        old, new = self.old.document, self.new.document
        yield from _fields((), "Year", summaries.heading(old), summaries.heading(new))
        yield from _fields((), "Year", _dates(old), _dates(new))
        yield from _fields(("terms",), "Terms", summaries.terms(old.terms), summaries.terms(new.terms))
        for name, section in SECTIONS.items():
            found = self.section(name, _by_key(section, getattr(old, name)), _by_key(section, getattr(new, name)))
            for path, difference in found:
                yield path, difference._replace(unusual=False) if name in _CHARGE_NOBODY else difference

    def section(self, name: str, old: Keyed, new: Keyed) -> Located:
        section = SECTIONS[name]
        for key, (position, part) in new.items():
            path, place = (name, position), f"{section.noun} {section.name_of(part, self.new)}"
            if key not in old:
                unusual = name not in _NAMED_BY_RULES or (name == "facts" and key[0] in engine.VOCABULARY)
                yield path, Difference(ADDED, place, "", _in_brief(section, part, self.new), unusual)
            elif repr(part) != repr(was := old[key][1]):  # as written, so that 7.1 differs from 7.10
                yield from self.part(section, path, place, was, part)
        for key, (_, part) in old.items():
            if key not in new:
                place = f"{section.noun} {section.name_of(part, self.old)}"
                yield (name,), Difference(REMOVED, place, _in_brief(section, part, self.old), "", unusual=True)

    def part(self, section: Section, path: Path, place: str, old: Part, new: Part) -> Located:
        if self.amounts and isinstance(old, Rate) and isinstance(new, Rate):
            before, after = amount_in_words(old), amount_in_words(new)
            if before != after:
                yield path, Difference(CHANGED, place, before, after)
        yield from _fields(path, place, section.summarise(old, self.old), section.summarise(new, self.new))
        if isinstance(old, Table) and isinstance(new, Table):
            for kind, number, was, now in _aligned(list(map(tuple, old.rows)), list(map(tuple, new.rows))):
                before, after = _row(old, was, self.old), _row(new, now, self.new)
                yield path, Difference(kind, f"{place}, row {number}", before, after, unusual=True)
        elif isinstance(old, Service | RuleGroup) and isinstance(new, Service | RuleGroup):
            yield from self.rules(path, place, old.rules, new.rules)

    def rules(self, path: Path, place: str, old: Sequence[Rule], new: Sequence[Rule]) -> Located:
        rules = {_written(rule): rule for rule in (*old, *new)}
        for kind, number, gone, come in _aligned(list(map(_written, old)), list(map(_written, new))):
            was, now = rules.get(gone or ""), rules.get(come or "")
            before, after, unusual = _rule(was, self.old), _rule(now, self.new), _effect(was) != _effect(now)
            where = (*path, "rules", number - 1) if now else path
            yield where, Difference(kind, f"{place}, rule {number}", before, after, unusual)


def _by_key(section: Section, parts: Sequence[Part]) -> Keyed:
    """Bands, CMOS codes and examples can share a name, and are then paired off in order."""
    seen: Counter[str] = Counter()
    keyed = {}
    for position, part in enumerate(parts):
        name = getattr(part, section.key)
        seen[name] += 1
        keyed[name, seen[name]] = position, part
    return keyed


def _fields(path: Path, place: str, old: Summary, new: Summary) -> Located:
    for label, after in new.items():
        if old[label] != after:
            yield path, Difference(CHANGED, f"{place}: {label}", old[label], after, label not in _WORDING)


def _effect(rule: Rule | None) -> object:
    return rule and rule.model_dump(exclude=_RULE_WORDING)


def _aligned(old: list[EntryT], new: list[EntryT]) -> Iterator[tuple[str, int, EntryT | None, EntryT | None]]:
    """Each entry that is not in both lists: how it differs, its number, what it was and what it is."""
    for operation, old_from, old_to, new_from, new_to in SequenceMatcher(None, old, new, False).get_opcodes():
        if operation != "equal":
            for offset, (was, now) in enumerate(zip_longest(old[old_from:old_to], new[new_from:new_to]), start=1):
                kind = ADDED if was is None else REMOVED if now is None else CHANGED
                yield kind, (old_from if now is None else new_from) + offset, was, now


def _dates(document: TariffDocument) -> Summary:
    return {"Dates": f"{summaries.in_words(document.starts)} to {summaries.in_words(document.ends)}"}


def _written(rule: Rule) -> str:
    return repr(rule.model_copy(update={"inputs": dict(sorted(rule.inputs.items()))}))


def _rule(rule: Rule | None, words: Words) -> str:
    if rule is None:
        return ""
    sentence = engine.describe(rule, words.document)
    remarks = {"Description": rule.description, "Reason": rule.reason, "Clause": rule.clause, "Note": rule.note}
    remarks = {name: engine.without_placeholders(text) for name, text in remarks.items()}
    return "\n".join([sentence, *(f"{k}: {v}" for k, v in remarks.items() if v and f"“{v}”" not in sentence)])


def _row(table: Table, row: Sequence[str] | None, words: Words) -> str:
    return " | ".join(summaries.table_row(table, list(row), words)) if row else ""


def _in_brief(section: Section, part: Part, words: Words) -> str:
    if isinstance(part, Rate):
        return f"{part.description}: {amount_in_words(part)}"
    fields = [f"{label}: {text}" for label, text in section.summarise(part, words).items() if text]
    return "\n".join(fields + [engine.describe(rule, words.document) for rule in getattr(part, "rules", [])])
