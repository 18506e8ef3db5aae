"""Turning the facts that a caller gives into exact, checked values."""

import re
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal
from difflib import get_close_matches
from typing import TypeAlias

from charges.engine.results import FactFault
from charges.engine.schema.facts import FLAG_WORDS, Fact, FactType
from charges.engine.schema.fields import ISO_DATE, plain

Scalar = bool | Decimal | date | str
# A fact's value once it has been read, or None if it has none. A list holds entries, each with facts of its own.
Value: TypeAlias = "Scalar | list[dict[str, Value]] | None"
Values = dict[str, Value]
# Facts as a caller gives them, before they are read.
Answers = Mapping[str, object]

MAX_ENTRIES = 500
MAX_FAULTS = 20
_USUAL_NUMBER = re.compile(r"[0-9]{1,12}(\.[0-9]{1,20})?")
_ANY_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?")
_TOO_LARGE = 10**12


class BadAnswerError(ValueError):
    """A value that its fact cannot have. The message is a whole sentence."""


def quoted(value: object) -> str:
    """A caller's value, to quote in a message."""
    return f"“{_cut_short(value)}”"


def _cut_short(value: object) -> str:
    # Python refuses to write out an integer of thousands of digits.
    text = "a very long number" if isinstance(value, int) and value.bit_length() > 200 else value
    text = str(text).encode(errors="replace").decode()
    return text if len(text) <= 40 else f"{text[:40]}…"


def as_number(value: Value) -> Decimal:
    assert isinstance(value, Decimal), "The compiler lets a rule do sums with only a numeric fact."
    return value


def read_number(fact: Fact, value: object) -> Decimal:
    if type(value) is int and 0 <= value < _TOO_LARGE:
        number = Decimal(value)
    elif type(value) in (str, Decimal) and _USUAL_NUMBER.fullmatch(text := str(value)):
        number = Decimal(text)
    else:
        number = _unusual_number(fact, value)
    if fact.minimum is not None and number < fact.minimum:
        raise BadAnswerError(f"{fact.label} must be at least {plain(fact.minimum)}.")
    if fact.maximum is not None and number > fact.maximum:
        raise BadAnswerError(f"{fact.label} must be at most {plain(fact.maximum)}.")
    if fact.type is FactType.COUNT and number != number.to_integral_value():
        raise BadAnswerError(f"{fact.label} must be a whole number.")
    return number


def _unusual_number(fact: Fact, value: object) -> Decimal:
    if isinstance(value, int) and abs(value) >= _TOO_LARGE:
        raise BadAnswerError(f"{fact.label} is too large.")
    text = str(value).strip()
    if len(text) > 60 or not _ANY_NUMBER.fullmatch(text):
        raise BadAnswerError(f"{fact.label} must be a number, not {quoted(value)}.")
    number = Decimal(text)
    if number < 0 and fact.minimum is None:
        raise BadAnswerError(f"{fact.label} cannot be negative.")
    if not -_TOO_LARGE < number < _TOO_LARGE:
        raise BadAnswerError(f"{fact.label} is too large.")
    if len(plain(number).partition(".")[2]) > 30:
        raise BadAnswerError(f"{fact.label} has too many decimal places.")
    return Decimal(plain(number)) if number else Decimal(0)


def read_date(fact: Fact, value: object) -> date:
    if isinstance(value, date) and not isinstance(value, datetime):
        return value
    try:
        if isinstance(value, str) and ISO_DATE.fullmatch(value.strip()):
            return date.fromisoformat(value.strip())
    except ValueError:
        raise BadAnswerError(f"{fact.label}, {quoted(value)}, is not a real date.") from None
    raise BadAnswerError(f"{fact.label} must be a date such as 2030-04-01, not {quoted(value)}.")


def read_text(fact: Fact, value: object) -> str:
    if not (isinstance(value, str) or _is_small_number(value)):
        raise BadAnswerError(f"{fact.label} must be text, not {quoted(value)}.")
    text = str(value).strip()
    if not fact.choices:
        return text
    wanted = text.lower()
    for choice in fact.choices:
        if choice.value.lower() == wanted:
            return choice.value
    values = ", ".join(choice.value for choice in fact.choices)
    raise BadAnswerError(f"{fact.label} cannot be {quoted(value)}. It can be: {values}.")


def _is_small_number(value: object) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool) and len(_cut_short(value)) < 18


def read_value(fact: Fact, value: object) -> Scalar:
    """One value of any type but a list."""
    if fact.is_numeric:
        return read_number(fact, value)
    if fact.type is FactType.DATE:
        return read_date(fact, value)
    if fact.type is FactType.FLAG:
        flag = FLAG_WORDS.get(_cut_short(value).strip().lower())
        if flag is None:
            raise BadAnswerError(f"“{fact.label}” must be yes or no, not {quoted(value)}.")
        return flag
    return read_text(fact, value)


def default_of(fact: Fact) -> Scalar | None:
    """The value that a fact has when nobody gives one, or None."""
    if fact.default is not None:
        return read_value(fact, fact.default)
    if fact.type is FactType.COUNT and not fact.minimum:
        return Decimal(0)
    return False if fact.type is FactType.FLAG else None


def read_answers(vocabulary: Mapping[str, Fact], given: Answers) -> tuple[Values, list[FactFault]]:
    """The values that can be read, and a fault for each that cannot. Blank means not given."""
    values: Values = {}
    faults: list[FactFault] = []
    for name, value in given.items():
        fact = vocabulary.get(name)
        try:
            if fact is None:
                raise BadAnswerError(no_such("fact", name, vocabulary))
            if value is None or value in ("", []):
                continue
            is_list = fact.type is FactType.LIST
            values[name] = _entries(vocabulary, fact, value) if is_list else read_value(fact, value)
        except BadAnswerError as error:
            faults.append(FactFault(_cut_short(name), str(error)))
            if len(faults) == MAX_FAULTS:
                break
    return values, faults


def _entries(vocabulary: Mapping[str, Fact], fact: Fact, value: object) -> list[Values]:
    if not isinstance(value, list | tuple) or not all(isinstance(e, Mapping) for e in value):
        raise BadAnswerError(f"{fact.label} must be a list of entries.")
    if len(value) > MAX_ENTRIES:
        raise BadAnswerError(f"{fact.label} can have at most {MAX_ENTRIES} entries.")
    fields = {name: vocabulary[name] for name in fact.fields}
    entries = []
    for position, entry in enumerate(value, start=1):
        values, faults = read_answers(fields, entry)
        if faults:
            cause = " ".join(f"({fault.fact}) {fault.message}" for fault in faults)
            raise BadAnswerError(f"{fact.label}, entry {position}: {cause}")
        entries.append(values)
    return entries


def no_such(noun: str, name: object, known: Iterable[str]) -> str:
    close = get_close_matches(str(name)[:60], list(known), n=1, cutoff=0.8)
    hint = f" Did you mean “{close[0]}”?" if close else ""
    return f"There is no {noun} called {quoted(name)}.{hint}"
