"""A year's overview and history, and starting or discarding a draft."""

from datetime import timedelta

from django import forms
from django.core.paginator import Paginator
from django.db.models import F
from django.http import HttpResponse

from charges.tariffs import operations
from charges.tariffs.admin.editors import url_of
from charges.tariffs.admin.forms.years import CopyForm, CorrectionForm
from charges.tariffs.admin.steps import steps_for
from charges.tariffs.admin.views.shared import require_draft, year_form, year_page
from charges.tariffs.models import TariffYear
from charges.tariffs.queries import document_of
from charges.tariffs.queries.periods import versions_of
from charges.tariffs.queries.shipped import mend_for, mendable
from portal.accounts.access import UserRequest, acting
from portal.core.inputs import Arguments
from portal.core.pages import bind, done

CHANGES_PER_PAGE = 20


def overview(request: UserRequest, year: TariffYear) -> HttpResponse:
    document = document_of(year)
    versions = TariffYear.objects.filter(code=year.code, year=year.year).exclude(status="discarded")
    published = versions_of(year)
    return year_page(
        request,
        year,
        "overview",
        tab="tariffyear_change",
        title=str(year),
        document=document,
        steps=steps_for(year, document) if year.is_draft or year.is_awaiting_approval else [],
        versions=versions.order_by("version"),
        latest=published[-1] if published else None,
        can_correct=not versions.unpublished().exists(),
        successor=next((each for each in published if each.correction_key > year.correction_key), None),
        mendable=list(mendable(versions)) if year.is_published else [],
        later_drafts=TariffYear.objects.unpublished().filter(code=year.code, starts__gte=year.starts),
    )


def history(request: UserRequest, year: TariffYear) -> HttpResponse:
    if request.method == "POST":
        change = request.POST.get("undo", "")
        change_id = int(change) if change.isdecimal() and len(change) < 13 else 0
        found = operations.undo_edit(year=year, change_id=change_id, **acting(request))
        return done(request, "The edit has been undone." if found else "Undone. No rate or rule changed.", request.path)
    changes = year.changes.select_related("actor").annotate(is_undone=F("snapshot__is_undone"))
    page = Paginator(changes, CHANGES_PER_PAGE).get_page(request.GET.get("page"))
    return year_page(request, year, "history", tab="history", page=page)


def mend(request: UserRequest, year: TariffYear) -> HttpResponse:
    if request.method == "POST":
        draft = operations.start_mend(year=year, **acting(request))
        return done(request, f"Version {draft.version} is now a draft.", url_of("tariffyear_change", draft))
    return year_page(request, year, "mend", tab="tariffyear_change", title="The mended file", mend=mend_for(year))


def copy(request: UserRequest, year: TariffYear) -> HttpResponse:
    latest = TariffYear.objects.published().filter(code=year.code).order_by("ends").last() or year
    form = bind(CopyForm, request, year=year, initial={"starts": latest.ends + timedelta(1)})

    def save(data: Arguments) -> HttpResponse:
        draft = operations.copy_year(
            source=year, starts=data["starts"], ends=data["ends"], uplift=form.uplift, **acting(request)
        )
        return done(request, f"{draft.year_label} is now a draft.", url_of("tariffyear_change", draft))

    intro = f"The draft takes all of {year.label}: its rates, services, rules, terms and examples."
    return year_form(request, form, year=year, save=save, title="Start next year", intro=intro, submit="Make the draft")


def correct(request: UserRequest, year: TariffYear) -> HttpResponse:
    def save(data: Arguments) -> HttpResponse:
        draft = operations.start_correction(year=year, **data, **acting(request))
        return done(request, f"Version {draft.version} is now a draft.", url_of("tariffyear_change", draft))

    return year_form(
        request,
        bind(CorrectionForm, request, initial={"effective_from": year.starts}),
        year=year,
        save=save,
        title="Start a correction",
        intro="A published year never changes, so a correction is a new version. It starts from the prices in force "
        "on its day, and only what you change is carried into later versions. Once it is published, finance "
        "chooses whether to rebill the charges that it alters.",
        submit="Make the draft",
    )


def amend(request: UserRequest, year: TariffYear) -> HttpResponse:
    require_draft(year)

    def save(data: Arguments) -> HttpResponse:
        operations.amend_correction(year=year, **data, **acting(request))
        return done(request, "Saved.", url_of("tariffyear_change", year))

    form = bind(
        CorrectionForm, request, initial={"effective_from": year.effective_from, "reason": year.correction_reason}
    )
    return year_form(request, form, year=year, save=save, title="Change the correction's date or reason")


def discard(request: UserRequest, year: TariffYear) -> HttpResponse:
    require_draft(year)

    def save(_: Arguments) -> HttpResponse:
        operations.discard_draft(year=year, **acting(request))
        return done(request, f"{year} has been discarded.", "admin:tariffs_tariffyear_changelist")

    return year_form(
        request,
        bind(forms.Form, request),
        year=year,
        save=save,
        title="Discard this draft?",
        intro="It can still be read, but it can no longer be changed or published.",
        submit="Discard the draft",
        danger=True,
    )
