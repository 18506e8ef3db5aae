"""The pages that edit a table, the bands or the seasons as a grid."""

from django.http import HttpResponse
from django.shortcuts import redirect

from charges.engine import TariffDocument
from charges.tariffs import operations
from charges.tariffs.admin.editors import LIST_FORMS, url_of
from charges.tariffs.admin.forms.grids import GridForm
from charges.tariffs.admin.forms.tables import TableForm
from charges.tariffs.admin.views.parts import View, found_at, part_page
from charges.tariffs.admin.views.shared import require_draft
from charges.tariffs.documents.editing import Path, fingerprint, list_in
from charges.tariffs.models import TariffYear
from charges.tariffs.queries import check_year, document_of
from portal.accounts.access import UserRequest, acting
from portal.core.pages import bind


def table(request: UserRequest, year: TariffYear, position: int | None = None) -> HttpResponse:
    """With no position, it adds one."""
    require_draft(year)
    document = document_of(year)
    at = len(document.tables) if position is None else position
    path = ("tables", at)
    part = {} if position is None else found_at(document, path)
    form = bind(TableForm, request, document=document, part=part, seen=fingerprint(part) if part else "")

    def save() -> Path:
        grid = {"table": form.changes(), "new_rates": form.new_rates(), "seen": form.cleaned_data["seen"]}
        operations.save_table(year=year, position=at, **grid, **acting(request))
        return path

    if not part:
        return part_page(request, year, form, path, save, title="Add a table", back_url=url_of("tables", year))
    _show_findings(form, year, document, path)
    remove_url = url_of("tables_remove", year, at)
    return part_page(request, year, form, path, save, title=f"Edit table {part['name']}", remove_url=remove_url)


def whole_list(section: str) -> View:
    def edit(request: UserRequest, year: TariffYear) -> HttpResponse:
        require_draft(year)
        document, path = document_of(year), (section,)
        part = list_in(document, section)
        form = bind(LIST_FORMS[section], request, document=document, part=part, seen=fingerprint(part))

        def save() -> Path:
            parts, seen = form.changes()[section], form.cleaned_data["seen"]
            operations.save_list(year=year, section=section, parts=parts, seen=seen, **acting(request))
            return path

        _show_findings(form, year, document, path)
        return part_page(request, year, form, path, save, title=f"Edit the {section}")

    return edit


def one_band(request: UserRequest, year: TariffYear, position: int | None = None) -> HttpResponse:
    """A band once had pages of its own."""
    return redirect(url_of("bands_grid", year))


def _show_findings(form: GridForm, year: TariffYear, document: TariffDocument, path: Path) -> None:
    report = check_year(year, document, live=False)
    form.show_findings([*report.errors, *report.warnings, *report.standing], path)
