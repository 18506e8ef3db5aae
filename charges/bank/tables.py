import django_tables2 as tables

from charges.bank.models import Statement, StatementLine, Transaction
from charges.billing.tables import DayColumn, ExcerptColumn
from portal.core.money import format_pence
from portal.core.tables import NO_WRAP, NUMBER, NumberColumn, PenceColumn, link, two_lines
from portal.core.templatetags.sluice import tag


class StatementTable(tables.Table):
    period = tables.Column("Statement", order_by="last_day", linkify=True, attrs=NO_WRAP)
    file_name = tables.Column("File", empty_values=())
    row_count = NumberColumn("Rows")
    opening_pence = PenceColumn(verbose_name="Opening balance")
    closing_pence = PenceColumn(verbose_name="Closing balance")
    imported_at = DayColumn("Imported")

    class Meta:
        empty_text = "No bank statement has been imported yet."

    def render_file_name(self, record: Statement) -> str:
        return two_lines(record.file_name, record.get_format_display())


class MoneyColumn(tables.Column):
    """Money in or money out, as a bank shows them."""

    def __init__(self, heading: str, sign: int, accessor: str = "amount_pence") -> None:
        super().__init__(heading, accessor=accessor, attrs=NUMBER, orderable=False)
        self.sign = sign

    def render(self, value: int) -> str:
        return format_pence(abs(value)) if value * self.sign > 0 else ""


class StateColumn(tables.Column):
    def render(self, value: Transaction) -> str:
        return tag(value.state_label, value.tone)


class TransactionTable(tables.Table):
    day = DayColumn("Date", linkify=True)
    words = ExcerptColumn("Details", orderable=False)
    money_in = MoneyColumn("In", 1)
    money_out = MoneyColumn("Out", -1)
    state = tables.Column("Status", orderable=False)

    class Meta:
        empty_text = "No row to show."

    def render_state(self, record: Transaction) -> str:
        return tag(record.state_label, record.tone)


class LineTable(tables.Table):
    day = tables.Column("Date", attrs=NO_WRAP)
    words = ExcerptColumn("Details")
    money_in = MoneyColumn("In", 1, "transaction__amount_pence")
    money_out = MoneyColumn("Out", -1, "transaction__amount_pence")
    balance_pence = PenceColumn(verbose_name="Balance")
    transaction = StateColumn("Status")

    class Meta:
        orderable = False
        empty_text = "No money moved in these days."

    def render_day(self, record: StatementLine) -> str:
        return link(record.transaction.get_absolute_url(), f"{record.day:%d/%m/%Y}")
