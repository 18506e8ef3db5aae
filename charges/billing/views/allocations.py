"""Choosing what a payment or a credit note settles, and whose a receipt is."""

from collections.abc import Callable

from django.db.models import Q
from django.http import HttpResponse

from charges.billing import operations
from charges.billing.forms.allocations import AllocatePageForm, SplitPaymentPageForm
from charges.billing.models import Invoice, Payment
from charges.billing.queries.balances import outstanding_pence, unused_pence, with_balances
from charges.billing.queries.holdings import refunded_pence, settled_by, shares_of
from charges.billing.roles import FINANCE
from portal.accounts.access import UserRequest, acting, allow
from portal.core.inputs import Arguments
from portal.core.money import format_pence
from portal.core.pages import bind, done, form_page


@allow(*FINANCE)
def allocate_payment(request: UserRequest, payment_id: int) -> HttpResponse:
    payment = Payment.objects.find(request.user, pk=payment_id)

    def save(data: Arguments) -> HttpResponse:
        operations.allocate_payment(payment=payment, **data, **acting(request))
        return done(request, "What the payment settles has been saved.", payment)

    title = f"Allocate a payment of {format_pence(payment.amount_pence)}"
    return _allocate_page(request, payment, unused_pence(payment), save, title)


@allow(*FINANCE)
def allocate_credit_note(request: UserRequest, invoice_id: int) -> HttpResponse:
    note = Invoice.objects.find(request.user, pk=invoice_id)

    def save(data: Arguments) -> HttpResponse:
        operations.allocate_credit_note(credit_note=note, **data, **acting(request))
        return done(request, "What the credit note settles has been saved.", note)

    return _allocate_page(request, note, -outstanding_pence(note), save, f"Allocate {note.number}")


def _allocate_page(
    request: UserRequest,
    source: Payment | Invoice,
    left_pence: int,
    save: Callable[[Arguments], HttpResponse],
    title: str,
) -> HttpResponse:
    settled = settled_by(source)
    own = Invoice.objects.filter(wholesaler=source.wholesaler_id, retailer=source.retailer)
    invoices = with_balances(own).filter(Q(outstanding_pence__gt=0) | Q(pk__in=[each.pk for each in settled]))
    listed = list(invoices.order_by("due_on", "id"))
    for invoice in listed:
        invoice.outstanding_pence += settled.get(invoice, 0)
    return form_page(
        request,
        bind(AllocatePageForm, request, invoices=listed, settled=settled),
        save=save,
        template="billing/allocate.html",
        title=title,
        source=source,
        available_pence=max(left_pence, 0) + sum(settled.values()),
        back_url=source.get_absolute_url(),
    )


@allow(*FINANCE)
def split_payment(request: UserRequest, payment_id: int) -> HttpResponse:
    receipt = Payment.objects.find(request.user, pk=payment_id).receipt

    def save(data: Arguments) -> HttpResponse:
        operations.split_payment(payment=receipt, **data, **acting(request))
        return done(request, "The shares have been saved. Open each to see what it settles.", receipt)

    return form_page(
        request,
        bind(SplitPaymentPageForm, request, shares=shares_of(receipt)),
        save=save,
        template="billing/split_payment.html",
        title=f"Move or split a payment of {format_pence(abs(receipt.amount_pence))}",
        payment=receipt,
        refunded_pence=refunded_pence(Payment.objects.entries_of(receipt)),
        back_url=receipt.get_absolute_url(),
    )
