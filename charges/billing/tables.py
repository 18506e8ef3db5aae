from datetime import date, datetime

import django_tables2 as tables
from django.utils import timezone
from django.utils.html import format_html
from django.utils.text import Truncator

from charges.billing.models import Charge, CreditRequest, Dispute, Invoice, InvoiceLine, ManualCharge, RecurringItem
from charges.billing.queries.balances import BalancedInvoice, BalancedPayment, standing_of
from portal.accounts.access import UserRequest
from portal.core.money import format_pence
from portal.core.tables import NO_WRAP, NUMBER, NumberColumn, PenceColumn, TagColumn, link, two_lines
from portal.core.templatetags.sluice import tag

MANUAL_CHARGE_TONES = {"waiting": "blue", "invoiced": "green"}
CREDIT_TONES = {"pending": "amber", "given": "green"}


class DayColumn(tables.Column):
    """The library's own date column compiles a template for every cell."""

    def __init__(self, heading: str, *, linkify: bool = False) -> None:
        super().__init__(verbose_name=heading, attrs=NO_WRAP, linkify=linkify)

    def render(self, value: date) -> str:
        return f"{timezone.localdate(value) if isinstance(value, datetime) else value:%d/%m/%Y}"


class ExcerptColumn(tables.Column):
    def render(self, value: str) -> str:
        return Truncator(value).chars(90)


class PartyTable(tables.Table):
    """Shows the other side of the market."""

    wholesaler = tables.Column(order_by="wholesaler__name")
    retailer = tables.Column(order_by="retailer__name")

    def before_render(self, request: UserRequest) -> None:
        self.columns.hide("wholesaler" if request.user.wholesaler_id else "retailer")


class InvoiceTable(PartyTable):
    number = tables.Column(linkify=True, attrs=NO_WRAP, order_by=("series__prefix", "sequence"))
    month = tables.Column(verbose_name="For", attrs=NO_WRAP)
    issued_on = DayColumn("Issued")
    due_on = DayColumn("Due")
    gross_pence = PenceColumn(verbose_name="Total")
    outstanding_pence = PenceColumn(verbose_name="Outstanding")
    status = tables.Column(empty_values=(), orderable=False)

    class Meta:
        sequence = ["number", "..."]
        empty_text = "No invoice or credit note to show."

    def render_month(self, record: Invoice) -> str:
        what = f"{record.get_kind_display()}{' credit' if record.is_credit_note else ''}"
        return two_lines(f"{record.month:%B %Y}", what)

    def render_status(self, record: BalancedInvoice) -> str:
        standing = standing_of(record, timezone.localdate())
        return tag(standing.label, standing.tone)


class LineTable(tables.Table):
    """Only pages the lines: `billing/lines.html` draws them."""

    position = tables.Column(orderable=False)


class ChargeTable(tables.Table):
    spid = tables.Column(verbose_name="SPID", empty_values=())
    starts_on = DayColumn("From")
    ends_on = DayColumn("To")
    quantity = NumberColumn("Quantity")
    days = tables.Column(attrs=NUMBER)
    amount_pence = PenceColumn(verbose_name="Net")

    class Meta:
        orderable = False
        empty_text = "This line has no charge for that SPID."

    def render_spid(self, record: Charge) -> str:
        return link(f"?charge={record.pk}", record.spid or "Adjustment")


class DisputeTable(PartyTable):
    id = tables.Column(verbose_name="Dispute", linkify=True, attrs=NO_WRAP)
    line = tables.Column(orderable=False)
    query = ExcerptColumn(orderable=False)
    raised_at = DayColumn("Raised")
    gross_pence = PenceColumn(verbose_name="With VAT")
    state = tables.Column(verbose_name="Status")

    class Meta:
        sequence = ["id", "..."]
        empty_text = "No dispute to show. A retailer queries a line from the invoice's page."

    def render_id(self, record: Dispute) -> str:
        return str(record)

    def render_state(self, record: Dispute) -> str:
        return tag(record.outcome, record.tone)

    def render_line(self, record: Dispute, value: InvoiceLine) -> str:
        return format_html(
            '<span class="nowrap">{}</span><span class="sub">Line {}</span>', record.invoice.number, value.position
        )


