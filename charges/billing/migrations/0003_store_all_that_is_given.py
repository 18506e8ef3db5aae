from decimal import Decimal

import django.core.validators
import django.db.models.deletion
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.migrations.state import ProjectState


class Widen(migrations.AlterField):
    """Lets a column hold longer text, and rewrites no row.

    PostgreSQL changes only its catalogue. SQLite holds any length already, and a rebuild would drop the triggers.
    """

    def database_forwards(
        self, app_label: str, schema_editor: BaseDatabaseSchemaEditor, from_state: ProjectState, to_state: ProjectState
    ) -> None:
        if schema_editor.connection.vendor != "sqlite":
            super().database_forwards(app_label, schema_editor, from_state, to_state)


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_audit_is_append_only"),
        ("billing", "0002_ledger_only_grows"),
    ]

    operations = [
        Widen(
            model_name="explanation",
            name="recurrence",
            field=models.CharField(default="once", max_length=20),
        ),
        Widen(
            model_name="explanation",
            name="unit",
            field=models.TextField(blank=True),
        ),
        Widen(
            model_name="recurringitem",
            name="period",
            field=models.CharField(
                choices=[
                    ("weekly", "Weekly"),
                    ("monthly", "Monthly"),
                    ("half_yearly", "Half-yearly"),
                    ("yearly", "Yearly"),
                ],
                max_length=20,
                verbose_name="charged",
            ),
        ),
        migrations.AlterField(
            model_name="terms",
            name="interest_margin",
            field=models.DecimalField(
                blank=True,
                decimal_places=2,
                help_text="Leave it empty to follow the tariff.",
                max_digits=5,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(0),
                    django.core.validators.MaxValueValidator(Decimal("999.99")),
                ],
                verbose_name="interest, in percent over base rate",
            ),
        ),
        migrations.CreateModel(
            name="StepFailure",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "step",
                    models.CharField(
                        choices=[("pricing", "Pricing"), ("scheduling", "Scheduling"), ("reminding", "Reminding")],
                        max_length=20,
                    ),
                ),
                ("subject", models.TextField()),
                ("cause", models.TextField()),
                ("at", models.DateTimeField()),
                (
                    "wholesaler",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.wholesaler"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
    ]
