import django_tables2 as tables

from portal.core.tables import NO_WRAP, NUMBER
from portal.core.templatetags.sluice import tag
from portal.files.models import Upload


class UploadTable(tables.Table):
    name = tables.Column(linkify=True)
    title = tables.Column("Kind")
    uploaded_at = tables.DateTimeColumn("j M Y, H:i", attrs=NO_WRAP)
    uploaded_by = tables.Column("By")
    state_label = tables.Column("Status")
    row_count = tables.Column(attrs=NUMBER)
    error_count = tables.Column(attrs=NUMBER)
    saved_count = tables.Column(attrs=NUMBER)

    class Meta:
        orderable = False
        empty_text = "No files have been uploaded yet."

    def render_state_label(self, value: str, record: Upload) -> str:
        return tag(value, record.tone)