class CreditRequestTable(PartyTable):
    id = tables.Column(verbose_name="Credit", linkify=True, attrs=NO_WRAP)
    kind_label = tables.Column(verbose_name="Kind", orderable=False, attrs=NO_WRAP)
    reason = ExcerptColumn(orderable=False)
    requested_by = tables.Column(verbose_name="Asked by")
    requested_at = DayColumn("Asked")
    gross_pence = PenceColumn(verbose_name="With VAT")
    state = TagColumn(verbose_name="Status", tones=CREDIT_TONES)

    class Meta:
        sequence = ["id", "..."]
        empty_text = "No credit to show. Start one from an invoice or one of its lines."

    def render_id(self, record: CreditRequest) -> str:
        return str(record)

    def render_gross_pence(self, record: CreditRequest, value: int) -> str:
        is_unpaid = record.state == CreditRequest.State.GIVEN and not record.credit_note_id
        return two_lines(format_pence(value), "No credit note") if is_unpaid else format_pence(value)


class ManualChargeTable(PartyTable):
    reference = tables.Column(verbose_name="Charge", linkify=True, order_by="id", attrs=NO_WRAP)
    description = ExcerptColumn()
    supplied_on = DayColumn("Date")
    net_pence = PenceColumn(verbose_name="Net")
    state = tables.Column(verbose_name="Status", orderable=False)

    class Meta:
        sequence = ["reference", "..."]
        empty_text = "No manual charge to show."

    def render_state(self, value: ManualCharge.State) -> str:
        return tag(value.label, MANUAL_CHARGE_TONES.get(value, "grey"))


class PaymentTable(PartyTable):
    received_on = DayColumn("Date", linkify=True)
    reference = tables.Column(empty_values=())
    payer = tables.Column()
    amount_pence = PenceColumn(verbose_name="Amount")
    status = tables.Column(empty_values=(), orderable=False)

    class Meta:
        sequence = ["received_on", "..."]
        empty_text = "No payment to show."

    def render_reference(self, record: BalancedPayment, value: str) -> str:
        """A transfer repeats its receipt's details, and must not pass for more money."""
        if not record.part_of:
            return value or self.default
        return two_lines(value, f"Transfer from {format_pence(record.part_of.amount_pence)}")

    def render_status(self, record: BalancedPayment) -> str:
        if record.amount_pence < 0 and record.unallocated_pence:
            return tag(f"{format_pence(-record.unallocated_pence)} owed back", "red")
        if record.amount_pence < 0:
            return tag(record.noun)
        if hasattr(record.receipt, "reversal"):
            return tag("Reversed")
        if not record.retailer_id and record.unallocated_pence:
            return tag("Waiting to be matched", "amber")
        if record.unallocated_pence:
            return tag(f"{format_pence(record.unallocated_pence)} unused", "purple")
        return tag("Moved or split") if getattr(record, "is_moved", False) else tag("Matched", "green")


class RecurringItemTable(PartyTable):
    reference = tables.Column(verbose_name="Item", linkify=True, order_by="id", attrs=NO_WRAP)
    description = tables.Column()
    period = tables.Column(verbose_name="Charged")
    starts_on = DayColumn("From")
    ends_on = DayColumn("To")
    status = tables.Column(empty_values=(), orderable=False)

    class Meta:
        sequence = ["reference", "..."]
        empty_text = "No data service or hire to show."

    def render_status(self, record: RecurringItem) -> str:
        if record.held_because:
            return tag("Held", "amber")
        if record.is_withdrawn:
            return tag("Withdrawn")
        return tag("Ended") if record.ends_on else tag("Running", "green")
