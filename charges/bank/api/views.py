from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from charges.bank import operations
from charges.bank.api import serializers
from charges.bank.filters import ApiTransactionFilter
from charges.bank.forms import MatchTransactionForm, SetAsideForm
from charges.bank.models import Statement, Transaction
from charges.bank.queries.reconciliation import reconcile
from charges.billing.api.views.base import BillingViewSet
from charges.billing.forms.periods import DayForm
from charges.billing.models import Payment
from charges.billing.roles import FINANCE
from portal.accounts.access import acting, wholesaler_of
from portal.accounts.api.base import ApiView, takes


class StatementViewSet(BillingViewSet):
    """The bank's statements. Send one as an upload of the kind `payments`."""

    queryset = Statement.objects.all()
    serializer_class = serializers.BankStatementSerializer
    lookup_url_kwarg = "statement_id"
    roles = FINANCE


class TransactionViewSet(BillingViewSet):
    """The statements' rows, each once."""

    queryset = Transaction.objects.select_related("payment").prefetch_related("lines")
    serializer_class = serializers.BankTransactionSerializer
    filterset_class = ApiTransactionFilter
    lookup_url_kwarg = "transaction_id"
    roles = FINANCE

    @takes(MatchTransactionForm)
    @action(detail=True, methods=["post"])
    def match(self, request: Request, **_: str) -> Response:
        """Says which payment it is. Money out that is matched with a receipt reverses it."""
        transaction, payment = self.get_object(), Payment.objects.find(self.user, pk=self.arguments()["payment"])
        return self.show(operations.match_transaction(transaction=transaction, payment=payment, **acting(request)))

    @takes(SetAsideForm)
    @action(detail=True, methods=["post"], url_path="set-aside")
    def set_aside(self, request: Request, **_: str) -> Response:
        """Says that it is no retailer's money. A receipt that it recorded is reversed."""
        transaction = self.get_object()
        operations.set_aside_transactions(transactions=[transaction], **self.arguments(), **acting(request))
        return self.show(transaction)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def reopen(self, request: Request, **_: str) -> Response:
        """Undoes a setting aside, a return or a match with a refund."""
        return self.show(operations.reopen_transaction(transaction=self.get_object(), **acting(request)))


class ReconciliationView(ApiView):
    roles = FINANCE

    @takes(DayForm, in_query=True, responses=serializers.ReconciliationSerializer)
    def get(self, request: Request) -> Response:
        """The bank's balance beside Sluice's at the end of a day, and all that explains the difference."""
        found = reconcile(wholesaler_of(self.user).pk, self.arguments().get("day") or timezone.localdate())
        if found is None:
            raise NotFound("No bank statement goes back as far as that day.")
        return Response(serializers.ReconciliationSerializer(found).data)
