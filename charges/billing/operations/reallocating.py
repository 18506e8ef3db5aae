"""Choosing whose a receipt is, and what it settles. Each says how things should stand, so a repeat changes nothing."""

from collections.abc import Mapping
from datetime import date, datetime

from django.db import transaction
from django.utils import timezone

from charges.billing.ledger import locks
from charges.billing.models import Account, Invoice, Payment
from charges.billing.operations.allocating import Fund, draw, pay, take_back
from charges.billing.operations.dating import accounting_date
from charges.billing.operations.transfers import add_transfer, date_after, lock_receipt, pass_on
from charges.billing.queries.balances import documents_of, outstanding_pence, unused_pence
from charges.billing.queries.holdings import holders_of, movable_allocations, settled_by, shares_of
from charges.billing.queries.matching import Matcher
from portal.accounts.audit import Change, record
from portal.accounts.models import Retailer, User
from portal.core.errors import ConflictError, RefusalError, required_text
from portal.core.money import format_pence


@transaction.atomic
def allocate_payment(*, payment: Payment, amounts: Mapping[int, int], actor: User | None, now: datetime) -> Payment:
    """Makes the payment settle these pence, by invoice id, and no other invoice. The rest is unused on the account."""
    lock_receipt(payment.receipt)
    payment = Payment.objects.get(pk=payment.pk)
    if payment not in holders_of(payment.receipt):
        raise ConflictError("This entry has no money to allocate. It is money out, or has been reversed or moved.")
    if not payment.retailer_id:
        raise ConflictError("Match this payment to a retailer first.")
    account = locks.lock_account(payment.wholesaler_id, payment.retailer_id)
    fund = Fund(unused_pence(payment), payment.received_on, payment=payment)
    if changes := _reallocate(payment, fund, account, amounts, date_after(payment, now)):
        summary = f"Changed what a payment of {format_pence(payment.amount_pence)} settles"
        record("payment.allocated", summary, about=payment, changes=changes, actor=actor, now=now)
    return payment


@transaction.atomic
def allocate_credit_note(
    *, credit_note: Invoice, amounts: Mapping[int, int], actor: User | None, now: datetime
) -> Invoice:
    """The same for a credit note. What it took off the invoice that it credits stays there."""
    if not credit_note.is_credit_note:
        raise RefusalError(f"{credit_note.number} is not a credit note.")
    account = locks.lock_account(credit_note.wholesaler_id, credit_note.retailer_id)
    fund = Fund(-outstanding_pence(credit_note), credit_note.issued_on, credit_note=credit_note)
    day = accounting_date(credit_note.wholesaler_id, timezone.localdate(now))
    if changes := _reallocate(credit_note, fund, account, amounts, day):
        summary = f"Changed what {credit_note.number} settles"
        record("credit.allocated", summary, about=credit_note, changes=changes, actor=actor, now=now)
    return credit_note


def _reallocate(
    source: Payment | Invoice, fund: Fund, account: Account, amounts: Mapping[int, int], day: date
) -> dict[str, Change]:
    old, new = settled_by(source), _by_invoice(account, amounts)
    if (asked := sum(new.values())) > (available := fund.left_pence + sum(old.values())):
        raise RefusalError(
            f"These come to {format_pence(asked)}, and there is only {format_pence(available)} to allocate.",
            field="amounts",
        )
    rises = {invoice: new.get(invoice, 0) - old.get(invoice, 0) for invoice in old | new}
    undone = [
        each
        for invoice, rise in rises.items()
        for each in take_back(movable_allocations(source).filter(invoice=invoice), -rise, day)
    ]
    fund.left_pence -= sum(each.amount_pence for each in undone)
    # A move puts a mistake right, so interest is what it would have been without it.
    used_on = min((each.effective_on for each in undone), default=day)
    for invoice, rise in rises.items():
        if rise > (owed := outstanding_pence(invoice)):
            most = format_pence(owed + old.get(invoice, 0))
            raise RefusalError(f"Only {most} of {invoice.number} is left to settle.", field="amounts")
        draw([fund], rise, invoice=invoice, made_on=day, used_on=used_on)
    return {invoice.number: _change(old.get(invoice, 0), new.get(invoice, 0)) for invoice in rises if rises[invoice]}


