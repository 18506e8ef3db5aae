"""Asking for past work to be priced again, and finance's choice about a correction. `tasks` does the work."""

from datetime import date, datetime

from django.db import transaction
from django.urls import reverse

from charges.tariffs import tasks
from charges.tariffs.models import Decision, Repricing, TariffYear, YearKind
from charges.tariffs.operations.drafts import locked
from charges.tariffs.operations.history import note_change
from charges.tariffs.queries import compiled
from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError
from portal.jobs.operations import enqueue

LONGEST_PERIOD_DAYS = 366


@transaction.atomic
def measure_impact(*, year: TariffYear, first: date, last: date, actor: User | None, now: datetime) -> Repricing:
    """Reprices the period's work under the year, in the background. No charge is changed."""
    year = locked(year)
    if year.kind != YearKind.WHOLESALE:
        raise RefusalError("Only wholesale charges are billed here, so this tariff has no past work to reprice.")
    if not 0 <= (last - first).days < LONGEST_PERIOD_DAYS:
        raise RefusalError("The period must end on or after its first day, and within a year of it.", field="last")
    compiled(year)
    running = year.repricings.filter(for_finance=False, job__state__in=["waiting", "running"])
    same = running.filter(first=first, last=last, digest=year.digest).first()
    return same or _start(year, first, last, for_finance=False, actor=actor, now=now)


def list_altered_charges(*, year: TariffYear, actor: User | None, now: datetime) -> None:
    if year.kind == YearKind.WHOLESALE:
        _start(year, year.effective_from, year.ends, for_finance=True, actor=actor, now=now)


def _start(
    year: TariffYear, first: date, last: date, *, for_finance: bool, actor: User | None, now: datetime
) -> Repricing:
    repricing = year.repricings.create(
        first=first, last=last, digest=year.digest, for_finance=for_finance, requested_at=now
    )
    repricing.job = enqueue(tasks.reprice, payload={"repricing": repricing.pk}, wholesaler=year.wholesaler, actor=actor)
    repricing.save()
    return repricing


@transaction.atomic
def decide_rebilling(*, repricing: Repricing, decision: str, reason: str, actor: User | None, now: datetime) -> None:
    """Finance chooses once. Rebilling goes on in the background, and the differences join the next invoices."""
    year = locked(repricing.tariff_year)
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
            tasks.rebill, payload={"repricing": repricing.pk}, wholesaler=year.wholesaler, actor=actor, url=url
        )
    repricing.save()
    summary = f"Finance chose to {repricing.get_decision_display().lower()}. {reason}".strip()
    note_change(year, "rebilling_decided", summary, actor=actor, now=now)
