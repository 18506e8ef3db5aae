from collections.abc import Iterable
from datetime import date

import django_tables2 as tables
from django.utils import timezone
from django.utils.dateformat import format as format_date
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.text import Truncator

from charges.supply.models import Premises
from charges.supply.tables import PremisesColumn
from portal.accounts.models import User
from portal.core.money import format_pence
from portal.core.tables import NO_WRAP, NUMBER, link, two_lines
from portal.core.templatetags.sluice import tag
from workorders.models import Pricing, Visit, WorkOrder
from workorders.pricing.ranges import PriceRange
from workorders.states import State

SELECT_ALL = mark_safe('<input type="checkbox" data-select-all="selected" aria-label="Select all">')
NEXT_STEPS: dict[str, str] = {
    State.INFORMATION_REQUESTED: "Give the information",
    State.QUOTATION_OFFERED: "Answer the quotation",
    State.REJECTED: "Resubmit or cancel it",
    State.COMPLETED: "Close it, or disagree",
}


class RequestTable(tables.Table):
    """Every column of a list of requests. `request_table` leaves out those that a page's readers are not shown."""

    select = tables.Column(SELECT_ALL, empty_values=(), orderable=False)
    reference = tables.Column("Request", attrs=NO_WRAP, order_by="id")
    service_name = tables.Column("Process", order_by=("service", "due_on"))
    supply_point = PremisesColumn()
    retailer = tables.Column("Retailer", orderable=False)
    wholesaler = tables.Column("Wholesaler", orderable=False)
    state = tables.Column("Status", order_by=("state", "due_on"))
    assignee = tables.Column("Assigned to", orderable=False)
    due_on = tables.Column("Due", attrs=NO_WRAP, order_by=("due_on", "id"))
    net_pence = tables.Column("Price", attrs=NUMBER, empty_values=(), orderable=False)
    hold_reason = tables.Column("Why it cannot be priced", orderable=False)
    next_step = tables.Column("Your next step", attrs=NO_WRAP, empty_values=(), orderable=False)

    class Meta:
        empty_text = "No requests match. Try fewer filters."

    def render_select(self, record: WorkOrder) -> SafeString:
        return format_html(
            '<input type="checkbox" name="selected" value="{0}:{1}" aria-label="Select {0}">',
            record.reference,
            record.version,
        )

    def render_reference(self, record: WorkOrder) -> SafeString:
        theirs = Truncator(record.retailer_reference).chars(20)
        return two_lines(link(record.get_absolute_url(), record.reference), theirs)

    def render_service_name(self, record: WorkOrder) -> str:
        return record.title

    def render_state(self, value: str, record: WorkOrder) -> SafeString:
        if record.stop_reason:
            return two_lines(tag("Stopped", "red"), value)
        return tag(value, record.tone)

    def render_due_on(self, value: date, record: WorkOrder) -> str:
        if not record.is_open:
            return two_lines("—", f"Done {format_date(record.completed_on, 'j M Y')}" if record.completed_on else "")
        day, late_by = format_date(value, "j M Y"), (timezone.localdate() - value).days
        if late_by > 0 and (record.breach_flagged or not record.clock_stopped):
            return two_lines(day, format_html('<span class="bad">{} day{} late</span>', late_by, "s" * (late_by > 1)))
        if record.clock_stopped:
            return two_lines(day, "Clock stopped")
        return two_lines(
            day, format_html('<span class="warn">{}</span>', {0: "Today", -1: "Tomorrow"}.get(late_by, ""))
        )

    def render_net_pence(self, record: WorkOrder) -> str:
        if (
            record.pricing == Pricing.PRICED
            and record.net_pence is not None
            and not (record.is_open and record.is_undone)
        ):
            return format_pence(record.net_pence)
        if not record.is_open:
            return "—"
        estimate = PriceRange.of(record)
        figure = format_html('<span title="{}">{}</span>', estimate.basis, str(estimate))
        if estimate.depends_on_finding:
            return two_lines(figure, "by what is found")
        if estimate.lowest_pence is None:
            return format_html('<span class="muted">{}</span>', figure)
        return two_lines(figure, "quoted" if record.state == State.QUOTATION_OFFERED else "estimate")

    def render_next_step(self, record: WorkOrder) -> SafeString:
        step = link(record.get_absolute_url(), NEXT_STEPS.get(record.state, "Open it"))
        closes = record.state == State.COMPLETED and record.closes_on
        return two_lines(step, f"Closes itself on {format_date(closes, 'j M')}" if closes else "")


def request_table(
    orders: Iterable[WorkOrder],
    user: User,
    *,
    add: tuple[str, ...] = (),
    drop: tuple[str, ...] = (),
    orderable: bool = False,
) -> RequestTable:
    others = ("retailer", "assignee") if user.retailer_id else ("wholesaler",)
    exclude = {"select", "hold_reason", "next_step"}.difference(add).union(others, drop)
    return RequestTable(orders, exclude=exclude, orderable=orderable)


class VisitTable(tables.Table):
    starts_at = tables.Column("Time", attrs=NO_WRAP)
    order = tables.Column("Request")
    purpose = tables.Column("For")
    place = tables.Column("Where", accessor="order__supply_point__premises")
    retailer = tables.Column("Retailer", accessor="order__retailer")
    technician = tables.Column("Technician")
    status = tables.Column("Status")

    class Meta:
        orderable = False
        empty_text = "There are no visits on this day. A visit is booked from its request's page."

    def render_starts_at(self, record: Visit) -> str:
        return f"{timezone.localtime(record.starts_at):%H:%M} to {timezone.localtime(record.ends_at):%H:%M}"

    def render_order(self, value: WorkOrder) -> SafeString:
        return two_lines(link(value.get_absolute_url(), value.reference), value.title)

    def render_place(self, value: Premises, record: Visit) -> SafeString:
        flag = tag("Sensitive customer", "purple") if record.order.sensitive_customer else ""
        return two_lines(format_html("{} {}", value.name, flag), f"{value.address}, {value.postcode}")

    def render_status(self, value: str, record: Visit) -> SafeString:
        if record.is_booked and record.order.stop_reason:
            return tag("Stopped", "red")
        return tag(value, record.tone)
