"""One filter set for each list, shared by its page and its API route."""

from datetime import date
from decimal import Decimal

import django_filters as filters
from django.db.models import F, Q, QuerySet
from django.utils import timezone
from drf_spectacular.utils import extend_schema_field

from charges.billing.models import (
    CreditRequest,
    Discrepancy,
    Dispute,
    DocumentType,
    Invoice,
    InvoiceLine,
    Kind,
    ManualCharge,
    Payment,
    RecurringItem,
)
from charges.billing.queries.search import matching_invoices
from portal.accounts.filters import OtherSideFilterSet
from portal.accounts.models import Retailer, Wholesaler
from portal.core.filters import MonthFilter, SpidFilter
from portal.core.forms import IdField


class PartyFilterSet(OtherSideFilterSet):
    wholesaler = filters.ModelChoiceFilter(queryset=Wholesaler.objects.all(), to_field_name="code")
    retailer = filters.ModelChoiceFilter(queryset=Retailer.objects.all(), to_field_name="code")


class InvoiceFilter(PartyFilterSet):
    number = filters.CharFilter(method="search", label="Number")
    month = MonthFilter(label="Month")
    kind = filters.ChoiceFilter(choices=Kind.choices, label="Charges")
    type = filters.ChoiceFilter(choices=DocumentType.choices, label="Type")
    status = filters.ChoiceFilter(
        label="Status",
        method="by_status",
        choices=[
            ("unpaid", "Unpaid"),
            ("overdue", "Overdue"),
            ("disputed", "Disputed"),
            ("settled", "Settled"),
            ("written-off", "Written off"),
            ("void", "Void"),
        ],
    )

    class Meta:
        model = Invoice
        fields = ["number", "wholesaler", "retailer", "month", "kind", "type", "status"]

    def search(self, documents: QuerySet[Invoice], _: str, text: str) -> QuerySet[Invoice]:
        return matching_invoices(documents, text)

    def by_status(self, documents: QuerySet[Invoice], _: str, status: str) -> QuerySet[Invoice]:
        tests = {
            "unpaid": Q(outstanding_pence__gt=0),
            "overdue": Q(outstanding_pence__gt=F("disputed_pence"), due_on__lt=timezone.localdate()),
            "disputed": Q(disputed_pence__gt=0),
            "settled": Q(outstanding_pence=0, written_off_pence=0, is_void=False),
            "written-off": Q(written_off_pence__gt=0),
            "void": Q(is_void=True),
        }
        return documents.filter(tests[status])


class LineFilter(filters.FilterSet):
    q = filters.CharFilter(label="Reference or SPID", method="search")

    def search(self, lines: QuerySet[InvoiceLine], _: str, text: str) -> QuerySet[InvoiceLine]:
        return lines.filter(Q(reference__iexact=text) | Q(their_reference__iexact=text) | Q(spid=text.upper()))


class DisputeFilter(PartyFilterSet):
    state = filters.ChoiceFilter(choices=Dispute.State.choices, label="Status")

    class Meta:
        model = Dispute
        fields = ["state", "wholesaler", "retailer"]


class CreditRequestFilter(PartyFilterSet):
    state = filters.ChoiceFilter(choices=CreditRequest.State.choices, label="Status")

    class Meta:
        model = CreditRequest
        fields = ["state", "wholesaler", "retailer"]


class ManualChargeFilter(PartyFilterSet):
    spid = SpidFilter(label="SPID")

    class Meta:
        model = ManualCharge
        fields = ["spid", "wholesaler", "retailer"]


class DiscrepancyFilter(PartyFilterSet):
    status = filters.ChoiceFilter(
        label="Status",
        choices=[("undecided", "Undecided"), ("put_right", "Put right"), ("leave", "Left as billed")],
        method="with_status",
    )

    class Meta:
        model = Discrepancy
        fields = ["status", "wholesaler", "retailer"]

    def with_status(self, rows: QuerySet[Discrepancy], _name: str, status: str) -> QuerySet[Discrepancy]:
        return rows.filter(decision="" if status == "undecided" else status)


class PaymentFilter(PartyFilterSet):
    q = filters.CharFilter(label="Reference or payer", method="search")
    month = MonthFilter(label="Month", method="in_month")
    status = filters.ChoiceFilter(
        label="Status",
        method="by_status",
        choices=[("unmatched", "Waiting to be matched"), ("unused", "Partly unused")],
    )

    class Meta:
        model = Payment
        fields = ["q", "wholesaler", "retailer", "month", "status"]

    def search(self, payments: QuerySet[Payment], _: str, text: str) -> QuerySet[Payment]:
        return payments.filter(Q(reference__icontains=text) | Q(payer__icontains=text))

    def in_month(self, payments: QuerySet[Payment], _: str, month: date) -> QuerySet[Payment]:
        return payments.filter(received_on__year=month.year, received_on__month=month.month)

    def by_status(self, payments: QuerySet[Payment], _: str, status: str) -> QuerySet[Payment]:
        return payments.filter(Q(unallocated_pence__gt=0, retailer__isnull=status == "unmatched"))


class RecurringItemFilter(PartyFilterSet):
    spid = SpidFilter(label="SPID")
    status = filters.ChoiceFilter(
        label="Status", method="by_status", choices=[("running", "Running"), ("ended", "Ended")]
    )

    class Meta:
        model = RecurringItem
        fields = ["spid", "wholesaler", "retailer", "status"]

    def by_status(self, items: QuerySet[RecurringItem], _: str, status: str) -> QuerySet[RecurringItem]:
        running = Q(ends_on=None) & ~Q(quantity=Decimal(0))
        return items.filter(running if status == "running" else ~running)


@extend_schema_field(int)
class IdFilter(filters.Filter):
    field_class = IdField


class InvoiceLineFilter(LineFilter):
    invoice = IdFilter(field_name="invoice__pk", label="The invoice's id")
