"""The audit trail's page and export."""

from django.http import HttpResponse, StreamingHttpResponse
from django.utils import timezone

from portal.accounts.access import UserRequest, allow
from portal.accounts.roles import Role
from portal.core.errors import RefusalError
from portal.core.pages import list_page
from portal.files.downloads import csv_download
from portal.site.filters import AuditFilter
from portal.site.queries import audit_entries
from portal.site.tables import AuditTable

AUDITORS = (Role.FINANCE, Role.ADMIN)


@allow(*AUDITORS)
def trail(request: UserRequest) -> HttpResponse:
    return list_page(
        request, audit_entries(request.user), table=AuditTable, filters=AuditFilter, template="site/audit.html"
    )


@allow(*AUDITORS)
def export(request: UserRequest) -> StreamingHttpResponse:
    chosen = AuditFilter(request.GET, queryset=audit_entries(request.user), request=request)
    if not chosen.is_valid():
        raise RefusalError("One of the filters is not valid, so nothing was exported.")
    entries = chosen.qs.values_list("at", "actor__name", "actor__email", "action", "summary", "retailer__code")
    rows = (
        (timezone.localtime(at).isoformat(timespec="seconds"), name or "Sluice", *rest)
        for at, name, *rest in entries.iterator()
    )
    return csv_download("audit-trail.csv", ["when", "who", "email", "action", "summary", "retailer"], rows)
