import django_tables2 as tables

from charges.tariffs.models import RepricedItem, Repricing
from charges.tariffs.queries.impact import impact_of, is_billed_with_a_later_one, is_overtaken, not_rebilled_before
from portal.accounts.access import UserRequest
from portal.core.money import format_pence
from portal.core.pages import paged
from portal.core.tables import NO_WRAP, NUMBER, PenceColumn
from portal.core.templatetags.sluice import tag

MAX_UNPRICED_SHOWN = 10


class RepricedItemTable(tables.Table):
    label = tables.Column("Charge", linkify=lambda record: record.url or None)
    retailer = tables.Column("Retailer")
    day = tables.Column("Date", attrs=NO_WRAP)
    old_pence = PenceColumn("Charged")
    new_pence = PenceColumn("Repriced")
    change_pence = tables.Column("Change", attrs=NUMBER, empty_values=())
    message = tables.Column("Note", empty_values=())

    class Meta:
        orderable = False
        empty_text = "No charge would change."

    def render_change_pence(self, value: int | None) -> str:
        return "—" if value is None else f"{'+' if value > 0 else ''}{format_pence(value)}"

    def render_message(self, record: RepricedItem) -> str:
        return tag("Rebilled", "green") if record.rebilled else record.message


class CorrectionTable(tables.Table):
    tariff_year = tables.Column("Correction", linkify=("tariffs:correction", [tables.A("tariff_year_id")]))
    first = tables.Column("Takes effect", attrs=NO_WRAP)
    reason = tables.Column("Reason", accessor="tariff_year__correction_reason")
    altered = tables.Column("Charges altered", attrs=NUMBER)
    change_pence = PenceColumn("Change")
    decision = tables.Column("Status", empty_values=())

    class Meta:
        orderable = False
        empty_text = "No published tariff has been corrected."

    def render_decision(self, record: Repricing) -> str:
        if record.decision == "leave" and is_billed_with_a_later_one(record):
            return tag("Left, then rebilled with a later one")
        if record.decision:
            return tag("Rebilled", "green") if record.decision == "rebill" else tag("Left as charged")
        if not record.finished_at:
            return tag("Being listed", "blue")
        if getattr(record, "altered", 0) and is_overtaken(record):
            return tag("On a later correction's list")
        return tag("For you to decide", "amber") if getattr(record, "altered", 0) else tag("Nothing to rebill")


def repricing_context(request: UserRequest, repricing: Repricing) -> dict[str, object]:
    """What `tariffs/repricing.html` shows."""
    if not repricing.finished_at:
        return {"repricing": repricing}
    table = RepricedItemTable(repricing.items.select_related("retailer").order_by("-message", "id"))
    if not (request.user.is_finance or request.user.is_desk):
        table.columns["label"].link = None
    unpriced = repricing.items.filter(new_pence=None).select_related("retailer")[:MAX_UNPRICED_SHOWN]
    return {
        "repricing": repricing,
        "impact": impact_of(repricing),
        "unpriced": unpriced,
        "not_rebilled": not_rebilled_before(repricing),
        "table": paged(request, table),
    }
