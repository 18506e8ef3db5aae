"""Each kind of part that has a form: where it is in the document, and so where it is in the admin."""

from collections.abc import Mapping
from dataclasses import dataclass

from django.urls import reverse

from charges.tariffs.admin.forms.bands import BandsForm, ListForm, SeasonsForm
from charges.tariffs.admin.forms.base import PartForm
from charges.tariffs.admin.forms.examples import ExampleForm
from charges.tariffs.admin.forms.facts import CmosCodeForm, FactForm
from charges.tariffs.admin.forms.rates import RateForm
from charges.tariffs.admin.forms.rules import RuleForm, RuleGroupForm
from charges.tariffs.admin.forms.services import ServiceForm
from charges.tariffs.admin.forms.tables import TableForm
from charges.tariffs.admin.forms.terms import ServiceTermsForm, TermsForm
from charges.tariffs.admin.forms.years import HeadingForm
from charges.tariffs.documents.editing import Path
from charges.tariffs.models import TariffYear

POSITIONS = ("position", "rule_position")
# The sections whose parts have a page of their own, and its name.
_PAGES = {"services": "service", "rule_groups": "rule_group", "tables": "table"}


@dataclass(frozen=True)
class Editor:
    noun: str
    form: type[PartForm]
    steps: tuple[str, ...]

    @property
    def address(self) -> str:
        return "".join(f"<int:{s}>/" if s in POSITIONS else f"{s.replace('_', '-')}/" for s in self.steps)

    @property
    def is_in_a_list(self) -> bool:
        return bool(self.steps) and self.steps[-1] in POSITIONS

    def path(self, positions: Mapping[str, int]) -> Path:
        """To the part, or without its own position, to its list."""
        return tuple(positions.get(s, s) for s in self.steps if s in positions or s not in POSITIONS)


EDITORS = {
    "heading": Editor("the year's details", HeadingForm, ()),
    "terms": Editor("the year's terms", TermsForm, ("terms",)),
    "rates": Editor("rate", RateForm, ("rates", "position")),
    "services": Editor("service", ServiceForm, ("services", "position")),
    "services_terms": Editor("this service's terms", ServiceTermsForm, ("services", "position", "terms")),
    "services_rules": Editor("rule", RuleForm, ("services", "position", "rules", "rule_position")),
    "rule_groups": Editor("group of shared rules", RuleGroupForm, ("rule_groups", "position")),
    "rule_groups_rules": Editor("rule", RuleForm, ("rule_groups", "position", "rules", "rule_position")),
    "tables": Editor("table", TableForm, ("tables", "position")),
    "facts": Editor("question", FactForm, ("facts", "position")),
    "cmos_codes": Editor("CMOS code", CmosCodeForm, ("cmos_codes", "position")),
    "examples": Editor("worked example", ExampleForm, ("examples", "position")),
}
# The lists that are edited whole, as one grid.
LIST_FORMS: dict[str, type[ListForm]] = {"bands": BandsForm, "seasons": SeasonsForm}


def url_of(name: str, year: TariffYear, *positions: int | str) -> str:
    return reverse(f"admin:tariffs_{name}", args=[year.pk, *positions])


def page_of(year: TariffYear, path: Path) -> str:
    """Where the part at `path` is shown."""
    section = str(path[0]) if path else ""
    if section in _PAGES and len(path) > 1:
        return url_of(_PAGES[section], year, path[1])
    return url_of(section if section in EDITORS or section in LIST_FORMS else "tariffyear_change", year)


def where_to_mend(year: TariffYear, path: Path) -> str:
    """The form for the part that a fault is in, or for a whole service, its page of rules."""
    if not year.is_draft:
        return page_of(year, path)
    match path:
        case (str(section), *_) if section in LIST_FORMS:
            return url_of(f"{section}_grid", year)
        case (str(section), int(position), "rules", int(rule), *_):
            return url_of(f"{section}_rules_edit", year, position, rule)
        case ("services", int(position), "terms", *_):
            return url_of("services_terms_edit", year, position)
        case ("services" | "rule_groups", int()) | ("services" | "rule_groups", int(), "rules"):
            return page_of(year, path)
        case (str(section), int(position), *_) if section in EDITORS:
            return url_of(f"{section}_edit", year, position)
    return url_of("terms_edit" if path and path[0] == "terms" else "heading_edit", year)
