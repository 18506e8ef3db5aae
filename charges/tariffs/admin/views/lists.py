"""Reading a year: its services with their rules as sentences, its tables, its terms and its other lists."""

from collections.abc import Callable
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import redirect

from charges import engine
from charges.engine import Action, Rule, TariffDocument
from charges.tariffs import operations
from charges.tariffs.admin.editors import EDITORS, LIST_FORMS, page_of, url_of
from charges.tariffs.admin.views.shared import year_page
from charges.tariffs.documents import summaries
from charges.tariffs.documents.editing import fingerprint
from charges.tariffs.documents.summaries import SECTIONS
from charges.tariffs.documents.words import Words
from charges.tariffs.models import TariffYear
from charges.tariffs.queries import document_of
from portal.accounts.access import UserRequest, acting

# Each list's label, and the lines of its parts' summaries that it shows as columns.
LISTED = {
    "services": ("Services", ["Name", "Kind", "Clause"]),
    "rule_groups": ("Shared rules", ["Description"]),
    "tables": ("Tables", ["Description", "Looked up by", "Clause"]),
    "facts": ("Questions", ["Answer", "Comes from", "Choices"]),
    "bands": ("Bands", ["Label", "Services", "When", "Yearly use"]),
    "seasons": ("Seasons", ["Label", "Starts"]),
    "cmos_codes": ("CMOS codes", ["Service", "When"]),
    "examples": ("Examples", ["Service", "Answers", "Expects"]),
}


def lister(name: str) -> Callable[..., HttpResponse]:
    def show(request: UserRequest, year: TariffYear) -> HttpResponse:
        document, section, (label, columns) = document_of(year), SECTIONS[name], LISTED[name]
        words, rows = Words(document), []
        for position, part in enumerate(getattr(document, name)):
            summary, page = section.summarise(part, words), page_of(year, (name, position))
            if page == request.path:
                page = url_of(f"{name}_edit", year, position) if year.is_draft and name in EDITORS else ""
            rows.append((section.name_of(part, words), page, [summary[column] for column in columns]))
        if name in LIST_FORMS:
            noun, action = section.noun.lower(), (url_of(f"{name}_grid", year), f"Edit the {name}")
        else:
            noun, action = EDITORS[name].noun, (url_of(f"{name}_add", year), f"Add a {EDITORS[name].noun}")
        return year_page(
            request,
            year,
            "list",
            tab="examples" if name == "examples" else "services",
            title=f"{label}, {year.label}",
            lists=[] if name == "examples" else _lists(year, name),
            columns=[section.noun, *columns],
            rows=rows,
            noun=noun,
            action=action,
        )

    return show


def _lists(year: TariffYear, current: str) -> list[tuple[str, str, bool]]:
    return [(url_of(name, year), label, name == current) for name, (label, _) in LISTED.items() if name != "examples"]


def service(request: UserRequest, year: TariffYear, position: int) -> HttpResponse:
    return _rules_page(request, year, "services", position)


def rule_group(request: UserRequest, year: TariffYear, position: int) -> HttpResponse:
    return _rules_page(request, year, "rule_groups", position)


def _rules_page(request: UserRequest, year: TariffYear, section: str, position: int) -> HttpResponse:
    document = document_of(year)
    part = _part(document, section, position)
    if request.method == "POST":
        _move_rule(request, year, section, position)
        return redirect(request.path)
    rules = [
        {
            "rule": rule,
            "sentence": engine.describe(rule, document),
            "reason": engine.without_placeholders(rule.reason),
            "clause": engine.without_placeholders(rule.clause),
            "leads_to": _leads_to(year, document, rule),
            "edit_url": url_of(f"{section}_rules_edit", year, position, number),
            "seen": fingerprint(rule.model_dump(mode="json")),
        }
        for number, rule in enumerate(part.rules)
    ]
    return _part_page(
        request,
        year,
        "rules",
        document,
        section,
        position,
        rules=rules,
        add_url=url_of(f"{section}_rules_add", year, position),
        terms_url=url_of("services_terms_edit", year, position) if section == "services" else "",
    )


def _move_rule(request: UserRequest, year: TariffYear, section: str, position: int) -> None:
    number = request.POST.get("rule", "")
    path = (section, position, "rules", int(number) if number.isdecimal() and len(number) < 6 else 0)
    step = -1 if "up" in request.POST else 1
    operations.move_part(year=year, path=path, by=step, seen=request.POST.get("seen", ""), **acting(request))


def _leads_to(year: TariffYear, document: TariffDocument, rule: Rule) -> list[tuple[str, str]]:
    """The shared rules and the tables that a rule names."""
    groups = [
        (n, g.name) for n, g in enumerate(document.rule_groups) if rule.action is Action.USE and g.name == rule.target
    ]
    named = [*rule.inputs.values(), "" if rule.action is Action.USE else rule.target]
    tables = [(n, table.name) for n, table in enumerate(document.tables) if table.name in named]
    return [(url_of("rule_group", year, n), f"The “{name}” rules") for n, name in groups] + [
        (url_of("table", year, n), f"The “{name}” table") for n, name in tables
    ]


def table(request: UserRequest, year: TariffYear, position: int) -> HttpResponse:
    document = document_of(year)
    part, words = _part(document, "tables", position), Words(document)
    answers = [words.test(part.across, test) for test in part.headings] or ["Answer"]
    rows = [summaries.table_row(part, row, words, amounts=True) for row in part.rows]
    columns = [*map(words.fact, part.by), *answers]
    return _part_page(request, year, "table", document, "tables", position, columns=columns, rows=rows)


def _part(document: TariffDocument, section: str, position: int) -> Any:
    try:
        return getattr(document, section)[position]
    except IndexError:
        raise Http404 from None


def _part_page(
    request: UserRequest,
    year: TariffYear,
    template: str,
    document: TariffDocument,
    section: str,
    position: int,
    **context: object,
) -> HttpResponse:
    kind, part, words = SECTIONS[section], _part(document, section, position), Words(document)
    return year_page(
        request,
        year,
        template,
        tab="services",
        title=f"{kind.noun} {kind.name_of(part, words)}",
        lists=_lists(year, section),
        summary=kind.summarise(part, words),
        edit_url=url_of(f"{section}_edit", year, position),
        **context,
    )


def terms(request: UserRequest, year: TariffYear) -> HttpResponse:
    document = document_of(year)
    exceptions = [
        (service, url_of("service", year, position), summary)
        for position, service in enumerate(document.services)
        if any((summary := summaries.terms(service.terms)).values())
    ]
    return year_page(
        request, year, "terms", tab="terms", summary=summaries.terms(document.terms), exceptions=exceptions
    )
