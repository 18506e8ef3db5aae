import hashlib
from datetime import date, datetime

from django.db import transaction
from django.utils import timezone

from charges.billing import operations
from charges.billing.documents.sending import send_document
from charges.billing.models import Step, Terms
from charges.billing.operations.issuing import refuse_future
from charges.billing.operations.recurring import charge_due_items
from charges.billing.operations.steps import StepRun
from charges.billing.queries.drafts import month_end_url
from portal.accounts.audit import record
from portal.accounts.models import User, Wholesaler
from portal.core.months import month_before
from portal.jobs.models import Job
from portal.jobs.operations import Daily, enqueue, task

__all__ = ["approve_month", "billing_day", "issue_month", "price_month", "send_document", "start_pricing"]

# A scheduler that was down on the day catches up within this many days; after that, a person decides.
DAYS_TO_CATCH_UP = 7


@task("billing.invoice", "Issue a month's invoices", atomic=False)
def issue_month(job: Job, now: datetime) -> str:
    approved = job.payload.get("approved")
    outcome = operations.invoice_month(
        wholesaler=Wholesaler.objects.get(pk=job.payload["wholesaler"]),
        month=date.fromisoformat(job.payload["month"]),
        approved=approved and [tuple(pair) for pair in approved],
        through_batch_id=job.payload.get("through"),
        actor=job.actor,
        now=now,
        report=job.report,
    )
    return str(outcome)


@transaction.atomic
def approve_month(
    *,
    wholesaler: Wholesaler,
    month: date,
    approved: list[tuple[int, str]] | None = None,
    through_batch_id: int | None = None,
    actor: User | None,
    now: datetime,
) -> Job:
    """Has a worker issue the `approved` drafts and hold the rest; or, without them, issue all that are not held."""
    refuse_future(month, timezone.localdate(now))
    url = month_end_url(month)
    payload = {"wholesaler": wholesaler.pk, "month": month, "approved": approved, "through": through_batch_id}
    key = hashlib.sha256(repr(payload).encode()).hexdigest()
    if under_way := Job.objects.unfinished().filter(task=issue_month.name, key=key).first():
        return under_way
    record(
        "month.approved", f"Approved invoices for {month:%B %Y}", actor=actor, now=now, wholesaler=wholesaler, url=url
    )
    return enqueue(issue_month, payload=payload, key=key, wholesaler=wholesaler, actor=actor, url=url)


@task("billing.price", "Price what is waiting for a month's invoices", atomic=False)
def price_month(job: Job, now: datetime) -> str:
    wholesaler = Wholesaler.objects.get(pk=job.payload["wholesaler"])
    failures = operations.price_waiting(wholesaler=wholesaler, month=date.fromisoformat(job.payload["month"]), now=now)
    return " ".join(["Whatever could be priced is now in the drafts.", *failures])


def start_pricing(*, wholesaler: Wholesaler, month: date, actor: User | None) -> Job:
    payload, key = {"wholesaler": wholesaler.pk, "month": month}, f"{wholesaler.pk}:{month:%Y-%m}"
    return enqueue(price_month, payload=payload, key=key, wholesaler=wholesaler, actor=actor, url=month_end_url(month))


@task(
    "billing.daily", "Charge recurring items, start invoicing and send reminders", atomic=False, schedule=Daily(hour=7)
)
def billing_day(job: Job, now: datetime) -> None:
    """Queues each wholesaler's own jobs, so that a failure is that wholesaler's alone."""
    for wholesaler in Wholesaler.objects.all():
        with StepRun(wholesaler, Step.SCHEDULING, now).attempt("Starting the day's billing"):
            enqueue(
                wholesaler_day, payload={"wholesaler": wholesaler.pk}, key=str(wholesaler.pk), wholesaler=wholesaler
            )
            _start_month_if_due(wholesaler, timezone.localdate(now))


@task("billing.wholesaler_day", "Charge a wholesaler's recurring items and send its reminders", atomic=False)
def wholesaler_day(job: Job, now: datetime) -> None:
    wholesaler = Wholesaler.objects.get(pk=job.payload["wholesaler"])
    charge_due_items(wholesaler=wholesaler, until=timezone.localdate(now), now=now)
    operations.send_due_reminders(wholesaler=wholesaler, now=now)


def _start_month_if_due(wholesaler: Wholesaler, today: date) -> None:
    """Queues last month's invoices, once, when the wholesaler's own invoice day has come."""
    day, month = Terms.of(wholesaler).invoice_day, month_before(today)
    if day and day <= today.day < day + DAYS_TO_CATCH_UP:
        payload, key = {"wholesaler": wholesaler.pk, "month": month}, f"{wholesaler.pk}:{month:%Y-%m}"
        enqueue(issue_month, payload=payload, key=key, once=True, wholesaler=wholesaler, url=month_end_url(month))