def _by_invoice(account: Account, amounts: Mapping[int, int]) -> dict[Invoice, int]:
    """What is meant for a void invoice goes to its reissue."""
    invoices = Invoice.objects.invoices().filter(pk__in=documents_of(account)).in_bulk(list(amounts))
    found: dict[Invoice, int] = {}
    for pk, pence in amounts.items():
        if pk not in invoices:
            raise RefusalError(f"{account.retailer} has no invoice with the id {pk}.", field="amounts")
        if pence < 0:
            raise RefusalError(f"The amount for {invoices[pk].number} cannot be below zero.", field="amounts")
        current = invoices[pk].current
        found[current] = found.get(current, 0) + pence
    return found


@transaction.atomic
def split_payment(
    *, payment: Payment, shares: Mapping[Retailer, int], reason: str, actor: User | None, now: datetime
) -> Payment:
    """Makes these pence of a whole receipt each retailer's, and the rest wait. It gives back the receipt.

    One share moves it to another retailer, and none undoes its match. Whoever loses money owes again what it paid.
    """
    reason = required_text(reason, "Say why the payment is moved.", field="reason")
    receipt = lock_receipt(payment.receipt, *shares)
    if not (old := shares_of(receipt)):
        raise ConflictError("Only a receipt that has not been reversed can be moved or split.")
    if any(pence <= 0 for pence in shares.values()):
        raise RefusalError("Give each retailer an amount above zero.", field="shares")
    if (asked := sum(shares.values())) > receipt.amount_pence:
        raise RefusalError(
            f"These come to {format_pence(asked)}, and the payment is {format_pence(receipt.amount_pence)}.",
            field="shares",
        )
    new: dict[Retailer | None, int] = {None: receipt.amount_pence - asked}
    new.update(shares.items())
    day, changes = max(date_after(each, now) for each in holders_of(receipt)), {}
    for retailer in old | new:
        had, gets = old.get(retailer, 0), new.get(retailer, 0)
        if had != gets:
            # An entry waits whole or not at all, so what is left to wait gets a new one.
            kept = min(had, gets) if retailer else 0
            _take(receipt, retailer, had - kept, day, actor, now)
            _give(receipt, retailer, gets - kept, day, actor, now)
            changes[str(retailer or "waiting")] = _change(had, gets)
    if changes:
        summary = f"Moved a payment of {format_pence(receipt.amount_pence)} ({reason})"
        record("payment.moved", summary, about=receipt, changes=changes, actor=actor, now=now)
    return receipt


def _take(
    receipt: Payment, retailer: Retailer | None, pence: int, day: date, actor: User | None, now: datetime
) -> None:
    if not pence:
        return
    transfer = add_transfer(receipt, retailer, -pence, day, actor, now)
    for holder, held in reversed(holders_of(receipt).items()):
        if holder.retailer == retailer and (share := min(held, pence)):
            pass_on(holder, share, transfer, day)
            pence -= share


def _give(
    receipt: Payment, retailer: Retailer | None, pence: int, day: date, actor: User | None, now: datetime
) -> None:
    """A share settles what a new payment from that retailer would."""
    if not pence:
        return
    transfer, wholesaler = add_transfer(receipt, retailer, pence, day, actor, now), receipt.wholesaler
    if retailer:
        matcher = Matcher([wholesaler])
        named = [each for each in matcher.documents_in(receipt.reference, wholesaler) if each.retailer == retailer]
        documents = matcher.documents_paid(wholesaler, retailer, pence, named)
        pay(transfer, documents, locks.lock_account(wholesaler.pk, retailer.pk))


def _change(old_pence: int, new_pence: int) -> Change:
    return Change(format_pence(old_pence), format_pence(new_pence))
