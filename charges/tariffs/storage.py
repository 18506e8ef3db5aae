"""A tariff document as rows, and the same document back from them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any, TypeVar

from django.db.models import Model

from charges.engine import TariffDocument
from charges.tariffs.documents.editing import Data, fingerprint
from charges.tariffs.models import Example, Rate, Rule, RuleGroup, Service, Table, TariffTerms, TariffYear

RowT = TypeVar("RowT", bound=Model)

HEADING = ("code", "year", "title", "kind", "starts", "ends")
SECTIONS: dict[str, Any] = {
    "rates": Rate,
    "tables": Table,
    "rule_groups": RuleGroup,
    "services": Service,
    "examples": Example,
}
_RULE_OWNERS = {"services": "service", "rule_groups": "rule_group"}


def digest_of(document: TariffDocument) -> str:
    """The same for two documents only if they say the same, to the last decimal place."""
    return fingerprint(document.model_dump(mode="json"))


def store(year: TariffYear, document: TariffDocument, *, replacing: TariffDocument | None = None) -> None:
    """Saves `year` with the document as its rows. Sections that are as in `replacing` are left alone."""
    data = document.model_dump(mode="json")
    before = replacing.model_dump(mode="json") if replacing else {}
    for name in HEADING:
        setattr(year, name, getattr(document, name))
    year.digest = digest_of(document)
    year.save()
    terms = {name: value for name, value in data.items() if name not in (*HEADING, *SECTIONS)}
    TariffTerms.objects.update_or_create(tariff_year=year, defaults={"details": terms})
    for section, model in SECTIONS.items():
        if data[section] != before.get(section):
            if replacing:
                model.objects.filter(tariff_year=year).delete()
            _store_section(year, section, data[section])


def _store_section(year: TariffYear, section: str, parts: list[Data]) -> None:
    model = SECTIONS[section]
    rules = [part.pop("rules", []) for part in parts]
    rows = model.objects.bulk_create(_rows(model, parts, tariff_year=year))
    if owner := _RULE_OWNERS.get(section):
        Rule.objects.bulk_create(
            rule
            for row, its_rules in zip(rows, rules, strict=True)
            for rule in _rows(Rule, its_rules, tariff_year=year, **{owner: row})
        )


def _rows(model: type[RowT], parts: Iterable[Data], **owners: Model) -> list[RowT]:
    columns = _columns(model)
    return [
        model(
            position=position,
            details={name: value for name, value in part.items() if name not in columns},
            **{name: part[name] for name in columns},
            **owners,
        )
        for position, part in enumerate(parts)
    ]


def rebuild(year: TariffYear) -> TariffDocument:
    data = {name: getattr(year, name) for name in HEADING} | TariffTerms.objects.get(tariff_year=year).details
    rules: dict[tuple[str, int | None], list[Data]] = defaultdict(list)
    for row in Rule.objects.filter(tariff_year=year).values():
        owner = ("service", row["service_id"]) if row["service_id"] else ("rule_group", row["rule_group_id"])
        rules[owner].append(_part(Rule, row))
    for section, model in SECTIONS.items():
        data[section] = [
            _part(model, row) | ({"rules": rules[_RULE_OWNERS[section], row["id"]]} if section in _RULE_OWNERS else {})
            for row in model.objects.filter(tariff_year=year).values()
        ]
    return TariffDocument.model_validate(data)


def _part(model: type[Model], row: Mapping[str, Any]) -> Data:
    return {name: row[name] for name in _columns(model)} | row["details"]


@cache
def _columns(model: type[Model]) -> tuple[str, ...]:
    fields = model._meta.concrete_fields
    return tuple(f.name for f in fields if not f.is_relation and f.name not in ("id", "position", "details"))
