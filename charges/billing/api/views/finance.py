"""Month end, reports and settings, which are all about the caller's own wholesaler."""

from datetime import date
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from charges.billing import operations, tasks
from charges.billing.api.serializers import finance
from charges.billing.api.serializers.fields import MonthQuery, MonthsQuery
from charges.billing.api.views.base import BillingViewSet
from charges.billing.models import BaseRate, Terms
from charges.billing.queries import reports
from charges.billing.queries.drafts import drafts_for, held_for
from charges.billing.queries.journal import journal
from charges.billing.queries.numbering import current_series
from charges.billing.roles import FINANCE, SETTERS
from portal.accounts.access import wholesaler_of
from portal.accounts.api.base import ApiView, acting, valid
from portal.accounts.api.permissions import caller
from portal.accounts.models import Wholesaler
from portal.accounts.roles import Role
from portal.jobs.models import Job


class FinanceView(ApiView):
    filter_backends = ()
    pagination_class = None
    roles: tuple[Role, ...] = FINANCE

    @property
    def wholesaler(self) -> Wholesaler:
        return wholesaler_of(caller(self.request))


class MonthEndView(FinanceView):
    @extend_schema(parameters=[MonthQuery], responses=finance.MonthEndSerializer)
    def get(self, request: Request) -> Response:
        """Each retailer's drafts, and what is held."""
        return Response(self._state(valid(MonthQuery, request.query_params)["month"]))

    @extend_schema(request=finance.MonthApprovalSerializer, responses={202: finance.MonthEndSerializer})
    def post(self, request: Request) -> Response:
        """Has a worker issue the drafts. They have been issued, or show a failure, once `is_issuing` is false."""
        data = valid(finance.MonthApprovalSerializer, request.data)
        approved = [(each["retailer"].pk, each["kind"]) for each in data.get("drafts", ())] or None
        tasks.approve_month(
            wholesaler=self.wholesaler,
            month=data["month"],
            approved=approved,
            through_batch_id=data.get("through"),
            **acting(request),
        )
        return Response(self._state(data["month"]), 202)

    def _state(self, month: date) -> Any:
        is_issuing = Job.objects.unfinished().filter(task=tasks.issue_month.name, wholesaler=self.wholesaler).exists()
        drafts, held = drafts_for(self.wholesaler, month), held_for(self.wholesaler, month)
        through = max((draft.last_batch_id for draft in drafts), default=0)
        state = {"month": month, "drafts": drafts, "held": held, "through": through, "is_issuing": is_issuing}
        return finance.MonthEndSerializer(state).data


class JournalView(FinanceView):
    @extend_schema(parameters=[MonthQuery], responses=finance.JournalPostingSerializer(many=True))
    def get(self, request: Request) -> Response:
        """A month's documents and payments as balanced postings, by account code."""
        postings = journal(self.wholesaler, **valid(MonthQuery, request.query_params))
        return Response(finance.JournalPostingSerializer(postings, many=True).data)


class VatView(FinanceView):
    @extend_schema(parameters=[MonthsQuery], responses=finance.VatSummarySerializer(many=True))
    def get(self, request: Request) -> Response:
        """VAT on sales, by month and rate."""
        rows = reports.vat_summary(self.wholesaler, **valid(MonthsQuery, request.query_params))
        return Response(finance.VatSummarySerializer(rows, many=True).data)


class RevenueView(FinanceView):
    @extend_schema(parameters=[MonthsQuery], responses=finance.RevenueSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Revenue by month, retailer and service."""
        rows = reports.revenue(self.wholesaler, **valid(MonthsQuery, request.query_params))
        return Response(finance.RevenueSerializer(rows, many=True).data)


class TermsView(FinanceView):
    roles = SETTERS
    serializer_class = finance.BillingTermsSerializer

    def get(self, request: Request) -> Response:
        """Bank details, payment terms and account codes."""
        return Response(self.serializer_class(Terms.of(self.wholesaler)).data)

    def patch(self, request: Request) -> Response:
        """Changes the fields that are sent. Documents already issued stay as they are."""
        operations.change_terms(
            wholesaler=self.wholesaler, changes=valid(self.serializer_class, request.data), **acting(request)
        )
        return self.get(request)


class NumberSeriesView(FinanceView):
    roles = SETTERS

    @extend_schema(responses=finance.NumberSeriesSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The next invoice number, and the next credit note number."""
        return Response([{"type": each.type, "next_number": str(each)} for each in current_series(self.wholesaler)])

    @extend_schema(request=finance.NumberSeriesSerializer, responses=finance.NumberSeriesSerializer(many=True))
    def post(self, request: Request) -> Response:
        """Carries on an existing series from this number."""
        data = valid(finance.NumberSeriesSerializer, request.data)
        operations.continue_series(
            wholesaler=self.wholesaler, document_type=data["type"], next_number=data["next_number"], **acting(request)
        )
        return self.get(request)


class BaseRateViewSet(BillingViewSet):
    """The base rates from which late-payment interest is worked out."""

    queryset = BaseRate.objects.all()
    serializer_class = finance.BaseRateSerializer
    lookup_url_kwarg = "base_rate_id"
    roles = SETTERS

    def create(self, request: Request) -> Response:
        """Sets the rate from a day, in place of any that starts on that day."""
        data = valid(finance.BaseRateSerializer, request.data)
        return self.show(
            operations.set_base_rate(wholesaler=wholesaler_of(caller(request)), **data, **acting(request)), 201
        )

    def destroy(self, request: Request, **_: Any) -> Response:
        operations.remove_base_rate(rate=self.get_object(), **acting(request))
        return Response(status=204)
