"""Setting money and credit against debts. Callers hold the account's lock."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from django.db.models import Max, QuerySet, Sum

from charges.billing.models import Account, Allocation, Invoice, Payment
from charges.billing.queries.balances import (
    documents_of,
    outstanding_pence,
    owed_from,
    owed_refunds,
    payments_of,
    with_balances,
    with_unallocated,
)


@dataclass
class Fund:
    """What is unused of a payment or a credit note."""

    left_pence: int
    arrived_on: date
    payment: Payment | None = None
    credit_note: Invoice | None = None


def funds_of(account: Account) -> list[Fund]:
    """The account's unused payments and credit notes, oldest first."""
    payments = with_unallocated(payments_of(account)).filter(unallocated_pence__gt=0).order_by("id")
    notes = with_balances(documents_of(account)).filter(outstanding_pence__lt=0).order_by("id")
    funds = [
        *(Fund(-note.outstanding_pence, note.issued_on, credit_note=note) for note in notes),
        *(Fund(payment.unallocated_pence, payment.received_on, payment=payment) for payment in payments),
    ]
    return sorted(funds, key=lambda fund: fund.arrived_on)


def draw(
    funds: Iterable[Fund],
    pence: int,
    *,
    invoice: Invoice | None = None,
    refund: Payment | None = None,
    made_on: date | None = None,
    used_on: date | None = None,
) -> int:
    """Takes up to `pence` from the funds in turn, and says how much it took.

    `made_on` is its accounting date. Interest goes by `used_on`, where that is another day.
    """
    taken = 0
    for fund in funds:
        if (share := min(fund.left_pence, pence - taken)) > 0:
            Allocation.objects.create(
                payment=fund.payment,
                credit_note=fund.credit_note,
                invoice=invoice,
                refund=refund,
                amount_pence=share,
                effective_on=_effective_on(fund, invoice, used_on or made_on),
                made_on=made_on,
            )
            fund.left_pence -= share
            taken += share
    return taken


def _effective_on(fund: Fund, invoice: Invoice | None, used_on: date | None) -> date:
    """A fund is unused until it is used. But money that had arrived is never late for the invoice that it pays."""
    if used_on and fund.payment and invoice and invoice.due_on:
        used_on = min(used_on, invoice.due_on)
    return max(fund.arrived_on, used_on or fund.arrived_on)


def take_back(allocations: QuerySet[Allocation], pence: int, made_on: date) -> list[Allocation]:
    """Undoes up to `pence` of what stands of these, latest first. For interest, it is as if they were never made."""
    columns = ("payment_id", "credit_note_id", "invoice_id", "refund_id", "effective_on")
    standing = allocations.values(*columns).annotate(pence=Sum("amount_pence"), last=Max("id")).filter(pence__gt=0)
    undone = []
    for each in standing.order_by("-last"):
        if (share := min(each["pence"], pence)) > 0:
            undone.append(Allocation(**{name: each[name] for name in columns}, amount_pence=-share, made_on=made_on))
            pence -= share
    return Allocation.objects.bulk_create(undone)


def pay(payment: Payment, documents: Sequence[Invoice], account: Account) -> None:
    """Settles each invoice in turn, or its reissue: from a payment new to the account, then from the credit notes.

    What is left of the payment meets any refund that is owed, and then stays on the account.
    """
    money = Fund(payment.amount_pence, payment.received_on, payment=payment)
    notes = [
        Fund(-outstanding_pence(each), each.issued_on, credit_note=each)
        for each in dict.fromkeys(documents)
        if each.is_credit_note
    ]
    for invoice in (each.current for each in documents if not each.is_credit_note):
        owed = outstanding_pence(invoice)
        owed -= draw([money], owed, invoice=invoice)
        draw(notes, owed, invoice=invoice, made_on=payment.on_account_from, used_on=payment.received_on)
    if money.left_pence:
        repay_refunds([money], account, payment.on_account_from)


def repay_refunds(funds: Sequence[Fund], account: Account, made_on: date) -> int:
    """Sets the funds against refunds that are owed, and says how many pence it set."""
    return sum(
        draw(funds, -each.unallocated_pence, refund=each, made_on=max(made_on, owed_from(each, date.max) or made_on))
        for each in owed_refunds(account)
    )
