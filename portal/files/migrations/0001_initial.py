import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import portal.files.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0002_audit_is_append_only"),
        ("jobs", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Upload",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("kind", models.SlugField(db_index=False)),
                ("name", models.CharField(max_length=200, verbose_name="file")),
                ("file", models.FileField(upload_to=portal.files.models.stored_name)),
                ("uploaded_at", models.DateTimeField(verbose_name="uploaded")),
                (
                    "stage",
                    models.CharField(
                        choices=[
                            ("checking", "Being checked"),
                            ("checked", "Checked, not imported"),
                            ("saving", "Being imported"),
                            ("saved", "Imported"),
                            ("failed", "Did not finish"),
                        ],
                        default="checking",
                        max_length=10,
                    ),
                ),
                ("row_count", models.PositiveIntegerField(default=0, verbose_name="rows")),
                ("good_count", models.PositiveIntegerField(default=0, help_text="Rows that are sound and new.")),
                (
                    "unchanged_count",
                    models.PositiveIntegerField(default=0, help_text="Rows that have been imported before."),
                ),
                ("error_count", models.PositiveIntegerField(default=0, verbose_name="errors")),
                ("warning_count", models.PositiveIntegerField(default=0)),
                ("saved_count", models.PositiveIntegerField(default=0, verbose_name="imported")),
                (
                    "total_pence",
                    models.BigIntegerField(
                        blank=True, help_text="The good rows' prices, where they have any.", null=True
                    ),
                ),
                (
                    "report",
                    models.JSONField(blank=True, default=dict, help_text="The first rows, errors and warnings."),
                ),
                (
                    "problems",
                    models.FileField(
                        blank=True,
                        help_text="Every error and warning, as CSV.",
                        upload_to=portal.files.models.stored_name,
                    ),
                ),
                (
                    "job",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="jobs.job",
                    ),
                ),
                (
                    "retailer",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.retailer",
                    ),
                ),
                (
                    "uploaded_by",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "wholesaler",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.wholesaler",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
    ]
