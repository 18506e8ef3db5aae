"""Month end, reports and settings, which are all about the caller's own wholesaler."""

from datetime import date

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from charges.billing import operations, tasks
from charges.billing.api.serializers import finance
from charges.billing.api.views.base import BillingViewSet
from charges.billing.forms.month_end import ApprovedDraftForm, DraftHoldForm, MonthApprovalForm
from charges.billing.forms.periods import MonthForm, MonthsForm
from charges.billing.forms.terms import BaseRateForm, BillingTermsForm, NumberSeriesForm
from charges.billing.models import BaseRate, Terms
from charges.billing.queries import reports
from charges.billing.queries.drafts import drafts_for, held_for, holds_of
from charges.billing.queries.interest import excess_interest
from charges.billing.queries.journal import journal
from charges.billing.queries.margins import margin_on
from charges.billing.queries.numbering import current_series
from charges.billing.roles import FINANCE, SETTINGS_EDITORS
from portal.accounts.access import acting, wholesaler_of
from portal.accounts.api.base import ApiView, takes
from portal.accounts.models import Wholesaler
from portal.accounts.roles import Role
from portal.jobs.models import Job


class FinanceView(ApiView):
    filter_backends = ()
    pagination_class = None
    roles: tuple[Role, ...] = FINANCE

    @property
    def wholesaler(self) -> Wholesaler:
        return wholesaler_of(self.user)


class MonthEndView(FinanceView):
    @takes(MonthForm, in_query=True, responses=finance.MonthEndSerializer)
    def get(self, request: Request) -> Response:
        """Each retailer's drafts, and what is held."""
        return self._state(self.arguments()["month"])

    @takes(MonthApprovalForm, responses={202: finance.MonthEndSerializer})
    def post(self, request: Request) -> Response:
        """Has a worker issue the drafts. They have been issued, or show a failure, once `is_issuing` is false."""
        data = self.arguments()
        tasks.approve_month(wholesaler=self.wholesaler, **data, **acting(request))
        return self._state(data["month"], 202)

    def _state(self, month: date, status: int = 200) -> Response:
        is_issuing = Job.objects.unfinished().filter(task=tasks.issue_month.name, wholesaler=self.wholesaler).exists()
        drafts, held = drafts_for(self.wholesaler, month), held_for(self.wholesaler, month)
        through = max((draft.last_batch_id for draft in drafts), default=0)
        state = {"month": month, "drafts": drafts, "held": held, "through": through, "is_issuing": is_issuing}
        return Response(finance.MonthEndSerializer(state | {"holds": holds_of(self.wholesaler)}).data, status)


class HoldDraftView(FinanceView):
    @takes(DraftHoldForm, responses=finance.DraftHoldSerializer)
    def post(self, request: Request) -> Response:
        """Keeps a draft from the automatic run, until it is released or approved by name."""
        hold = operations.hold_draft(wholesaler=self.wholesaler, **self.arguments(), **acting(request))
        return Response(finance.DraftHoldSerializer(hold).data)


class ReleaseDraftView(FinanceView):
    @takes(ApprovedDraftForm, responses={204: None})
    def post(self, request: Request) -> Response:
        """Ends any hold on a draft."""
        operations.release_draft(wholesaler=self.wholesaler, **self.arguments(), **acting(request))
        return Response(status=204)


class JournalView(FinanceView):
    @takes(MonthForm, in_query=True, responses=finance.JournalPostingSerializer(many=True))
    def get(self, request: Request) -> Response:
        """A month's entries as balanced postings, by account code."""
        postings = journal(self.wholesaler, **self.arguments())
        return Response(finance.JournalPostingSerializer(postings, many=True).data)


class VatView(FinanceView):
    @takes(MonthsForm, in_query=True, responses=finance.VatSummarySerializer(many=True))
    def get(self, request: Request) -> Response:
        """VAT on sales, by month and rate."""
        rows = reports.vat_summary(self.wholesaler, **self.arguments())
        return Response(finance.VatSummarySerializer(rows, many=True).data)


class RevenueView(FinanceView):
    @takes(MonthsForm, in_query=True, responses=finance.RevenueSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Revenue by month, retailer and service."""
        rows = reports.revenue(self.wholesaler, **self.arguments())
        return Response(finance.RevenueSerializer(rows, many=True).data)


class ExcessInterestView(FinanceView):
    @extend_schema(responses=finance.ExcessInterestSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Interest that was charged and has proved too much. Post to the invoice's `interest` to give it back."""
        rows = excess_interest(self.wholesaler, timezone.localdate())
        return Response(finance.ExcessInterestSerializer(rows, many=True).data)


class TermsView(FinanceView):
    roles = SETTINGS_EDITORS
    serializer_class = finance.BillingTermsSerializer

    def get(self, request: Request) -> Response:
        """Bank details, payment terms and account codes."""
        context = {"request": request, "margin": margin_on(self.wholesaler, timezone.localdate())}
        return Response(self.serializer_class(Terms.of(self.wholesaler), context=context).data)

    @takes(BillingTermsForm)
    def patch(self, request: Request) -> Response:
        """Changes the fields that are sent. A null `interest_margin` follows the tariff. Issued documents stay.

        A margin applies from `interest_margin_from`, or else from today.
        A new bank account is in `pending_approvals` until a second person approves it.
        """
        operations.change_terms(wholesaler=self.wholesaler, changes=self.arguments(), **acting(request))
        return self.get(request)


class NumberSeriesView(FinanceView):
    roles = SETTINGS_EDITORS

    @extend_schema(responses=finance.NumberSeriesSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The next invoice number, and the next credit note number."""
        return Response([{"type": each.type, "next_number": str(each)} for each in current_series(self.wholesaler)])

    @takes(NumberSeriesForm, responses=finance.NumberSeriesSerializer(many=True))
    def post(self, request: Request) -> Response:
        """Carries on an existing series from this number."""
        operations.continue_series(wholesaler=self.wholesaler, **self.arguments(), **acting(request))
        return self.get(request)


class BaseRateViewSet(BillingViewSet):
    """The base rates from which late-payment interest is worked out."""

    queryset = BaseRate.objects.all()
    serializer_class = finance.BaseRateSerializer
    lookup_url_kwarg = "base_rate_id"
    roles = SETTINGS_EDITORS

    @takes(BaseRateForm)
    def create(self, request: Request) -> Response:
        """Sets the rate from a day, in place of any that starts on that day."""
        data = self.arguments()
        return self.show(operations.set_base_rate(wholesaler=wholesaler_of(self.user), **data, **acting(request)), 201)

    def destroy(self, request: Request, **_: str) -> Response:
        operations.remove_base_rate(rate=self.get_object(), **acting(request))
        return Response(status=204)
