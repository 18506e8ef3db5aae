from django.contrib import messages
from django.db.models import Case, Exists, OuterRef, Q, When
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from charges.billing import operations
from charges.billing.filters import PaymentFilter
from charges.billing.forms.payments import MatchPaymentForm, NewPaymentForm, ReversePaymentForm
from charges.billing.models import Allocation, Invoice, Payment
from charges.billing.queries.balances import unused_pence, with_balances, with_unallocated
from charges.billing.queries.holdings import holders_of, refunded_pence, settled_by
from charges.billing.queries.references import is_from_bank
from charges.billing.queries.suggestions import advice_on
from charges.billing.roles import BOTH_SIDES, FINANCE
from charges.billing.tables import PaymentTable
from portal.accounts.access import UserRequest, acting, allow, wholesaler_of
from portal.core.inputs import Arguments
from portal.core.money import format_pence, to_pounds
from portal.core.pages import bind, done, form_page, list_page
from portal.core.wording import long_date


@allow(*FINANCE)
def payment_list(request: UserRequest) -> HttpResponse:
    payments = Payment.objects.visible_to(request.user)
    moves = Allocation.objects.filter(payment=OuterRef("pk"), refund__part_of__isnull=False)
    rows = with_unallocated(payments.select_related("retailer", "reversal", "part_of__reversal"))
    return list_page(
        request,
        rows.annotate(is_moved=Exists(moves)),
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
        if is_from_bank(payment):
            day = long_date(payment.received_on)
            messages.warning(request, f"The bank's statement has this payment on {day}, so it was not recorded again.")
            return redirect(payment)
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
    holders = holders_of(payment.receipt)
    context = {
        "title": f"{'Transfer' if payment.part_of_id else payment.noun} of {format_pence(abs(payment.amount_pence))}",
        "payment": payment,
        "reversal": getattr(payment.receipt, "reversal", None),
        "held_pence": holders.get(payment, 0),
        "moved_pence": payment.amount_pence - holders.get(payment, 0),
        "owed_pence": -unused_pence(payment),
        "settled": settled_by(payment),
        "refunded_pence": refunded_pence(Payment.objects.filter(pk=payment.pk)),
    }
    if request.user.is_finance:
        context |= {"advice": advice_on(payment), "holders": holders, "is_shared": bool(holders.keys() - {payment})}
    return render(request, "billing/payment.html", context)


@allow(*FINANCE)
def match(request: UserRequest, payment_id: int) -> HttpResponse:
    payment = Payment.objects.find(request.user, pk=payment_id)
    documents = with_balances(Invoice.objects.visible_to(request.user).select_related("retailer"))
    # A suggestion may name an invoice that is already settled or void.
    named = [each.pk for suggestion in advice_on(payment).suggestions for each in suggestion.documents]
    likeliest_first = documents.filter(~Q(outstanding_pence=0) | Q(pk__in=named)).order_by(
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

    refunded = refunded_pence(Payment.objects.entries_of(payment))
    return form_page(
        request,
        bind(ReversePaymentForm, request),
        save=save,
        title=f"Reverse a payment of {format_pence(payment.amount_pence)}",
        lede="For a payment that bounced, was mistyped or is not a retailer's. What it settled is owed again"
        + (f", and so is the {format_pence(refunded)} of it that was refunded." if refunded else "."),
        submit="Reverse the payment",
        danger=True,
        back_url=payment.get_absolute_url(),
    )
