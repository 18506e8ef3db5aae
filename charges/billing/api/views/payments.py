from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from charges.billing import operations
from charges.billing.api.serializers.accounts import PaymentSerializer, PaymentSuggestionsSerializer
from charges.billing.api.views.base import BillingViewSet
from charges.billing.filters import PaymentFilter
from charges.billing.forms.allocations import AllocateForm, SplitPaymentForm
from charges.billing.forms.payments import MatchPaymentForm, NewPaymentForm, ReversePaymentForm
from charges.billing.models import Invoice, Payment
from charges.billing.queries.balances import with_balances, with_unallocated
from charges.billing.queries.references import is_from_bank
from charges.billing.queries.suggestions import advice_on
from charges.billing.roles import BOTH_SIDES, FINANCE
from portal.accounts.access import acting, wholesaler_of
from portal.accounts.api.base import takes


class PaymentViewSet(BillingViewSet):
    """Receipts, refunds and reversals, and the transfers that move a receipt between retailers."""

    queryset = with_unallocated(
        Payment.objects.select_related("wholesaler", "retailer").prefetch_related("allocations")
    )
    serializer_class = PaymentSerializer
    filterset_class = PaymentFilter
    lookup_url_kwarg = "payment_id"
    roles = dict.fromkeys(("list", "retrieve"), BOTH_SIDES) | dict.fromkeys(
        ("create", "suggestions", "match", "allocate", "split", "reverse"), FINANCE
    )

    @takes(NewPaymentForm, responses={200: PaymentSerializer, 201: PaymentSerializer})
    def create(self, request: Request) -> Response:
        """Records a receipt. It settles the invoices that its reference names, or waits to be matched.

        If it has already come from a bank statement, nothing is added: the answer is 200 and that receipt.
        """
        payment = operations.record_payment(wholesaler=wholesaler_of(self.user), **self.arguments(), **acting(request))
        return self.show(payment, 200 if is_from_bank(payment) else 201)

    @extend_schema(responses=PaymentSuggestionsSerializer)
    @action(detail=True)
    def suggestions(self, request: Request, **_: str) -> Response:
        """Why a payment waits, and whose it may be, the likeliest first. Both are empty unless it is waiting."""
        return Response(PaymentSuggestionsSerializer(advice_on(self.get_object())).data)

    @takes(MatchPaymentForm)
    @action(detail=True, methods=["post"])
    def match(self, request: Request, **_: str) -> Response:
        """Gives a waiting payment to a retailer: against the invoices with these ids, and then on account."""
        payment, data = self.get_object(), self.arguments(invoices=with_balances(Invoice.objects.visible_to(self.user)))
        return self.show(operations.match_payment(payment=payment, **data, **acting(request)))

    @takes(AllocateForm)
    @action(detail=True, methods=["post"])
    def allocate(self, request: Request, **_: str) -> Response:
        """Makes the payment settle these invoices by these amounts, in place of what it settled before."""
        payment, data = self.get_object(), self.arguments()
        return self.show(operations.allocate_payment(payment=payment, **data, **acting(request)))

    @takes(SplitPaymentForm, responses=PaymentSerializer(many=True))
    @action(detail=True, methods=["post"], pagination_class=None, filter_backends=())
    def split(self, request: Request, **_: str) -> Response:
        """Moves or splits a receipt between retailers, or undoes its match. It gives the receipt and its transfers."""
        payment, data = self.get_object(), self.arguments()
        receipt = operations.split_payment(payment=payment, **data, **acting(request))
        entries = self.get_queryset().filter(pk__in=Payment.objects.entries_of(receipt)).order_by("id")
        return Response(self.get_serializer(entries, many=True).data)

    @takes(ReversePaymentForm, responses={201: PaymentSerializer})
    @action(detail=True, methods=["post"])
    def reverse(self, request: Request, **_: str) -> Response:
        """Undoes a receipt with a further entry, whatever has been done with it since."""
        payment, data = self.get_object(), self.arguments()
        return self.show(operations.reverse_payment(payment=payment, **data, **acting(request)), 201)
