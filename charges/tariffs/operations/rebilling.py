"""Finance's choice about the charges that a correction alters, and the job that rebills them."""

from collections.abc import Sequence
from datetime import date, datetime

from django.db import transaction
from django.urls import reverse

from charges.tariffs.models import Decision, RepricedItem, Repricing
from charges.tariffs.operations.drafts import lock_year
from charges.tariffs.operations.history import note_change
from charges.tariffs.operations.repricing import list_newly_altered
from charges.tariffs.queries.impact import overtaken_from
from charges.tariffs.sources import SOURCES
from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError
from portal.core.isolation import isolated
from portal.jobs.models import Job
from portal.jobs.operations import enqueue, task

BATCH_SIZE = 500


@transaction.atomic
def decide_rebilling(*, repricing: Repricing, decision: str, reason: str, actor: User | None, now: datetime) -> None:
    """Finance chooses once. Rebilling goes on in the background, and the differences join the next invoices."""
    year = lock_year(repricing.tariff_year)
    repricing.refresh_from_db()
    if repricing.decision:
        raise ConflictError(f"{repricing.decided_by} has already chosen: {repricing.get_decision_display().lower()}.")
    if not (repricing.for_finance and repricing.finished_at):
        raise ConflictError("The list of altered charges is not ready yet.")
    if decision == Decision.LEAVE and not reason.strip():
        raise RefusalError("Say why the differences are not being billed.", field="reason")
    repricing.decision, repricing.decision_reason = Decision(decision), reason
    repricing.decided_by, repricing.decided_at = actor, now
    if decision == Decision.REBILL:
        url = reverse("tariffs:correction", args=[year.pk])
        repricing.rebill_job = enqueue(
            rebill, payload={"repricing": repricing.pk}, wholesaler=year.wholesaler, actor=actor, url=url
        )
    repricing.save()
    summary = f"Finance chose to {repricing.get_decision_display().lower()}. {reason}".strip()
    note_change(year, "rebilling_decided", summary, actor=actor, now=now)


@task("tariffs.rebill", "Rebill after a tariff correction", atomic=False)
def rebill(job: Job, now: datetime) -> str:
    """Rebills a batch at a time, each in its own transaction, so that it carries on after a crash."""
    repricing = Repricing.objects.get(pk=job.payload["repricing"])
    list_newly_altered(repricing)
    waiting = repricing.items.filter(
        rebilled=False, message="", new_pence__isnull=False, day__lt=overtaken_from(repricing) or date.max
    )
    done, total, after = 0, waiting.count(), 0
    while batch := list(waiting.filter(pk__gt=after)[:BATCH_SIZE]):
        _rebill_batch(repricing, batch, actor=job.actor, now=now)
        done, after = done + len(batch), batch[-1].pk
        job.report(done, total)
    count = repricing.items.filter(rebilled=True).count()
    summary = f"Charges rebilled: {count:,}. The differences go on the next invoices."
    left = repricing.items.filter(rebilled=False).count()
    return (
        f"{summary} Not rebilled from here: {left:,}. Any with a note of its own is at the top of the list."
        if left
        else summary
    )


def _rebill_batch(repricing: Repricing, batch: Sequence[RepricedItem], *, actor: User | None, now: datetime) -> None:
    """Halves a batch that fails, until the failure is one item's. That item keeps its charge and shows the cause."""
    year, failures = repricing.tariff_year, list[str]()
    reason = f"Tariff corrected ({year.label}): {year.correction_reason}"
    with isolated(f"rebilling from {batch[0]}", on_failure=failures.append):
        for code in sorted({item.source for item in batch}):
            ids = {item.key: item.pk for item in batch if item.source == code}
            for key, message in SOURCES[code].rebill(year, list(ids), reason=reason, actor=actor, now=now).items():
                repricing.items.filter(pk=ids.pop(key)).update(message=message)
            repricing.items.filter(pk__in=ids.values()).update(rebilled=True)
    if failures and len(batch) == 1:
        repricing.items.filter(pk=batch[0].pk).update(message=f"Not rebilled. {failures[0]}")
    elif failures:
        for half in (batch[: len(batch) // 2], batch[len(batch) // 2 :]):
            _rebill_batch(repricing, half, actor=actor, now=now)
