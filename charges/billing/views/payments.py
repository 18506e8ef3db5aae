from django.db.models import Case, When
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from charges.billing import operations
from charges.billing.filters import PaymentFilter
from charges.billing.forms.corrections import BillingReasonForm
from charges.billing.forms.payments import MatchPaymentForm, NewPaymentForm
from charges.billing.models import Invoice, Payment
from charges.billing.queries.balances import with_balances, with_unallocated
from charges.billing.roles import BOTH_SIDES, FINANCE
from charges.billing.tables import PaymentTable
from portal.accounts.access import UserRequest, acting, allow, wholesaler_of
from portal.core.inputs import Arguments
from portal.core.money import format_pence, to_pounds
from portal.core.pages import bind, done, form_page, list_page


@allow(*FINANCE)
def payment_list(request: UserRequest) -> HttpResponse:
    payments = Payment.objects.visible_to(request.user)
    rows = with_unallocated(payments.select_related("retailer", "reversal"))
    return list_page(
        request,
        rows,
        table=PaymentTable,
        filters=PaymentFilter,
        template="billing/payments.html",
        title="Payments",
        unmatched=payments.unmatched().count(),
    )


@allow(*FINANCE)
def new(request: UserRequest) -> HttpResponse:
    def save(data: Arguments) -> HttpResponse:
        payment = operations.record_payment(wholesaler=wholesaler_of(request.user), **data, **acting(request))
        return done(request, "The payment has been recorded.", payment)

    initial = {}
    unpaid = with_balances(Invoice.objects.visible_to(request.user).invoices())
    if (number := request.GET.get("invoice", "")).isprintable() and (invoice := unpaid.filter(number=number).first()):
        initial = {"reference": invoice.number, "amount": to_pounds(invoice.outstanding_pence)}
    form = bind(NewPaymentForm, request, initial=initial)
    return form_page(
        request,
        form,
        save=save,
        title="Record a payment",
        submit="Record the payment",
        back_url=reverse("billing:payments"),
    )


@allow(*BOTH_SIDES)
def detail(request: UserRequest, payment_id: int) -> HttpResponse:
    payment = get_object_or_404(with_unallocated(Payment.objects.visible_to(request.user)), pk=payment_id)
    context = {
        "title": f"{payment.noun} of {format_pence(abs(payment.amount_pence))}",
        "payment": payment,
        "reversal": getattr(payment, "reversal", None),
        "allocations": payment.allocations.select_related("invoice", "refund"),
    }
    return render(request, "billing/payment.html", context)


@allow(*FINANCE)
def match(request: UserRequest, payment_id: int) -> HttpResponse:
    payment = Payment.objects.find(request.user, pk=payment_id)
    unpaid = with_balances(Invoice.objects.visible_to(request.user).select_related("retailer")).filter(
        outstanding_pence__gt=0
    )
    likeliest_first = unpaid.order_by(
        Case(When(outstanding_pence=payment.amount_pence, then=0), default=1), "retailer__name", "id"
    )

    def save(data: Arguments) -> HttpResponse:
        operations.match_payment(payment=payment, **data, **acting(request))
        return done(request, f"The payment has been matched to {data['retailer']}.", payment)

    return form_page(
        request,
        bind(MatchPaymentForm, request, invoices=likeliest_first),
        save=save,
        title=f"Match a payment of {format_pence(payment.amount_pence)}",
        lede=f"From {payment.payer or 'an unnamed payer'}, quoting “{payment.reference}”.",
        submit="Match the payment",
        back_url=payment.get_absolute_url(),
    )


@allow(*FINANCE)
def reverse_payment(request: UserRequest, payment_id: int) -> HttpResponse:
    payment = Payment.objects.find(request.user, pk=payment_id)

    def save(data: Arguments) -> HttpResponse:
        operations.reverse_payment(payment=payment, **data, **acting(request))
        return done(request, "The payment has been reversed.", payment)

    return form_page(
        request,
        bind(BillingReasonForm, request),
        save=save,
        title=f"Reverse a payment of {format_pence(payment.amount_pence)}",
        lede="For a payment that bounced, was mistyped or is not a retailer's. What it settled is owed again.",
        submit="Reverse the payment",
        danger=True,
        back_url=payment.get_absolute_url(),
    )
