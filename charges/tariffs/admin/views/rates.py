from django import forms
from django.core.paginator import Paginator
from django.http import HttpResponse

from charges.tariffs import operations
from charges.tariffs.admin.editors import url_of
from charges.tariffs.admin.forms.rates import GridForm
from charges.tariffs.admin.forms.years import UpliftForm
from charges.tariffs.admin.views.shared import require_draft, year_form, year_page
from charges.tariffs.documents.rate_changes import rate_changes
from charges.tariffs.documents.words import amount_in_words
from charges.tariffs.filters import RateFilter
from charges.tariffs.labels import RATE_STATUSES
from charges.tariffs.models import TariffYear
from charges.tariffs.queries import document_of
from portal.accounts.access import UserRequest, acting
from portal.core.errors import RefusalError
from portal.core.inputs import Arguments
from portal.core.pages import bind, done
from portal.core.wording import count_of

RATES_PER_PAGE = 200


def grid(request: UserRequest, year: TariffYear) -> HttpResponse:
    document = document_of(year)
    search = RateFilter(request.GET, queryset=year.rates.all())
    groups = dict.fromkeys(rate.group for rate in document.rates if rate.group)
    search.form.fields["group"].widget = forms.Select(choices=[("", "Any"), *((group, group) for group in groups)])
    page = Paginator(search.qs.values_list("position", flat=True), RATES_PER_PAGE).get_page(request.GET.get("page"))
    shown = {position: document.rates[position] for position in page}
    form = bind(GridForm, request, rates=document.rates if request.method == "POST" else list(shown.values()))
    if form.is_valid():
        try:
            operations.set_amounts(year=year, amounts=form.amounts, **acting(request))
            return done(request, f"{count_of(len(form.amounts), 'rate')} changed.", request.get_full_path())
        except RefusalError as refusal:
            form.add_error(None, refusal.message)
    changes = {c.new.ref: c for c in rate_changes(document_of(year.based_on), document)} if year.based_on else {}
    rows = [
        {
            "rate": rate,
            "position": position,
            "amount": amount_in_words(rate),
            "status": RATE_STATUSES[rate.status],
            "cells": form.cells(rate) if year.is_draft and rate in form.rates else None,
            "change": changes.get(rate.ref),
        }
        for position, rate in shown.items()
    ]
    return year_page(request, year, "rates", tab="rates", form=form, search=search.form, page=page, rows=rows)


def uplift(request: UserRequest, year: TariffYear) -> HttpResponse:
    require_draft(year)
    form = bind(UpliftForm, request, year=year)

    def save(data: Arguments) -> HttpResponse:
        changed = operations.apply_uplift(year=year, uplift=form.uplift, seen=data["seen"], **acting(request))
        return done(request, f"{count_of(len(changed), 'rate')} changed.", url_of("rates", year))

    intro = "This goes on top of the draft's rates as they are now."
    return year_form(request, form, year=year, save=save, title="Apply an uplift", intro=intro, submit="Apply it")
