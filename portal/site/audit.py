"""The audit trail's page and export."""

from datetime import date, datetime, time
from typing import Any

import django_filters as filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpResponse, StreamingHttpResponse
from django.utils import timezone
from django.utils.html import format_html

from portal.accounts.access import UserRequest, allow
from portal.accounts.models import AuditEntry, Retailer, User
from portal.accounts.roles import Role
from portal.core.errors import RefusalError
from portal.core.forms import DateInput
from portal.core.pages import list_page
from portal.core.tables import NO_WRAP
from portal.files.downloads import csv_download

AUDITORS = (Role.FINANCE, Role.ADMIN)


def action_in_words(action: str) -> str:
    words = action.replace(".", " ").replace("_", " ").replace("-", " ").capitalize()
    return words.replace("Api ", "API ")


class AuditFilter(filters.FilterSet):
    q = filters.CharFilter("summary", "icontains", label="Words")
    action = filters.ChoiceFilter(label="Action")
    actor = filters.ModelChoiceFilter(label="Person", queryset=lambda request: User.objects.visible_to(request.user))
    retailer = filters.ModelChoiceFilter(
        label="Retailer", queryset=lambda request: Retailer.objects.visible_to(request.user)
    )
    since = filters.DateFilter(label="From", widget=DateInput, method="within")
    until = filters.DateFilter(label="To", widget=DateInput, method="within")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.filters["action"].extra["choices"] = [(each, action_in_words(each)) for each in self._actions()]

    def _actions(self) -> list[str]:
        return list(self.queryset.order_by("action").values_list("action", flat=True).distinct())

    def within(self, entries: QuerySet[AuditEntry], name: str, day: date) -> QuerySet[AuditEntry]:
        lookup, clock = ("at__gte", time.min) if name == "since" else ("at__lte", time.max)
        return entries.filter(**{lookup: datetime.combine(day, clock, timezone.get_current_timezone())})


class AuditTable(tables.Table):
    at = tables.DateTimeColumn(verbose_name="When", attrs=NO_WRAP)
    actor = tables.Column("Who", default="Sluice")
    action = tables.Column(attrs=NO_WRAP)
    summary = tables.Column("What happened")
    retailer = tables.Column()

    class Meta:
        orderable = False
        empty_text = "Nothing matches. Try fewer filters."

    def render_action(self, record: AuditEntry) -> str:
        words = action_in_words(record.action)
        return format_html('<a href="{}">{}</a>', record.url, words) if record.url else words


def _entries(user: User) -> QuerySet[AuditEntry]:
    return AuditEntry.objects.visible_to(user).select_related("actor", "retailer").order_by("-at", "-id")


@allow(*AUDITORS)
def trail(request: UserRequest) -> HttpResponse:
    return list_page(request, _entries(request.user), table=AuditTable, filters=AuditFilter, template="site/audit.html")


@allow(*AUDITORS)
def export(request: UserRequest) -> StreamingHttpResponse:
    chosen = AuditFilter(request.GET, queryset=_entries(request.user), request=request)
    if not chosen.is_valid():
        raise RefusalError("One of the filters is not valid, so nothing was exported.")
    entries = chosen.qs.values_list("at", "actor__name", "actor__email", "action", "summary", "retailer__code")
    rows = (
        (timezone.localtime(at).isoformat(timespec="seconds"), name or "Sluice", *rest)
        for at, name, *rest in entries.iterator()
    )
    return csv_download("audit-trail.csv", ["when", "who", "email", "action", "summary", "retailer"], rows)
