from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from django_htmx.http import HttpResponseClientRefresh

from portal.accounts.access import UserRequest, allow
from portal.accounts.roles import EVERYONE
from portal.jobs.models import Job


@allow(*EVERYONE)
@require_safe
def progress(request: UserRequest, job_id: int) -> HttpResponse:
    """What `jobs/progress.html` polls. When the job ends, the page that holds it is loaded again."""
    job = Job.objects.find(request.user, pk=job_id)
    if job.is_finished:
        return HttpResponseClientRefresh()
    return render(request, "jobs/progress.html", {"job": job})
