"""Carrying out what the rules decide."""

from collections.abc import Sequence
from datetime import datetime

from django.db.models import Q
from django.db.transaction import atomic
from django.utils import timezone

from charges.bank.models import Transaction
from charges.bank.operations.posting import link, record_receipt, release, return_receipt
from charges.bank.queries.decisions import Action, Decision, banks_own
from charges.bank.queries.money_in import MoneyIn
from charges.bank.queries.money_out import MoneyOut
from charges.billing.ledger.locks import lock_cash
from portal.accounts.models import User, Wholesaler
from portal.jobs.models import Job
from portal.jobs.operations import task


@atomic
def match_waiting(*, wholesaler: Wholesaler, actor: User | None, now: datetime) -> None:
    """Decides every transaction that waits, old or new, so that the order in which things came does not matter."""
    lock_cash(wholesaler.pk)
    transactions = Transaction.objects.filter(wholesaler=wholesaler, set_aside="").select_related(
        "wholesaler", "payment"
    )
    money_in = list(transactions.filter(amount_pence__gt=0, payment=None))
    _carry_out(MoneyIn(wholesaler.pk, money_in).decide(), actor=actor, now=now)
    # What was taken for a return may be a refund that had yet to be recorded.
    money_out = list(transactions.filter(Q(payment=None) | Q(made_payment=True), amount_pence__lt=0, by_hand=False))
    _carry_out(MoneyOut(wholesaler, money_out, timezone.localdate(now)).decide(), actor=actor, now=now)


@task("bank.match", "Match a refund with the bank's row")
def match_refund(job: Job, now: datetime) -> None:
    match_waiting(wholesaler=Wholesaler.objects.get(pk=job.payload["wholesaler"]), actor=None, now=now)


def _carry_out(decisions: Sequence[Decision], *, actor: User | None, now: datetime) -> None:
    for each in decisions:
        if each.transaction.payment_id:
            release(each.transaction, "The bank's row is another payment.", actor=actor, now=now)
    for transaction, action, payment in decisions:
        if action == Action.RECORD:
            record_receipt(transaction, actor=actor, now=now)
        elif action == Action.LINK:
            link(transaction, payment)
        elif action == Action.RETURN and payment:
            return_receipt(transaction, payment, actor=actor, now=now)
        elif action == Action.SET_ASIDE:
            transaction.set_aside = banks_own(transaction) or ""
            transaction.save()
