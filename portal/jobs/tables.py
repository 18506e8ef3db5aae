import django_tables2 as tables
from django.utils.html import format_html

from portal.core.tables import NO_WRAP, NUMBER, TagColumn
from portal.core.templatetags.sluice import tag
from portal.jobs.models import Delivery, Job
from portal.jobs.registry import label_of

JOB_TONES = {"waiting": "grey", "running": "blue", "done": "green", "failed": "red"}
DELIVERY_TONES = {"pending": "amber", "delivered": "green", "failed": "red"}


class JobsTable(tables.Table):
    id = tables.Column("Number")
    task = tables.Column("Job")
    state = TagColumn("Status", tones=JOB_TONES)
    run_at = tables.DateTimeColumn(verbose_name="Due", attrs=NO_WRAP)
    attempts = tables.Column(attrs=NUMBER)
    summary = tables.Column("Outcome", empty_values=())
    retry = tables.TemplateColumn(template_name="jobs/retry_button.html", verbose_name="")

    class Meta:
        orderable = False
        empty_text = "There are no such jobs."

    def render_task(self, record: Job) -> str:
        label = label_of(record.task)
        return format_html('<a href="{}">{}</a>', record.url, label) if record.url and record.wholesaler_id else label

    def render_summary(self, record: Job) -> str:
        if record.wholesaler_id or self.request.user.is_superuser:
            return record.error or record.summary
        # A shared job's words may be about another wholesaler.
        return "It met a fault. The operator can see the cause." if record.error else ""


class WebhooksTable(tables.Table):
    url = tables.Column("Address", linkify=("jobs:webhook", [tables.A("pk")]))
    description = tables.Column()
    created_at = tables.DateColumn(attrs=NO_WRAP)
    is_active = tables.Column("Status")

    class Meta:
        orderable = False
        empty_text = "There are no webhooks yet. Add one, and your system need not keep asking what has changed."

    def render_is_active(self, value: bool) -> str:
        return tag("Active", "green") if value else tag("Paused", "amber")


class DeliveriesTable(tables.Table):
    event = tables.Column(linkify=("jobs:delivery", [tables.A("pk")]))
    created_at = tables.DateTimeColumn(verbose_name="When", attrs=NO_WRAP)
    state = TagColumn("Status", tones=DELIVERY_TONES)
    tries = tables.Column("Attempts", accessor="pk", attrs=NUMBER)
    outcome = tables.Column("Latest answer", accessor="pk")

    class Meta:
        orderable = False
        empty_text = "Nothing has been sent. Send a test event to try it."

    def render_tries(self, record: Delivery) -> int:
        return len(record.attempts.all())

    def render_outcome(self, record: Delivery) -> str:
        attempts = list(record.attempts.all())
        return attempts[-1].outcome if attempts else "—"
