"""Moving a receipt's money between accounts, and suspense, by entries that add up to nothing."""

from datetime import date, datetime
from uuid import uuid4

from django.db.models import Max
from django.utils import timezone

from charges.billing.ledger import locks
from charges.billing.models import Payment
from charges.billing.operations.allocating import Fund, draw, take_back
from charges.billing.operations.dating import accounting_date
from charges.billing.queries.balances import unused_pence
from charges.billing.queries.holdings import SPENT, holders_of
from portal.accounts.models import Retailer, User
from portal.core.errors import ConflictError


def lock_receipt(receipt: Payment, *also: Retailer) -> Payment:
    """Locks each account that has had its money, and `also` these; then its row, which covers whatever waits."""
    retailers = _retailers_of(receipt) | {each.pk for each in also}
    locks.lock_accounts(receipt.wholesaler_id, retailers)
    receipt = Payment.objects.select_for_update(no_key=True).get(pk=receipt.pk)
    if others := _retailers_of(receipt) - retailers:
        raise ConflictError(f"This payment has just been matched to {Retailer.objects.get(pk=min(others))}.")
    return receipt


def _retailers_of(receipt: Payment) -> set[int]:
    return set(Payment.objects.entries_of(receipt).exclude(retailer=None).values_list("retailer", flat=True))


def date_after(payment: Payment, now: datetime) -> date:
    """The accounting date of a match or a correction: today, and never before what it follows."""
    return accounting_date(payment.wholesaler_id, max(timezone.localdate(now), payment.on_account_from))


def add_transfer(
    receipt: Payment, retailer: Retailer | None, pence: int, day: date, actor: User | None, now: datetime
) -> Payment:
    """One side of a move. The caller adds the other, on the same day."""
    return Payment.objects.create(
        wholesaler=receipt.wholesaler,
        retailer=retailer,
        key=f"transfer:{uuid4().hex}",
        received_on=receipt.received_on,
        accounted_on=day,
        amount_pence=pence,
        reference=receipt.reference,
        payer=receipt.payer,
        part_of=receipt,
        recorded_at=now,
        recorded_by=actor,
    )


def pass_on(holder: Payment, pence: int, to: Payment, day: date) -> None:
    """Gives up money to a transfer or a reversal: what is unused, then what paid invoices, then what was refunded."""
    short = pence - unused_pence(holder)
    for allocations in (holder.allocations.exclude(invoice=None), holder.allocations.filter(SPENT, invoice=None)):
        short += sum(each.amount_pence for each in take_back(allocations, short, day))
    draw([Fund(pence, holder.received_on, payment=holder)], pence, refund=to, made_on=day)


def take_all_back(receipt: Payment, reversal: Payment) -> None:
    """Brings the receipt's money to its reversal from wherever it is, no earlier than the last thing done with it."""
    by = (reversal.recorded_by, reversal.recorded_at)
    for holder, pence in holders_of(receipt).items():
        last_used_on = holder.allocations.aggregate(day=Max("made_on"))["day"] or date.min
        day = max(reversal.accounted_on, holder.on_account_from, last_used_on)
        if holder.retailer == reversal.retailer:
            pass_on(holder, pence, reversal, day)
        else:
            pass_on(holder, pence, add_transfer(receipt, holder.retailer, -pence, day, *by), day)
            pass_on(add_transfer(receipt, reversal.retailer, pence, day, *by), pence, reversal, day)
