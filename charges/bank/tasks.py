from datetime import datetime

from charges.bank.models import Transaction
from charges.bank.operations import match_waiting
from charges.billing.models import Payment
from portal.accounts.models import Wholesaler
from portal.jobs.models import Job
from portal.jobs.operations import enqueue, task


@task("bank.match", "Match a refund with the bank's row")
def match_refund(job: Job, now: datetime) -> None:
    match_waiting(wholesaler=Wholesaler.objects.get(pk=job.payload["wholesaler"]), actor=None, now=now)


def queue_for_refund(*, instance: Payment, created: bool, **_: object) -> None:
    """Looks for the row of a refund that is recorded or approved after its statement came.

    It is a job because billing, which knows nothing of statements, holds the account's lock, and ours comes first.
    """
    if created and instance.amount_pence < 0 and instance.reverses_id is None:
        rows = Transaction.objects.filter(wholesaler=instance.wholesaler_id, amount_pence=instance.amount_pence)
        if rows.filter(set_aside="", by_hand=False).exists():
            enqueue(match_refund, payload={"wholesaler": instance.wholesaler_id}, wholesaler=instance.wholesaler)
