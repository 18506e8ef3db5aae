"""Posting due − conceded − billed. Every correction and every credit ends here, whatever caused it."""

from collections.abc import Collection, Sequence
from datetime import date, datetime
from uuid import uuid4

from django.db import transaction

from charges.billing.ledger import locks
from charges.billing.ledger.explanations import concession_explanation
from charges.billing.ledger.rows import write_batch
from charges.billing.models import ChargeBatch, Explanation
from charges.billing.subjects import History, Subject, history_of
from charges.billing.subjects.groups import GROUP_KEY, group_credits, group_sums
from charges.billing.subjects.history import ChargeRow, differences
from portal.accounts.models import User
from portal.core.money import to_pounds
from portal.jobs.models import Job
from portal.jobs.operations import enqueue, task

CORRECTION_KEY = "correction:"
INHERITED = (
    *("wholesaler_id", "retailer_id", "kind", "source", "subject"),
    *("reference", "their_reference", "description", "month"),
)


def correction(history: History, due: Sequence[ChargeRow] | None = None) -> list[ChargeRow]:
    """The rows that bring what is billed to what is due less what is conceded. Once they are posted it gives none.

    `due` is the subject's whole price today. Without it, the price stands and only its credits are looked at.
    """
    rows = [] if due is None else differences(history.due_rows, due)
    if not (history.concessions or history.credited):
        return rows
    after = history.with_rows(rows)
    for name, charge in after.sums.items():
        if charge.to_post_pence:
            _, spid, first, last, *_ = after.entries_of(name)[0].row
            rows.append(_concession_row(charge.explanation, spid, first, last, charge.to_post_pence))
    return rows


@transaction.atomic(savepoint=False)
def correct_charges(
    *, subject: Subject, due: Sequence[ChargeRow] | None = None, actor: User | None, now: datetime
) -> ChargeBatch | None:
    """Posts a charged subject's `correction`, if it needs one, for the next invoice to carry."""
    locks.lock_account(subject.wholesaler_id, subject.retailer_id)
    return post_correction(history_of(subject), due, actor=actor, now=now)


def post_correction(
    history: History, due: Sequence[ChargeRow] | None = None, *, actor: User | None, now: datetime
) -> ChargeBatch | None:
    """The same, for a history that was read under its account's lock."""
    rows = correction(history, due)
    return write_batch(_correcting(history.first_batch, CORRECTION_KEY, actor, now), rows) if rows else None


@transaction.atomic(savepoint=False)
def correct_groups(
    *, wholesaler_id: int, retailer_id: int, months: Collection[date], now: datetime
) -> list[ChargeBatch]:
    """Posts what is missing for the credits in these months that name no supply point."""
    credits = group_credits().filter(wholesaler=wholesaler_id, retailer=retailer_id, line__month__in=months)
    posted = []
    locks.lock_account(wholesaler_id, retailer_id)
    for source, name, month in sorted(set(credits.values_list("source", "subject", "line__month"))):
        for group in group_sums(Subject(wholesaler_id, retailer_id, source, name, starts_on=month)).values():
            if pence := group.to_post_pence:
                line = group.line
                first = ChargeBatch.objects.about(source, name).filter(invoice=line.invoice_id).earliest("pk")
                row = _concession_row(line.explanation, "", line.starts_on, line.ends_on, pence)
                posted.append(write_batch(_correcting(first, GROUP_KEY, None, now), [row]))
    return posted


@task("billing.correct_groups", "Bring a month's credits into line with its corrections")
def correct_groups_job(job: Job, now: datetime) -> None:
    wholesaler, retailer, month = (job.payload[name] for name in ("wholesaler", "retailer", "month"))
    correct_groups(wholesaler_id=wholesaler, retailer_id=retailer, months=[date.fromisoformat(month)], now=now)


def queue_group_corrections(wholesaler_id: int, retailer_ids: Collection[int], month: date) -> None:
    """Keeps drafts true after a month's charges change. A group spans a run's chunks, so no chunk can do it."""
    credits = group_credits().filter(wholesaler=wholesaler_id, retailer__in=retailer_ids, line__month=month)
    for credit in {each.retailer_id: each for each in credits.select_related("wholesaler")}.values():
        payload = {"wholesaler": wholesaler_id, "retailer": credit.retailer_id, "month": month}
        key = f"{wholesaler_id}:{credit.retailer_id}:{month}"
        enqueue(correct_groups_job, payload=payload, key=key, wholesaler=credit.wholesaler)


def _concession_row(charged: Explanation, spid: str, first: date, last: date, pence: int) -> ChargeRow:
    return concession_explanation(charged).pk, spid, first, last, to_pounds(pence), None, None, pence


def _correcting(first: ChargeBatch, key_start: str, actor: User | None, now: datetime) -> ChargeBatch:
    inherited = {name: getattr(first, name) for name in INHERITED}
    return ChargeBatch(**inherited, key=f"{key_start}{uuid4().hex}", corrects=first, posted_at=now, posted_by=actor)
