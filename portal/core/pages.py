"""The two kinds of page that every app has: a filtered list, and a form that calls one operation."""

from collections.abc import Callable
from typing import Any, TypeVar

from django import forms
from django.contrib import messages
from django.core.paginator import EmptyPage
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django_filters import FilterSet
from django_tables2 import RequestConfig, Table
from django_tables2.paginators import LazyPaginator

from portal.core.errors import RefusalError
from portal.core.inputs import Arguments, Input, declaration_of

ROWS_PER_PAGE = 50

FormT = TypeVar("FormT", bound=forms.BaseForm)


def paged(request: HttpRequest, table: Table, *, per_page: int = ROWS_PER_PAGE) -> Table:
    """Sorts and pages a table without counting its rows, which is slow in a table of millions."""
    RequestConfig(request, paginate=False).configure(table)
    page = request.GET.get(table.prefixed_page_field, "")
    number = max(1, int(page)) if page.isascii() and page.isdigit() and len(page) < 7 else 1
    try:
        return table.paginate(LazyPaginator, per_page=per_page, page=number)
    except EmptyPage:
        return table.paginate(LazyPaginator, per_page=per_page, page=1)


def list_page(
    request: HttpRequest,
    rows: QuerySet[Any],
    *,
    table: type[Table],
    filters: type[FilterSet] | None = None,
    template: str = "core/list.html",
    **context: object,
) -> HttpResponse:
    filterset = filters(request.GET, queryset=rows, request=request) if filters else None
    shown = paged(request, table(filterset.qs if filterset else rows))
    return render(request, template, {"table": shown, "filter": filterset, **context})


def bind(form_class: type[FormT], request: HttpRequest, **kwargs: Any) -> FormT:
    """The form, holding what was posted if anything was."""
    if request.method == "POST":
        return form_class(data=request.POST, files=request.FILES, **kwargs)
    return form_class(**kwargs)


def form_page(
    request: HttpRequest,
    form: forms.BaseForm,
    *,
    save: Callable[[Arguments], HttpResponse],
    template: str = "core/form_page.html",
    **context: object,
) -> HttpResponse:
    """Shows the form until it is valid and `save` takes its cleaned data. A refusal comes back as a form error."""
    if form.is_valid():
        try:
            return save(form.arguments() if isinstance(form, Input) else form.cleaned_data)
        except RefusalError as refusal:
            show_refusal(form, refusal)
    return render(request, template, {"form": form, **context})


def show_refusal(form: forms.BaseForm, refusal: RefusalError) -> None:
    """Puts each of an operation's faults beside its field, which it may name by its keyword."""
    names = {declaration_of(field).argument or name: name for name, field in form.fields.items()}
    for field, message in refusal.problems:
        form.add_error(field if field in form.fields else names.get(field), message)


def done(request: HttpRequest, message: str, to: Any, *args: object) -> HttpResponse:
    """Says what was done, on the page that `to` names: a route, a URL or a model."""
    messages.success(request, message)
    return redirect(to, *args)


def next_url(request: HttpRequest) -> str:
    """The page of this site to which `?next=` asks to return, if any."""
    url = request.GET.get("next", "")
    return url if url.startswith("/") and url_has_allowed_host_and_scheme(url, None) else ""


def go_back(request: HttpRequest, *, error: str) -> HttpResponse:
    messages.error(request, error)
    referrer = request.headers.get("Referer", "")
    return redirect(referrer if url_has_allowed_host_and_scheme(referrer, {request.get_host()}) else "/")
