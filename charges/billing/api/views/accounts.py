from django.http import HttpResponseBase
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from charges.billing import operations
from charges.billing.api.serializers import accounts
from charges.billing.api.views.base import AnyAccept, BillingViewSet
from charges.billing.documents import exports
from charges.billing.forms.payments import CreditSupportForm, RefundForm, ReminderForm
from charges.billing.forms.periods import DayForm, DaysForm
from charges.billing.models import Account
from charges.billing.queries.positions import position_of, positions_of
from charges.billing.queries.statements import statement_of
from charges.billing.roles import BOTH_SIDES, FINANCE
from portal.accounts.access import acting
from portal.accounts.api.base import takes


class AccountViewSet(BillingViewSet):
    """Each retailer's account with a wholesaler: aged debt, and exposure against credit support."""

    queryset = Account.objects.all()
    serializer_class = accounts.AccountPositionSerializer
    lookup_url_kwarg = "account_id"
    roles = dict.fromkeys(("list", "retrieve", "statement", "statement_pdf"), BOTH_SIDES) | dict.fromkeys(
        ("send_statement", "remind", "apply_credit", "refund", "credit_support"), FINANCE
    )

    @takes(DayForm, in_query=True, responses=accounts.AccountPositionSerializer(many=True))
    def list(self, request: Request, *args: str, **kwargs: str) -> Response:
        day = self.arguments().get("day") or timezone.localdate()
        page = Account.objects.filter(
            pk__in=[account.pk for account in self.paginate_queryset(self.get_queryset()) or ()]
        )
        return self.get_paginated_response(self.get_serializer(positions_of(page, day), many=True).data)

    def retrieve(self, request: Request, *args: str, **kwargs: str) -> Response:
        return Response(self.get_serializer(position_of(self.get_object(), timezone.localdate())).data)

    @takes(DaysForm, in_query=True, responses=accounts.StatementSerializer)
    @action(detail=True)
    def statement(self, request: Request, **_: str) -> Response:
        """Invoices, credit notes and payments between two days, with a running balance."""
        account, period = self.get_object(), self.arguments()
        return Response(accounts.StatementSerializer(statement_of(account, **period)).data)

    @takes(DaysForm, in_query=True, responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=True, url_path="statement/pdf", content_negotiation_class=AnyAccept)
    def statement_pdf(self, request: Request, **_: str) -> HttpResponseBase:
        """The statement, with its aged debt, as a PDF."""
        return exports.statement_pdf_download(statement_of(self.get_object(), **self.arguments()), timezone.now())

    @takes(DaysForm, responses={202: accounts.StatementSerializer})
    @action(detail=True, methods=["post"], url_path="statement/send")
    def send_statement(self, request: Request, **_: str) -> Response:
        """Has a worker email the retailer the statement's PDF."""
        account, period = self.get_object(), self.arguments()
        operations.send_statement(account=account, **period, **acting(request))
        return Response(accounts.StatementSerializer(statement_of(account, **period)).data, 202)

    @takes(ReminderForm, responses={201: accounts.ReminderSerializer})
    @action(detail=True, methods=["post"])
    def remind(self, request: Request, **_: str) -> Response:
        """Emails the retailer what is overdue. It is refused while it waits for a payment to be matched."""
        reminder = operations.send_reminder(account=self.get_object(), **self.arguments(), **acting(request))
        return Response(accounts.ReminderSerializer(reminder).data, 201)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], url_path="apply-credit")
    def apply_credit(self, request: Request, **_: str) -> Response:
        """Sets unused payments and credit notes against the oldest undisputed invoices."""
        operations.apply_credit(account=self.get_object(), **acting(request))
        return self.retrieve(request)

    @takes(RefundForm)
    @action(detail=True, methods=["post"])
    def refund(self, request: Request, **_: str) -> Response:
        """Records that unused credit is paid back. A large refund is in `pending_approvals` until it is approved."""
        operations.record_refund(account=self.get_object(), **self.arguments(), **acting(request))
        return self.retrieve(request)

    @takes(CreditSupportForm)
    @action(detail=True, methods=["put"], url_path="credit-support")
    def credit_support(self, request: Request, **_: str) -> Response:
        """Sets the credit support that the wholesaler holds."""
        account, data = self.get_object(), self.arguments()
        operations.set_credit_support(
            wholesaler=account.wholesaler, retailer=account.retailer, **data, **acting(request)
        )
        return self.retrieve(request)
