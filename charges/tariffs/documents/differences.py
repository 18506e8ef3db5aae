"""What was added, removed and changed between two tariff documents, in words."""

from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import NamedTuple, TypeVar

from charges import engine
from charges.engine import Rate, Rule, RuleGroup, Service, Table, TariffDocument
from charges.engine.schema.fields import Part
from charges.tariffs.documents import summaries
from charges.tariffs.documents.summaries import SECTIONS, Section, Summary
from charges.tariffs.documents.words import Words, amount_in_words

EntryT = TypeVar("EntryT")
# Parts by their name, and which of that name each is.
Keyed = dict[tuple[str, int], Part]

ADDED, REMOVED, CHANGED = "Added", "Removed", "Changed"


class Difference(NamedTuple):
    kind: str
    place: str
    before: str
    after: str
    # A rate's VAT or unit alters every bill without altering its figure.
    unusual: bool = False


def differences(old: TariffDocument, new: TariffDocument, *, amounts: bool = True) -> list[Difference]:
    """Without `amounts`, a rate's new figure is left for `rate_changes` to tell."""
    return list(_Comparison(Words(old), Words(new), amounts).whole())


class _Comparison(NamedTuple):
    old: Words
    new: Words
    amounts: bool

    def whole(self) -> Iterator[Difference]:
        old, new = self.old.document, self.new.document
        yield from _fields("Year", summaries.heading(old), summaries.heading(new))
        yield from _fields("Year", _dates(old), _dates(new))
        yield from _fields("Terms", summaries.terms(old.terms), summaries.terms(new.terms))
        for name, section in SECTIONS.items():
            yield from self.section(section, _by_key(section, getattr(old, name)), _by_key(section, getattr(new, name)))

    def section(self, section: Section, old: Keyed, new: Keyed) -> Iterator[Difference]:
        for key, part in new.items():
            place = f"{section.noun} {section.name_of(part, self.new)}"
            if key not in old:
                yield Difference(ADDED, place, "", _in_brief(section, part, self.new))
            elif repr(part) != repr(old[key]):  # as written, so that 7.1 differs from 7.10
                yield from self.part(section, place, old[key], part)
        for key, part in old.items():
            if key not in new:
                place = f"{section.noun} {section.name_of(part, self.old)}"
                yield Difference(REMOVED, place, _in_brief(section, part, self.old), "")

    def part(self, section: Section, place: str, old: Part, new: Part) -> Iterator[Difference]:
        if self.amounts and isinstance(old, Rate) and isinstance(new, Rate):
            before, after = amount_in_words(old), amount_in_words(new)
            if before != after:
                yield Difference(CHANGED, place, before, after)
        yield from _fields(place, section.summarise(old, self.old), section.summarise(new, self.new))
        if isinstance(old, Table) and isinstance(new, Table):
            for kind, number, was, now in _aligned(list(map(tuple, old.rows)), list(map(tuple, new.rows))):
                yield Difference(kind, f"{place}, row {number}", _row(old, was, self.old), _row(new, now, self.new))
        elif isinstance(old, Service | RuleGroup) and isinstance(new, Service | RuleGroup):
            old_rules, new_rules = ({_written(rule): rule for rule in part.rules} for part in (old, new))
            for kind, number, gone, come in _aligned(list(map(_written, old.rules)), list(map(_written, new.rules))):
                before, after = _rule(old_rules.get(gone or ""), self.old), _rule(new_rules.get(come or ""), self.new)
                yield Difference(kind, f"{place}, rule {number}", before, after)


def _by_key(section: Section, parts: Sequence[Part]) -> Keyed:
    """Bands, CMOS codes and examples can share a name, and are then paired off in order."""
    seen: Counter[str] = Counter()
    keyed = {}
    for part in parts:
        name = getattr(part, section.key)
        seen[name] += 1
        keyed[name, seen[name]] = part
    return keyed


def _fields(place: str, old: Summary, new: Summary) -> Iterator[Difference]:
    for label, after in new.items():
        if old[label] != after:
            unusual = place.startswith("Rate") and label in ("VAT", "Unit", "Billed")
            yield Difference(CHANGED, f"{place}: {label}", old[label], after, unusual)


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
