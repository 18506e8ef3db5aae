from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from portal.accounts.access import UserRequest, acting, allow
from portal.accounts.roles import EVERYONE, Role
from portal.core.pages import done, list_page
from portal.jobs.filters import JobFilter
from portal.jobs.models import Job
from portal.jobs.queries import count_jobs, jobs_overseen_by
from portal.jobs.queue import retry_job, retry_jobs
from portal.jobs.tables import JobsTable
from portal.jobs.workers.health import status_of

OVERSEERS = (Role.ADMIN, Role.FINANCE)


@allow(*OVERSEERS)
def jobs(request: UserRequest) -> HttpResponse:
    rows = jobs_overseen_by(request.user)
    return list_page(
        request,
        rows,
        table=JobsTable,
        filters=JobFilter,
        template="jobs/list.html",
        counts=count_jobs(rows, now=timezone.now()),
        silent=[part for part, is_up in status_of("broker", "workers", "beat").items() if not is_up],
    )


@allow(*OVERSEERS)
@require_POST
def retry(request: UserRequest, job_id: int) -> HttpResponse:
    job = get_object_or_404(jobs_overseen_by(request.user), pk=job_id)
    retry_job(job=job, **acting(request))
    return done(request, f"Job {job.pk} is queued again.", "jobs:list")


@allow(*OVERSEERS)
@require_POST
def retry_failed(request: UserRequest) -> HttpResponse:
    failed = jobs_overseen_by(request.user).filter(state=Job.State.FAILED)
    retried = retry_jobs(jobs=failed, **acting(request))
    return done(request, f"Queued {retried:,} again.", "jobs:list")


@allow(*EVERYONE)
@require_safe
def progress(request: UserRequest, job_id: int) -> HttpResponse:
    """What `jobs/progress.html` polls. When the job ends, the page that holds it is loaded again."""
    job = Job.objects.find(request.user, pk=job_id)
    if job.is_finished:
        return HttpResponseClientRefresh()
    return render(request, "jobs/progress.html", {"job": job})
