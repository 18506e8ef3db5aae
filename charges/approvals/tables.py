import django_tables2 as tables

from charges.approvals.models import Approval
from portal.core.tables import NO_WRAP, PenceColumn, TagColumn, link, two_lines


class PendingTable(tables.Table):
    summary = tables.Column(orderable=False)
    requested_by = tables.Column(default="Sluice")
    requested_at = tables.DateColumn(format="d/m/Y", attrs=NO_WRAP)
    effect_pence = PenceColumn(verbose_name="Effect")

    class Meta:
        empty_text = "Nothing is waiting for a second person."

    def render_summary(self, record: Approval) -> str:
        return two_lines(link(record.get_absolute_url(), record.summary), record.get_kind_display())


class HistoryTable(PendingTable):
    state = TagColumn(tones=Approval.TONES)
    decided_by = tables.Column()

    class Meta:
        empty_text = "Nothing to show."
