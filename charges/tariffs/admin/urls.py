from collections.abc import Callable, Iterator
from functools import wraps

from django.contrib.admin import AdminSite
from django.core.exceptions import PermissionDenied
from django.http.response import HttpResponseBase
from django.urls import URLPattern, path

from charges.tariffs.admin.editors import EDITORS, LIST_FORMS
from charges.tariffs.admin.views import (
    checks,
    compare,
    files,
    first_year,
    grids,
    lists,
    parts,
    publishing,
    rates,
    years,
)
from charges.tariffs.models import TariffYear
from portal.accounts.access import UserRequest, allow
from portal.accounts.roles import Role

View = Callable[..., HttpResponseBase]

YEAR = "<int:tariff_year_id>/"
PAGES: list[tuple[str, View, str]] = [
    ("", years.overview, "tariffyear_change"),
    ("copy/", years.copy, "copy"),
    ("correct/", years.correct, "correct"),
    ("correction/", years.amend, "amend"),
    ("mend/", years.mend, "mend"),
    ("discard/", years.discard, "discard"),
    ("history/", years.history, "history"),
    ("yaml/", files.export_yaml, "export"),
    ("yaml/replace/", files.replace_from_yaml, "replace"),
    ("rates/", rates.grid, "rates"),
    ("rates/uplift/", rates.uplift, "uplift"),
    ("rates/download/", files.download_rates, "rates_download"),
    ("rates/upload/", files.upload_rates, "rates_upload"),
    ("terms/", lists.terms, "terms"),
    *((f"{section.replace('_', '-')}/", lists.lister(section), section) for section in lists.LISTED),
    ("services/<int:position>/", lists.service, "service"),
    ("rule-groups/<int:position>/", lists.rule_group, "rule_group"),
    ("tables/<int:position>/", lists.table, "table"),
    *((f"{section}/edit/", grids.whole_list(section), f"{section}_grid") for section in LIST_FORMS),
    ("bands/add/", grids.one_band, "bands_add"),
    *((f"bands/<int:position>/{verb}/", grids.one_band, f"bands_{verb}") for verb in ("edit", "remove")),
    ("compare/", compare.compare, "compare"),
    ("checks/", checks.checks, "checks"),
    ("impact/", checks.impact, "impact"),
    ("publish/", publishing.publish, "publish"),
    ("send-back/", publishing.send_back, "send_back"),
]


def routes(site: AdminSite) -> list[URLPattern]:
    def route(address: str, view: View, name: str) -> URLPattern:
        return path(address, site.admin_view(_guarded(view)), name=f"tariffs_{name}")

    return [
        route("import/", files.import_yaml, "import"),
        route("start/", first_year.start, "start"),
        *(route(YEAR + address, view, name) for address, view, name in [*PAGES, *_editors()]),
    ]


def _editors() -> Iterator[tuple[str, View, str]]:
    for name, editor in EDITORS.items():
        edit, add = (grids.table, grids.table) if name == "tables" else (parts.editing(editor), parts.adding(editor))
        yield f"{editor.address}edit/", edit, f"{name}_edit"
        if editor.is_in_a_list:
            yield f"{editor.address.rpartition('<')[0]}add/", add, f"{name}_add"
            yield f"{editor.address}remove/", parts.removing(editor), f"{name}_remove"


def _guarded(view: View) -> View:
    """Opens the view to tariff admins, and hands it the year, if that is their wholesaler's."""

    @allow(Role.TARIFF_ADMIN)
    @wraps(view)
    def guarded(request: UserRequest, tariff_year_id: int | None = None, **positions: int) -> HttpResponseBase:
        if not request.user.has_role(Role.TARIFF_ADMIN):
            raise PermissionDenied
        if tariff_year_id is None:
            return view(request)
        return view(request, TariffYear.objects.find(request.user, pk=tariff_year_id), **positions)

    return guarded
