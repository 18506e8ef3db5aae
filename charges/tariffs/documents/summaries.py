"""Each part of a tariff as labelled text. Pages show these, and comparing two years compares them."""

from collections.abc import Callable, Mapping
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from charges.engine import (
    Band,
    Choice,
    CmosCode,
    DatedAmount,
    Example,
    Fact,
    Notice,
    Rate,
    RuleGroup,
    Season,
    Service,
    ServiceTerms,
    Table,
    TariffDocument,
    Terms,
    WorkingHours,
)
from charges.engine.facts.wording import listed, lower_first
from charges.engine.schema.fields import Part
from charges.tariffs import labels
from charges.tariffs.documents import allowances
from charges.tariffs.documents.editing import Path
from charges.tariffs.documents.words import Words
from portal.core.money import format_pounds
from portal.core.wording import long_date

Summary = dict[str, str]


def in_words(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "Yes" if value else "No"
        case Decimal():
            return f"{value:,f}"
        case date():
            return long_date(value)
        case list():
            return "; ".join(map(in_words, value))
        case WorkingHours():
            days = [labels.WEEKDAYS[day] for day in value.days]
            week = "Monday to Friday" if days == list(labels.WEEKDAYS.values())[:5] else listed(days)
            return f"{value.start:%H:%M} to {value.end:%H:%M}, {week}"
        case Notice():
            unit = labels.NOTICE_UNITS[value.unit]
            return f"{value.length} {unit.removesuffix('s') if value.length == 1 else unit}"
        case DatedAmount():
            return format_pounds(value.amount) + (f" from {in_words(value.since)}" if value.since else "")
    return str(value)


def heading(document: TariffDocument) -> Summary:
    return {"Title": document.title, "Source": document.source, "Notes": "\n".join(document.notes)}


def terms(part: Terms | ServiceTerms) -> Summary:
    named = {name: label for name, label in labels.TERMS.items() if name != "allowances"}
    summary = {label: in_words(getattr(part, name, None)) for name, label in named.items()}
    if isinstance(part, Terms):
        # A year seldom has these, which are for one service.
        summary |= {named[name]: "" for name in ("paid_once", "registered_months") if not getattr(part, name)}
        summary |= allowances.summary(part.allowances)
    return summary | {"Note on the terms": part.note or ""}


def rate(part: Rate, _: Words) -> Summary:
    """All but its amount, which has arithmetic of its own."""
    return {
        "Description": part.description,
        "Status": labels.RATE_STATUSES[part.status],
        "Unit": part.unit,
        "VAT": labels.VAT_TREATMENTS[part.vat],
        "Clause": part.clause,
        "Group": part.group,
        "Billed": labels.RECURRENCES[part.recurrence],
        "Deposit": in_words(part.deposit),
        "Not a price": in_words(part.parameter),
        "Note": part.note,
    }


def service(part: Service, words: Words) -> Summary:
    choices = (f"{words.fact(name)}: {words.test(name, ' or '.join(kept))}" for name, kept in part.choices.items())
    return {
        "Name": part.name,
        "Kind": labels.SERVICE_KINDS[part.kind],
        "Means": labels.SUPPLIES.get(part.means or "", ""),
        "Process": part.process,
        "Description": part.description,
        "Clause": part.clause,
        "Raised by": "Only the wholesaler" if part.wholesaler_only else "",
        "Offered": "" if part.offered else "No",
        "Possible answers": "; ".join(sorted(choices)),
        "Usual answers": words.answers(part.defaults),
        "Note": part.note,
    } | terms(part.terms)


def rule_group(part: RuleGroup, _: Words) -> Summary:
    return {"Description": part.description}


def table(part: Table, words: Words) -> Summary:
    return {
        "Description": part.description,
        "Clause": part.clause,
        "Gives": f"A {part.gives}",
        "Looked up by": listed(map(words.fact, filter(None, [*part.by, part.across]))),
        "Columns": "; ".join(words.test(part.across, test) for test in part.headings),
        "If no row fits": labels.TABLE_ENDINGS.get(part.otherwise, ""),
        "Message": part.message,
        "Note": part.note,
    }


def table_row(part: Table, row: list[str], words: Words, *, amounts: bool = False) -> list[str]:
    tests = [words.test(name, test) for name, test in zip(part.by, row, strict=False)]
    show = words.rate if amounts and part.gives == "rate" else str
    return tests + [labels.TABLE_ENDINGS.get(answer) or show(answer) for answer in row[len(part.by) :]]


def expected(net: Decimal | None, figures: Mapping[str, Decimal]) -> str:
    named = [f"{name.replace('_m3', '_m³').replace('_', ' ')}: {value:,f}" for name, value in sorted(figures.items())]
    return "; ".join(([] if net is None else [format_pounds(net)]) + named)


def example(part: Example, words: Words) -> Summary:
    return {
        "Service": words.service(part.service),
        "Answers": words.answers(part.facts),
        "Expects": expected(part.net, part.figures) or labels.OUTCOMES[part.status],
        "Clause": part.clause,
        "Note": part.note,
    }


def fact(part: Fact, words: Words) -> Summary:
    return {
        "Label": part.label,
        "Answer": labels.FACT_TYPES[part.type],
        "Comes from": labels.FACT_SOURCES[part.source],
        "Choices": "; ".join(map(_choice, part.choices)),
        "Each entry has": "; ".join(map(words.fact, part.fields)),
        "Usual answer": words.value(part.name, part.default) if part.default else "",
        "Unit": part.unit,
        "Least": in_words(part.minimum),
        "Most": in_words(part.maximum),
        "Hint": part.help,
    }


def _choice(choice: Choice) -> str:
    return f"{choice.label} (means: {lower_first(labels.FINDINGS[choice.means])})" if choice.means else choice.label


def band(part: Band, words: Words) -> Summary:
    limits = (("from", part.from_m3), ("under", part.to_m3))
    return {
        "Label": part.label,
        "Services": listed(map(words.service, part.services)),
        "When": words.conditions(part.when),
        "Yearly use": ", ".join(f"{word} {limit:,f} m³" for word, limit in limits if limit is not None),
    }


def season(part: Season, _: Words) -> Summary:
    return {"Label": part.label, "Starts": part.starts}


def cmos_code(part: CmosCode, words: Words) -> Summary:
    when = words.conditions(part.when)
    return {"Service": words.service(part.service), "When": when, "Description": part.description}


class Section(NamedTuple):
    """A list in a tariff document. `key` is the field that names each of its parts."""

    noun: str
    key: str
    summarise: Callable[[Any, Words], Summary]

    def name_of(self, part: Part, words: Words) -> str:
        return words.fact(part.name) if isinstance(part, Fact) else getattr(part, self.key)


SECTIONS = {
    "rates": Section("Rate", "ref", rate),
    "services": Section("Service", "code", service),
    "rule_groups": Section("Rule group", "name", rule_group),
    "tables": Section("Table", "name", table),
    "facts": Section("Question", "name", fact),
    "bands": Section("Band", "value", band),
    "seasons": Section("Season", "value", season),
    "cmos_codes": Section("CMOS code", "code", cmos_code),
    "examples": Section("Example", "name", example),
}


def name_at(path: Path, document: TariffDocument) -> str:
    """Such as “rule 3 of service B1”, for the middle of a sentence."""
    if len(path) < 2:
        return "the year's terms" if path else "the year's details"
    section, part = SECTIONS[str(path[0])], getattr(document, str(path[0]))[path[1]]
    name = f"{lower_first(section.noun)} {section.name_of(part, Words(document))}"
    if len(path) == 2:
        return name
    return f"the terms of {name}" if path[2] == "terms" else f"rule {int(path[3]) + 1} of {name}"
