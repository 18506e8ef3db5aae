import django_tables2 as tables
from django.utils.html import format_html

from portal.accounts.models import AuditEntry
from portal.core.tables import NO_WRAP
from portal.site.queries import action_in_words


class AuditTable(tables.Table):
    at = tables.DateTimeColumn(verbose_name="When", attrs=NO_WRAP)
    actor = tables.Column("Who", default="Sluice")
    action = tables.Column(attrs=NO_WRAP)
    summary = tables.Column("What happened")
    retailer = tables.Column()

    class Meta:
        orderable = False
        empty_text = "Nothing matches. Try fewer filters."

    def render_action(self, record: AuditEntry) -> str:
        words = action_in_words(record.action)
        return format_html('<a href="{}">{}</a>', record.url, words) if record.url else words
