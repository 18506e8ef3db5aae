import django.db.models.deletion
from django.db import migrations, models

from portal.core.triggers import append_only

# The form that `register.basis` packs. A stretch lies between the nearest accepted read on each side.
FILL_IN_BASIS = """
UPDATE supply_usage SET basis = service || '|' || starts || '|' || until
    || '|' || coalesce((
        SELECT day || ' ' || value FROM supply_read
        WHERE meter_id = supply_usage.meter_id AND status = 'accepted' AND day <= supply_usage.starts
        ORDER BY day DESC LIMIT 1), '')
    || '|' || coalesce((
        SELECT day || ' ' || value FROM supply_read
        WHERE meter_id = supply_usage.meter_id AND status = 'accepted' AND day >= supply_usage.until
        ORDER BY day LIMIT 1), '')
    || '|' || (SELECT serial FROM supply_meter WHERE id = supply_usage.meter_id)
"""


class Migration(migrations.Migration):
    dependencies = [("billing", "0004_concessions"), ("supply", "0003_errors_are_held")]

    operations = [
        migrations.CreateModel(
            name="BatchEvidence",
            fields=[
                (
                    "batch",
                    models.OneToOneField(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="billing.chargebatch",
                    ),
                ),
                ("usage", models.BinaryField(help_text="Each SPID and the basis of its stretches, compressed.")),
                ("adjustments", models.JSONField(help_text="By SPID.")),
            ],
            options={"verbose_name_plural": "batch evidence"},
        ),
        *append_only("supply_batchevidence", "What a charge was priced on cannot be changed. Post a correction."),
        migrations.AddField(
            model_name="usage",
            name="basis",
            field=models.TextField(
                db_default="",
                help_text="Its meter and reads, packed ahead of time for the run to keep beside its charges.",
            ),
        ),
        migrations.RunSQL([FILL_IN_BASIS], migrations.RunSQL.noop),
    ]
