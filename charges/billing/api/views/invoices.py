from django.http import HttpResponseBase
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from charges.billing import operations
from charges.billing.api.serializers import corrections, invoices
from charges.billing.api.serializers.periods import WriteOffSerializer
from charges.billing.api.views.base import AnyAccept, BillingViewSet, sends_file
from charges.billing.documents import exports
from charges.billing.filters import InvoiceFilter, InvoiceLineFilter
from charges.billing.forms.allocations import AllocateForm
from charges.billing.forms.corrections import (
    ChargeForm,
    CreditTermsForm,
    NewCreditForm,
    NewDisputeForm,
    ReissueForm,
    SpidForm,
)
from charges.billing.forms.periods import MonthForm
from charges.billing.forms.write_offs import WriteOffForm
from charges.billing.models import Charge, CreditRequest, Invoice, InvoiceLine
from charges.billing.queries import previews
from charges.billing.queries.balances import with_balances
from charges.billing.queries.credits import with_agreed, with_remaining
from charges.billing.queries.interest import interest_on
from charges.billing.queries.lines import charges_of
from charges.billing.queries.tracing import trace
from charges.billing.roles import BOTH_SIDES, FINANCE, READERS
from portal.accounts.access import acting
from portal.accounts.api.base import takes
from portal.accounts.roles import RETAILERS
from portal.core.errors import RefusalError


class InvoiceViewSet(BillingViewSet):
    """Invoices and credit notes."""

    queryset = with_balances(Invoice.objects.select_related("wholesaler", "retailer").prefetch_related("vat_totals"))
    serializer_class = invoices.InvoiceSerializer
    filterset_class = InvoiceFilter
    content_negotiation_class = AnyAccept
    lookup_url_kwarg = "invoice_id"
    roles = dict.fromkeys(("list", "retrieve", "pdf", "csv", "ubl", "archive"), READERS) | {
        "interest": BOTH_SIDES,
        "allocate": FINANCE,
        "charge_interest": FINANCE,
        "credit": FINANCE,
        "write_off": FINANCE,
        "recover": FINANCE,
        "reissue": FINANCE,
        "preview_credit": FINANCE,
    }

    @sends_file("application/pdf")
    @action(detail=True)
    def pdf(self, request: Request, **_: str) -> HttpResponseBase:
        """The PDF that was sent."""
        return exports.pdf_download(self.get_object())

    @sends_file("text/csv")
    @action(detail=True)
    def csv(self, request: Request, **_: str) -> HttpResponseBase:
        """The schedule of every charge."""
        return exports.schedule_download(self.get_object())

    @sends_file("application/xml")
    @action(detail=True)
    def ubl(self, request: Request, **_: str) -> HttpResponseBase:
        """UBL 2.1, to the EN 16931 rules."""
        return exports.ubl_download(self.get_object())

    @takes(MonthForm, in_query=True)
    @sends_file("application/zip")
    @action(detail=False)
    def archive(self, request: Request) -> HttpResponseBase:
        """A month's documents, each as PDF, CSV and UBL."""
        month = self.arguments()["month"]
        return exports.archive_download(Invoice.objects.visible_to(self.user).filter(month=month), month)

    @takes(NewCreditForm, responses={201: corrections.CreditSerializer})
    @action(detail=True, methods=["post"])
    def credit(self, request: Request, **_: str) -> Response:
        """Credits the invoice, or some of its lines. A large credit waits for a second person."""
        invoice, data = self.get_object(), self.arguments()
        asked = operations.request_credit(invoice=invoice, **data, **acting(request))
        credit = with_agreed(CreditRequest.objects.all()).get(pk=asked.pk)
        return Response(corrections.CreditSerializer(credit).data, 201)

    @takes(CreditTermsForm, responses=corrections.CreditPreviewSerializer)
    @action(detail=True, methods=["post"], url_path="credit/preview")
    def preview_credit(self, request: Request, **_: str) -> Response:
        """What the same credit would do. It saves nothing."""
        invoice, data = self.get_object(), self.arguments()
        preview = previews.preview_credit(invoice=invoice, **data)
        return Response(corrections.CreditPreviewSerializer(preview).data)

    @takes(WriteOffForm, responses={201: WriteOffSerializer, 202: invoices.InvoiceSerializer})
    @action(detail=True, methods=["post"], url_path="write-off")
    def write_off(self, request: Request, **_: str) -> Response:
        """Gives up some or all of what is unpaid and undisputed, as a bad debt. Its VAT stands.

        If it needs a second person, the answer is 202 and the invoice, with its `pending_approvals`.
        """
        entry = operations.write_off_debt(invoice=self.get_object(), **self.arguments(), **acting(request))
        return Response(WriteOffSerializer(entry).data, 201) if entry.pk else self.show(entry.invoice, 202)

    @takes(WriteOffForm, responses={201: WriteOffSerializer})
    @action(detail=True, methods=["post"])
    def recover(self, request: Request, **_: str) -> Response:
        """Makes what was written off owed again, and settles it from the account's unused credit."""
        entry = operations.recover_debt(invoice=self.get_object(), **self.arguments(), **acting(request))
        return Response(WriteOffSerializer(entry).data, 201)

    @takes(ReissueForm, responses={201: invoices.InvoiceSerializer, 202: invoices.InvoiceSerializer})
    @action(detail=True, methods=["post"])
    def reissue(self, request: Request, **_: str) -> Response:
        """Voids the invoice, and gives its reissue with the parties' present details. A repeat changes nothing.

        If the interest that it drops needs a second person, the answer is 202 and the invoice itself.
        """
        invoice, data = self.get_object(), self.arguments()
        standing = operations.void_and_reissue(invoice=invoice, **data, **acting(request))
        return self.show(standing, 202 if standing == invoice else 201)

    @takes(AllocateForm)
    @action(detail=True, methods=["post"])
    def allocate(self, request: Request, **_: str) -> Response:
        """Makes a credit note settle these invoices by these amounts, in place of what it was used for before."""
        note, data = self.get_object(), self.arguments()
        return self.show(operations.allocate_credit_note(credit_note=note, **data, **acting(request)))

    @extend_schema(responses=invoices.InterestSerializer)
    @action(detail=True)
    def interest(self, request: Request, **_: str) -> Response:
        """Late-payment interest to today."""
        return Response(invoices.InterestSerializer(interest_on(self.get_object(), timezone.localdate())).data)

    @extend_schema(request=None, responses=invoices.InterestSerializer)
    @interest.mapping.post
    def charge_interest(self, request: Request, **_: str) -> Response:
        """Puts the interest that has not been charged on the next invoice, or gives back what was too much."""
        operations.charge_interest(invoice=self.get_object(), **acting(request))
        return self.interest(request)


