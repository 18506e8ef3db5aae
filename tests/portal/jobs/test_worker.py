from django.core import mail

from portal.jobs.models import Job
from portal.jobs.operations import send_email
from tests.fixtures.jobs import wait_for_jobs


def test_a_real_worker_runs_a_job_once_it_is_committed(worker):
    job = send_email(to=["a@example.com"], subject="Hello", template="email/base.txt")

    wait_for_jobs()

    assert Job.objects.get(pk=job.pk).state == Job.State.DONE
    assert [message.subject for message in mail.outbox] == ["Hello"]
