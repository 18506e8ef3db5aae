import datetime

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0002_audit_is_append_only"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Meter",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("serial", models.CharField(max_length=40)),
                ("maker", models.CharField(blank=True, max_length=60)),
                ("size_mm", models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="size (mm)")),
                (
                    "former_sizes",
                    models.JSONField(blank=True, default=dict, help_text="The size on record before each date."),
                ),
                (
                    "digits",
                    models.PositiveSmallIntegerField(blank=True, help_text="How many the register shows.", null=True),
                ),
                (
                    "service",
                    models.CharField(
                        blank=True,
                        help_text="Blank for every metered service that has no meter of its own.",
                        max_length=60,
                    ),
                ),
                (
                    "yearly_estimate_m3",
                    models.PositiveIntegerField(blank=True, null=True, verbose_name="yearly volume estimate (m³)"),
                ),
                ("fitted_on", models.DateField()),
                ("removed_on", models.DateField(blank=True, null=True)),
            ],
        ),
        migrations.CreateModel(
            name="Premises",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200)),
                ("address", models.CharField(max_length=300)),
                ("postcode", models.CharField(db_index=True, max_length=10)),
                (
                    "is_protected",
                    models.BooleanField(
                        default=False,
                        help_text="Homes, hospitals, schools and the others in Schedule 4A cannot be disconnected for non-payment.",
                        verbose_name="protected",
                    ),
                ),
                (
                    "wholesaler",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.wholesaler"
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "premises",
            },
        ),
        migrations.CreateModel(
            name="Read",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("day", models.DateField(verbose_name="date")),
                ("value", models.DecimalField(decimal_places=3, max_digits=13, verbose_name="read")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("accepted", "Accepted"),
                            ("held", "Held for review"),
                            ("rejected", "Rejected"),
                            ("replaced", "Replaced"),
                        ],
                        default="accepted",
                        max_length=10,
                    ),
                ),
                ("doubt", models.CharField(blank=True, help_text="Why it was held.", max_length=250)),
                ("recorded_at", models.DateTimeField()),
                (
                    "meter",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="reads", to="supply.meter"
                    ),
                ),
                (
                    "recorded_by",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Run",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("month", models.DateField()),
                ("started_at", models.DateTimeField(verbose_name="started")),
                (
                    "started_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "wholesaler",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.wholesaler"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="SettlementFigure",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("month", models.DateField()),
                ("spid", models.CharField(max_length=13, verbose_name="SPID")),
                ("amount_pence", models.BigIntegerField()),
                (
                    "wholesaler",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.wholesaler",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="SupplyPoint",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("spid", models.CharField(max_length=13, unique=True, verbose_name="SPID")),
                (
                    "premises",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="supply_points", to="supply.premises"
                    ),
                ),
                (
                    "wholesaler",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="supply_points",
                        to="accounts.wholesaler",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Period",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("starts", models.DateField()),
                ("until", models.DateField(default=datetime.date(9999, 12, 31), help_text="The day after its last.")),
                ("is_vacant", models.BooleanField(default=False, verbose_name="vacant")),
                (
                    "connection",
                    models.CharField(
                        choices=[
                            ("connected", "Connected"),
                            ("disconnected", "Temporarily disconnected"),
                            ("removed", "Permanently disconnected"),
                        ],
                        default="connected",
                        max_length=12,
                    ),
                ),
                ("services", models.JSONField(help_text="Each service taken, with the facts that price it.")),
                ("reason", models.CharField(blank=True, help_text="Why it began.", max_length=200)),
                (
                    "retailer",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.retailer",
                    ),
                ),
                (
                    "supply_point",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="periods",
                        to="supply.supplypoint",
                    ),
                ),
            ],
            options={
                "ordering": ["starts"],
            },
        ),
        migrations.AddField(
            model_name="meter",
            name="supply_point",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="meters", to="supply.supplypoint"
            ),
        ),
        migrations.CreateModel(
            name="BandFinding",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "period_id",
                    models.BigIntegerField(help_text="Of the period reviewed. Any change of history replaces it."),
                ),
                ("reviewed_on", models.DateField()),
                ("service", models.CharField(max_length=60)),
                ("band_label", models.CharField(max_length=250)),
                ("due_band", models.CharField(max_length=60)),
                ("due_band_label", models.CharField(max_length=250)),
                ("is_satellite", models.BooleanField()),
                ("yearly_m3", models.BigIntegerField(help_text="Across the premises.")),
                ("supply_points", models.PositiveIntegerField(help_text="How many at the premises take the service.")),
                ("days_known", models.PositiveSmallIntegerField(help_text="Under a year, the use has been scaled up.")),
                (
                    "change_pence",
                    models.BigIntegerField(help_text="In a year's bill. Empty if the band has no price.", null=True),
                ),
                (
                    "retailer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.retailer"
                    ),
                ),
                (
                    "wholesaler",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.wholesaler"
                    ),
                ),
                (
                    "supply_point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="band_findings",
                        to="supply.supplypoint",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Tranche",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("month", models.DateField()),
                ("first_id", models.BigIntegerField()),
                ("last_id", models.BigIntegerField()),
                (
                    "postings",
                    models.PositiveIntegerField(default=0, help_text="How many times it has added to the ledger."),
                ),
                ("line_count", models.PositiveIntegerField(default=0)),
                ("net_pence", models.BigIntegerField(default=0)),
                (
                    "wholesaler",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.wholesaler",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Hold",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("reason", models.TextField()),
                (
                    "supply_point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="holds", to="supply.supplypoint"
                    ),
                ),
                (
                    "tranche",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="holds",
                        to="supply.tranche",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Chunk",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("done_at", models.DateTimeField(blank=True, null=True)),
                ("supply_points", models.PositiveIntegerField(default=0)),
                ("lines", models.PositiveIntegerField(default=0)),
                ("net_pence", models.BigIntegerField(default=0)),
                ("held", models.PositiveIntegerField(default=0)),
                (
                    "run",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="chunks",
                        to="supply.run",
                    ),
                ),
                (
                    "tranche",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="chunks", to="supply.tranche"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Usage",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("service", models.CharField(blank=True, max_length=60)),
                ("size_mm", models.PositiveSmallIntegerField(null=True)),
                ("starts", models.DateField()),
                ("until", models.DateField(help_text="The day after its last.")),
                (
                    "litres",
                    models.BigIntegerField(help_text="Empty where there is nothing to estimate from.", null=True),
                ),
                ("days", models.PositiveIntegerField()),
                ("is_estimate", models.BooleanField()),
                (
                    "meter",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="usage",
                        to="supply.meter",
                    ),
                ),
                (
                    "supply_point",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="supply.supplypoint",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="VolumeAdjustment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("service", models.CharField(blank=True, help_text="Blank for every metered service.", max_length=60)),
                ("first_day", models.DateField()),
                ("last_day", models.DateField()),
                ("litres", models.BigIntegerField(help_text="Negative for an allowance.")),
                ("reason", models.CharField(max_length=200)),
                ("reference", models.CharField(blank=True, help_text="Of the request that granted it.", max_length=60)),
                (
                    "supply_point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="adjustments", to="supply.supplypoint"
                    ),
                ),
            ],
        ),
        migrations.AddConstraint(
            model_name="premises",
            constraint=models.UniqueConstraint(
                fields=("postcode", "name", "address", "wholesaler"), name="premises_once"
            ),
        ),
        migrations.AddIndex(
            model_name="read",
            index=models.Index(condition=models.Q(("status", "held")), fields=["day"], name="read_held"),
        ),
        migrations.AddConstraint(
            model_name="read",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "accepted")), fields=("meter", "day"), name="one_read_a_day"
            ),
        ),
        migrations.AddConstraint(
            model_name="read",
            constraint=models.CheckConstraint(condition=models.Q(("value__gte", 0)), name="read_is_not_negative"),
        ),
        migrations.AddConstraint(
            model_name="settlementfigure",
            constraint=models.UniqueConstraint(fields=("wholesaler", "month", "spid"), name="settled_once"),
        ),
        migrations.AddIndex(
            model_name="supplypoint",
            index=models.Index(fields=["wholesaler", "id"], name="supply_point_by_wholesaler"),
        ),
        migrations.AddIndex(
            model_name="period",
            index=models.Index(fields=["retailer", "supply_point"], name="period_by_retailer"),
        ),
        migrations.AddConstraint(
            model_name="period",
            constraint=models.UniqueConstraint(fields=("supply_point", "until"), name="period_ends_once"),
        ),
        migrations.AddConstraint(
            model_name="period",
            constraint=models.CheckConstraint(
                condition=models.Q(("starts__lt", models.F("until"))), name="period_has_days"
            ),
        ),
        migrations.AddConstraint(
            model_name="meter",
            constraint=models.UniqueConstraint(
                condition=models.Q(("removed_on", None)), fields=("supply_point", "serial"), name="meter_fitted_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="meter",
            constraint=models.CheckConstraint(
                condition=models.Q(("removed_on__gte", models.F("fitted_on"))), name="meter_removed_after_fitting"
            ),
        ),
        migrations.AddConstraint(
            model_name="tranche",
            constraint=models.UniqueConstraint(fields=("wholesaler", "month", "first_id"), name="tranche_once"),
        ),
        migrations.AddConstraint(
            model_name="hold",
            constraint=models.UniqueConstraint(fields=("tranche", "supply_point"), name="held_once"),
        ),
        migrations.AddConstraint(
            model_name="chunk",
            constraint=models.UniqueConstraint(fields=("run", "tranche"), name="chunk_once"),
        ),
        migrations.AddConstraint(
            model_name="usage",
            constraint=models.UniqueConstraint(fields=("supply_point", "until", "meter"), name="usage_ends_once"),
        ),
        migrations.AddConstraint(
            model_name="volumeadjustment",
            constraint=models.CheckConstraint(
                condition=models.Q(("first_day__lte", models.F("last_day"))), name="adjustment_has_days"
            ),
        ),
        migrations.AddConstraint(
            model_name="volumeadjustment",
            constraint=models.UniqueConstraint(
                condition=models.Q(("reference", ""), _negated=True),
                fields=("supply_point", "reference"),
                name="one_adjustment_a_request",
            ),
        ),
    ]