class InvoiceLineViewSet(BillingViewSet):
    """The lines of invoices and credit notes. A primary line adds up many charges."""

    queryset = with_remaining(InvoiceLine.objects.select_related("explanation"))
    serializer_class = invoices.InvoiceLineSerializer
    filterset_class = InvoiceLineFilter
    lookup_url_kwarg = "line_id"
    ordering = "pk"
    roles = dict.fromkeys(("list", "retrieve", "charges", "trace"), READERS) | {"dispute": RETAILERS}

    @takes(SpidForm, in_query=True, responses=invoices.LedgerChargeSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def charges(self, request: Request, **_: str) -> Response:
        """The charges that the line adds up."""
        charges = charges_of(self.get_object(), **self.arguments())
        return self.get_paginated_response(
            invoices.LedgerChargeSerializer(self.paginate_queryset(charges), many=True).data
        )

    @takes(ChargeForm, in_query=True, responses=invoices.TraceSerializer)
    @action(detail=True)
    def trace(self, request: Request, **_: str) -> Response:
        """The line's work order or reads, its rule, its tariff version, and who published that."""
        line = self.get_object()
        charge = _charge(line, self.arguments().get("charge"))
        return Response(invoices.TraceSerializer(trace(line, self.user, charge=charge)).data)

    @takes(NewDisputeForm, responses={201: corrections.DisputeSerializer})
    @action(detail=True, methods=["post"])
    def dispute(self, request: Request, **_: str) -> Response:
        """Queries the line, or one charge within it."""
        line, data = self.get_object(), self.arguments()
        charge = _charge(line, data.pop("charge", None))
        dispute = operations.raise_dispute(line=line, charge=charge, **data, **acting(request))
        return Response(corrections.DisputeSerializer(dispute).data, 201)


def _charge(line: InvoiceLine, charge_id: int | None) -> Charge | None:
    if charge_id is None:
        return None
    if not (charge := charges_of(line).filter(pk=charge_id).first()):
        raise RefusalError("That charge is not part of this line.", field="charge")
    return charge
