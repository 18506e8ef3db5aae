from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.migrations.state import StateApps


def nest_tariff_changes(apps: StateApps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    """The column held only a change of services. That is now one entry among what a process applied."""
    orders = apps.get_model("workorders", "WorkOrder").objects.using(schema_editor.connection.alias)
    for pk, change in list(orders.filter(applied__has_key="day").values_list("pk", "applied")):
        orders.filter(pk=pk).update(applied={"services": change})


def keep_only_tariff_changes(apps: StateApps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    orders = apps.get_model("workorders", "WorkOrder").objects.using(schema_editor.connection.alias)
    for pk, applied in list(orders.exclude(applied={}).values_list("pk", "applied")):
        orders.filter(pk=pk).update(applied=applied.get("services", {}))


class Migration(migrations.Migration):
    dependencies = [("workorders", "0001_initial")]

    operations = [
        migrations.RenameField("workorder", "tariff_change", "applied"),
        migrations.AlterField(
            "workorder",
            "applied",
            models.JSONField(blank=True, default=dict, help_text="What its process changed, kept so as to undo it."),
        ),
        migrations.AlterField(
            "event",
            "move",
            models.CharField(
                choices=[
                    ("submitted", "Submitted"),
                    ("recorded", "Recorded as finished work"),
                    ("accepted", "Accepted"),
                    ("rejected", "Rejected"),
                    ("resubmitted", "Resubmitted"),
                    ("assigned", "Assigned"),
                    ("information_requested", "Information requested"),
                    ("information_provided", "Information provided"),
                    ("visit_booked", "Visit booked"),
                    ("visit_made", "Visit made"),
                    ("visit_failed", "Visit failed"),
                    ("visit_cancelled", "Visit cancelled"),
                    ("visit_corrected", "Visit corrected"),
                    ("quotation_offered", "Quotation offered"),
                    ("quotation_accepted", "Quotation accepted"),
                    ("quotation_declined", "Quotation declined"),
                    ("quotation_expired", "Quotation expired"),
                    ("sent_for_test", "Meter sent for testing"),
                    ("deferred", "Deferred"),
                    ("resumed", "Clock restarted"),
                    ("completed", "Completed"),
                    ("reopened", "Reopened by the retailer"),
                    ("closed", "Closed"),
                    ("cancelled", "Cancelled"),
                    ("corrected", "Facts corrected"),
                    ("adjustment_proposed", "Adjustment proposed"),
                    ("adjustment_approved", "Price adjusted"),
                    ("adjustment_declined", "Adjustment declined"),
                    ("priced", "Priced"),
                    ("held", "Could not be priced"),
                    ("took_effect", "Supply point updated"),
                    ("due_soon", "Due soon"),
                    ("breached", "Service level missed"),
                    ("step_failed", "An automatic step failed"),
                    ("message", "Message"),
                    ("note", "Internal note"),
                ],
                max_length=24,
            ),
        ),
        migrations.RunPython(nest_tariff_changes, keep_only_tariff_changes),
    ]
