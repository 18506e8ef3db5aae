"""Setting money and credit against debts. Callers hold the account's lock."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from charges.billing.models import Account, Allocation, Invoice, Payment
from charges.billing.queries.balances import (
    documents_of,
    outstanding_pence,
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
) -> int:
    """Takes up to `pence` from the funds in turn, and says how much it took."""
    taken = 0
    for fund in funds:
        if (share := min(fund.left_pence, pence - taken)) > 0:
            Allocation.objects.create(
                payment=fund.payment,
                credit_note=fund.credit_note,
                invoice=invoice,
                refund=refund,
                amount_pence=share,
                effective_on=fund.arrived_on,
                made_on=made_on,
            )
            fund.left_pence -= share
            taken += share
    return taken


def pay(payment: Payment, invoices: Iterable[Invoice]) -> None:
    """Settles each invoice in turn, or its reissue, from a new payment. What is left over stays on the account."""
    funds = [Fund(payment.amount_pence, payment.received_on, payment=payment)]
    for invoice in (each.current for each in invoices):
        draw(funds, outstanding_pence(invoice), invoice=invoice)
