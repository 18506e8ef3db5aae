from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone

from portal.accounts.access import user_of
from portal.accounts.admin import ReadOnlyAdmin
from portal.jobs.models import Job
from portal.jobs.queue import retry_jobs


@admin.register(Job)
class JobAdmin(ReadOnlyAdmin):
    """Every party's jobs, for the operator. Payloads are left out: an email's may hold a link that signs someone in."""

    list_display = ["id", "task", "state", "wholesaler", "run_at", "attempts", "error"]
    list_filter = ["state", "wholesaler"]
    list_select_related = ["wholesaler"]
    exclude = ["payload"]
    actions = ["retry"]

    @admin.action(description="Retry the selected jobs")
    def retry(self, request: HttpRequest, jobs: QuerySet[Job]) -> None:
        self.message_user(
            request, f"Queued {retry_jobs(jobs=jobs, actor=user_of(request), now=timezone.now()):,} again."
        )
