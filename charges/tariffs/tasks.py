from datetime import datetime

from django.urls import reverse

from charges.tariffs.models import Repricing
from charges.tariffs.repricing import rebill_all, reprice_all
from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.jobs.models import Job
from portal.jobs.operations import send_email, task


@task("tariffs.reprice", "Reprice past work under a tariff", atomic=False)
def reprice(job: Job, now: datetime) -> None:
    repricing = Repricing.objects.get(pk=job.payload["repricing"])
    if not repricing.finished_at:
        reprice_all(repricing, report=job.report, now=now)
    if repricing.for_finance and repricing.items.exists():
        _tell_finance(repricing)


@task("tariffs.rebill", "Rebill after a tariff correction", atomic=False)
def rebill(job: Job, now: datetime) -> str:
    repricing = Repricing.objects.get(pk=job.payload["repricing"])
    rebill_all(repricing, report=job.report, actor=job.actor, now=now)
    count = repricing.items.filter(rebilled=True).count()
    summary = f"Charges rebilled: {count:,}. The differences go on the next invoices."
    left = repricing.items.filter(rebilled=False).count()
    return (
        f"{summary} Not rebilled from here: {left:,}. Any with a note of its own is at the top of the list."
        if left
        else summary
    )


def _tell_finance(repricing: Repricing) -> None:
    year = repricing.tariff_year
    finance = User.objects.with_role(Role.FINANCE).filter(wholesaler=year.wholesaler)
    send_email(
        to=[person.email for person in finance],
        subject=f"A correction alters charges already made: {year}",
        template="tariffs/email/correction.txt",
        context={
            "year": str(year),
            "reason": year.correction_reason,
            "path": reverse("tariffs:correction", args=[year.pk]),
        },
        wholesaler=year.wholesaler,
        key=f"tariff-correction-{year.pk}",
    )
