"""One set of pages adds, edits and removes every kind of part."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render

from charges.engine import Action, ServiceKind, TariffDocument
from charges.tariffs import operations
from charges.tariffs.admin.editors import Editor, page_of
from charges.tariffs.admin.forms.base import PartForm
from charges.tariffs.admin.views.shared import require_draft, year_form
from charges.tariffs.documents.editing import FaultyTariffError, Path, fingerprint, part_at
from charges.tariffs.documents.summaries import name_at
from charges.tariffs.models import TariffYear
from charges.tariffs.queries import check_year, document_of
from portal.accounts.access import UserRequest, acting
from portal.core.errors import RefusalError
from portal.core.inputs import Arguments
from portal.core.pages import bind, done
from portal.core.wording import count_of

View = Callable[..., HttpResponse]


class SeenForm(forms.Form):
    seen = forms.CharField(widget=forms.HiddenInput, required=False)


def found_at(document: TariffDocument, path: Path) -> Any:
    try:
        return part_at(document.model_dump(mode="json"), path)
    except LookupError:
        raise Http404 from None


def _setting(document: TariffDocument, path: Path) -> dict[str, object]:
    """What a form needs to know of the service or the group that its part is in."""
    if len(path) < 3:
        return {}
    if path[0] == "services":
        service = document.services[int(path[1])]
        return {"service": service, "in_supply": service.kind is ServiceKind.SUPPLY}
    return {"in_supply": document.rule_groups[int(path[1])].name not in _groups_used_by_work(document)}


def _groups_used_by_work(document: TariffDocument) -> set[str]:
    groups, used = {group.name: group.rules for group in document.rule_groups}, set()
    waiting = [
        rule for service in document.services if service.kind is not ServiceKind.SUPPLY for rule in service.rules
    ]
    while waiting:
        if (rule := waiting.pop()).action is Action.USE and rule.target not in used:
            used.add(rule.target)
            waiting += groups.get(rule.target, [])
    return used


def editing(editor: Editor) -> View:
    def edit(request: UserRequest, year: TariffYear, **positions: int) -> HttpResponse:
        require_draft(year)
        document, path = document_of(year), editor.path(positions)
        part = found_at(document, path)
        form = bind(
            editor.form, request, document=document, part=part, seen=fingerprint(part), **_setting(document, path)
        )

        def save() -> Path:
            seen = form.cleaned_data["seen"]
            operations.save_part(year=year, path=path, changes=form.changes(), seen=seen, **acting(request))
            return path

        remove_url = request.path.removesuffix("edit/") + "remove/" if editor.is_in_a_list else ""
        return part_page(
            request, year, form, path, save, title=f"Edit {name_at(path, document)}", remove_url=remove_url
        )

    return edit


def adding(editor: Editor) -> View:
    def add(request: UserRequest, year: TariffYear, **positions: int) -> HttpResponse:
        require_draft(year)
        document, to = document_of(year), editor.path(positions)
        path = (*to, len(found_at(document, to)))
        form = bind(editor.form, request, document=document, part={}, **_setting(document, path))

        def save() -> Path:
            return (*to, operations.add_part(year=year, to=to, part=form.changes(), **acting(request)))

        owner = f" to {name_at(to[:2], document)}" if len(to) > 1 else ""
        return part_page(
            request, year, form, path, save, title=f"Add a {editor.noun}{owner}", back_url=page_of(year, to)
        )

    return add


def part_page(
    request: UserRequest, year: TariffYear, form: PartForm, path: Path, save: Callable[[], Path], **context: object
) -> HttpResponse:
    if form.is_valid():
        try:
            return _saved(request, year, save())
        except FaultyTariffError as error:
            form.add_faults(error.faults, path)
        except RefusalError as refusal:
            form.add_error(None, refusal.message)
    frame = {"form": form, "year": year, "back_url": page_of(year, path), "back_label": str(year)}
    return render(request, form.page, frame | context)


def _saved(request: UserRequest, year: TariffYear, path: Path) -> HttpResponse:
    year.refresh_from_db()
    # A copied year's examples all differ until they are confirmed, which is no news after each edit.
    if errors := [fault for fault in check_year(year, live=False).errors if fault.path[:1] != ("examples",)]:
        messages.warning(request, f"Saved, but the checks now find {count_of(len(errors), 'fault')}. {errors[0]}")
        return redirect(page_of(year, path))
    return done(request, "Saved.", page_of(year, path))


def removing(editor: Editor) -> View:
    def remove(request: UserRequest, year: TariffYear, **positions: int) -> HttpResponse:
        require_draft(year)
        document, path = document_of(year), editor.path(positions)
        form = bind(SeenForm, request, initial={"seen": fingerprint(found_at(document, path))})

        def save(data: Arguments) -> HttpResponse:
            operations.remove_part(year=year, path=path, seen=data["seen"], **acting(request))
            return _saved(request, year, path[:-1])

        return year_form(
            request,
            form,
            year=year,
            save=save,
            title=f"Remove {name_at(path, document)}?",
            intro="It goes from this draft only, and the history keeps what it said.",
            submit=f"Remove this {editor.noun}",
            danger=True,
            back_url=page_of(year, path),
        )

    return remove
