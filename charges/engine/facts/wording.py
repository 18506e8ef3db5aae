"""Facts and tests in plain English."""

import re
from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal

from charges.engine.facts.answers import Value
from charges.engine.schema.facts import FLAG_WORDS, Fact, FactType
from charges.engine.schema.fields import plain

_BETWEEN_LIMITS = re.compile(r"(?<=[0-9]) (?=up to|under)")


def lower_first(text: str) -> str:
    """For the middle of a sentence. An abbreviation keeps its capitals."""
    return text if text[1:2].isupper() or text[1:2].isdigit() else text[:1].lower() + text[1:]


def sentence(text: str) -> str:
    text = text[:1].upper() + text[1:]
    return text if text.endswith((".", "?", "!", ".”")) else f"{text}."


def listed(items: Iterable[str], joiner: str = "and") -> str:
    *most, last = list(items) or [""]
    return f"{', '.join(most)} {joiner} {last}" if most else last


def cited(message: str, clause: str) -> str:
    return f"{message.removesuffix('.')} (clause {clause})." if clause else sentence(message)


def with_unit(fact: Fact, text: str) -> str:
    if fact.unit == "£":
        return " ".join(f"£{word}" if word[:1].isdigit() else word for word in text.split())
    return f"{text}{'' if fact.unit == '%' else ' '}{fact.unit}".strip()


def display_value(fact: Fact, value: Value) -> str:
    """A value that has been read, as a person would write it."""
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, Decimal):
        return with_unit(fact, plain(value))
    if isinstance(value, date):
        return f"{value.day} {value:%B %Y}"
    if isinstance(value, list):
        return "1 entry" if len(value) == 1 else f"{len(value)} entries"
    return "Not given" if value is None else fact.label_of(str(value))


def values_in_words(vocabulary: Mapping[str, Fact], values: Mapping[str, Value]) -> str:
    """Clauses that can follow “when”."""
    return listed(_value_in_words(vocabulary[name], value) for name, value in values.items())


def _value_in_words(fact: Fact, value: Value) -> str:
    label = lower_first(fact.label)
    if isinstance(value, bool):
        return label if value else _denied(label)
    shown = display_value(fact, value)
    return f"{label} is “{shown}”" if fact.type is FactType.CHOICE and value else f"{label} is {lower_first(shown)}"


def condition_in_words(vocabulary: Mapping[str, Fact], name: str, test: str) -> str:
    fact = vocabulary.get(name)
    if fact is None:
        return f"“{name.replace('_', ' ')}” is {test}"
    label = lower_first(fact.label)
    negated, test = test.startswith("not "), test.removeprefix("not ")
    verb = "is not" if negated else "is"
    if test == "given":
        return f"{label} {verb} given"
    if fact.type is FactType.FLAG:
        holds = FLAG_WORDS.get(test.lower(), False) != negated
        return label if holds else _denied(label)
    if fact.is_numeric:
        return f"{label} {verb} {with_unit(fact, _BETWEEN_LIMITS.sub(' and ', test))}"
    options = (f"“{fact.label_of(option)}”" for option in test.split(" or "))
    return f"{label} {verb} {listed(options, 'or')}"


def _denied(statement: str) -> str:
    for verb in (" is ", " was ", " are "):
        if verb in statement:
            return statement.replace(verb, f"{verb}not ", 1)
    return f"it is not so that {statement}"
