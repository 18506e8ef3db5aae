import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import portal.core.decimals


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0002_audit_is_append_only"),
        ("jobs", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Repricing",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("first", models.DateField()),
                ("last", models.DateField()),
                (
                    "digest",
                    models.CharField(help_text="Of the year's content when the work was repriced.", max_length=64),
                ),
                ("requested_at", models.DateTimeField()),
                ("finished_at", models.DateTimeField(blank=True, null=True)),
                ("for_finance", models.BooleanField(default=False)),
                (
                    "decision",
                    models.CharField(
                        blank=True,
                        choices=[("rebill", "Rebill the differences"), ("leave", "Leave the charges as they are")],
                        max_length=10,
                    ),
                ),
                ("decision_reason", models.TextField(blank=True)),
                ("decided_at", models.DateTimeField(blank=True, null=True)),
                (
                    "decided_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "job",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="jobs.job",
                    ),
                ),
                (
                    "rebill_job",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="jobs.job",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="RepricedItem",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("source", models.CharField(max_length=30)),
                ("key", models.CharField(max_length=100)),
                ("label", models.TextField()),
                ("url", models.CharField(blank=True, max_length=300)),
                ("service", models.CharField(max_length=60)),
                ("day", models.DateField(verbose_name="date")),
                ("old_pence", models.BigIntegerField()),
                ("new_pence", models.BigIntegerField(blank=True, null=True)),
                ("message", models.TextField(blank=True)),
                ("rebilled", models.BooleanField(default=False)),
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
                    "repricing",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="items", to="tariffs.repricing"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="RepricingTotal",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("service", models.CharField(max_length=60)),
                ("priced", models.PositiveIntegerField(default=0)),
                ("altered", models.PositiveIntegerField(default=0)),
                ("unpriced", models.PositiveIntegerField(default=0)),
                ("old_pence", models.BigIntegerField(default=0)),
                ("new_pence", models.BigIntegerField(default=0)),
                (
                    "repricing",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="totals", to="tariffs.repricing"
                    ),
                ),
                (
                    "retailer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.retailer"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="TariffYear",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.SlugField(help_text="The same in every year of a tariff.")),
                ("year", models.CharField(help_text="Such as 2030-31.", max_length=7)),
                ("version", models.PositiveSmallIntegerField(default=1)),
                ("title", models.CharField(max_length=250)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("wholesale", "Wholesale charges"),
                            ("new-appointee", "Charges to new appointees"),
                            ("retail", "Retail scheme"),
                        ],
                        default="wholesale",
                        max_length=20,
                    ),
                ),
                ("starts", models.DateField()),
                ("ends", models.DateField()),
                ("effective_from", models.DateField(help_text="The first day that this version prices.")),
                (
                    "illustrative",
                    models.BooleanField(default=False, help_text="A copy for a demonstration, not published prices."),
                ),
                ("correction_reason", models.TextField(blank=True)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("awaiting_approval", "Awaiting approval"),
                            ("published", "Published"),
                            ("discarded", "Discarded"),
                        ],
                        default="draft",
                        max_length=20,
                    ),
                ),
                ("digest", models.CharField(blank=True, help_text="Of the whole content.", max_length=64)),
                (
                    "file_digest",
                    models.CharField(blank=True, help_text="Of the file that it was loaded from.", max_length=64),
                ),
                ("created_at", models.DateTimeField()),
                ("published_at", models.DateTimeField(blank=True, null=True)),
                (
                    "based_on",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="copies",
                        to="tariffs.tariffyear",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "published_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "submitted_by",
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
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="tariff_years",
                        to="accounts.wholesaler",
                    ),
                ),
            ],
            options={
                "ordering": ["-starts", "code", "-version"],
            },
        ),
        migrations.CreateModel(
            name="TariffTerms",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("details", models.JSONField(blank=True, default=dict)),
                (
                    "tariff_year",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="terms", to="tariffs.tariffyear"
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "tariff terms",
            },
        ),
        migrations.CreateModel(
            name="TariffChange",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("at", models.DateTimeField()),
                ("summary", models.TextField()),
                ("differences", models.JSONField(blank=True, default=list)),
                (
                    "actor",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "tariff_year",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="changes", to="tariffs.tariffyear"
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Table",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField()),
                ("details", models.JSONField(blank=True, default=dict)),
                ("name", models.CharField(max_length=60)),
                ("description", models.TextField(blank=True)),
                ("clause", models.CharField(blank=True, max_length=100)),
                (
                    "tariff_year",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="%(class)ss", to="tariffs.tariffyear"
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Service",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField()),
                ("details", models.JSONField(blank=True, default=dict)),
                ("code", models.CharField(max_length=60)),
                ("name", models.CharField(max_length=250)),
                ("kind", models.CharField(max_length=20)),
                ("process", models.CharField(blank=True, max_length=100)),
                ("description", models.TextField(blank=True)),
                ("clause", models.CharField(blank=True, max_length=100)),
                ("wholesaler_only", models.BooleanField(default=False)),
                (
                    "tariff_year",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="%(class)ss", to="tariffs.tariffyear"
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="RuleGroup",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField()),
                ("details", models.JSONField(blank=True, default=dict)),
                ("name", models.CharField(max_length=60)),
                ("description", models.TextField(blank=True)),
                (
                    "tariff_year",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="%(class)ss", to="tariffs.tariffyear"
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Rule",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField()),
                ("details", models.JSONField(blank=True, default=dict)),
                ("action", models.CharField(max_length=20)),
                ("target", models.CharField(blank=True, max_length=100)),
                ("when", models.JSONField(blank=True, default=list)),
                ("unless", models.JSONField(blank=True, default=list)),
                ("quantity", models.TextField(blank=True)),
                ("reason", models.TextField(blank=True)),
                ("clause", models.CharField(blank=True, max_length=100)),
                (
                    "rule_group",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rules",
                        to="tariffs.rulegroup",
                    ),
                ),
                (
                    "service",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rules",
                        to="tariffs.service",
                    ),
                ),
                (
                    "tariff_year",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="%(class)ss", to="tariffs.tariffyear"
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="repricing",
            name="tariff_year",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="repricings", to="tariffs.tariffyear"
            ),
        ),
        migrations.CreateModel(
            name="Rate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField()),
                ("details", models.JSONField(blank=True, default=dict)),
                ("ref", models.CharField(max_length=60, verbose_name="reference")),
                ("description", models.CharField(max_length=250)),
                ("amount", portal.core.decimals.ExactField(blank=True, null=True)),
                ("status", models.CharField(max_length=20)),
                ("unit", models.CharField(blank=True, max_length=100)),
                ("vat", models.CharField(max_length=20, verbose_name="VAT treatment")),
                ("clause", models.CharField(blank=True, max_length=100)),
                ("group", models.CharField(blank=True, max_length=100)),
                ("recurrence", models.CharField(max_length=20)),
                ("deposit", models.BooleanField(default=False)),
                ("parameter", models.BooleanField(default=False)),
                ("note", models.TextField(blank=True)),
                (
                    "tariff_year",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="%(class)ss", to="tariffs.tariffyear"
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Example",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField()),
                ("details", models.JSONField(blank=True, default=dict)),
                ("name", models.CharField(max_length=250)),
                ("service", models.CharField(max_length=60)),
                ("facts", models.JSONField(blank=True, default=dict)),
                ("status", models.CharField(max_length=20)),
                ("net", portal.core.decimals.ExactField(blank=True, null=True)),
                ("clause", models.CharField(blank=True, max_length=100)),
                (
                    "tariff_year",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="%(class)ss", to="tariffs.tariffyear"
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
                "abstract": False,
            },
        ),
        migrations.AddConstraint(
            model_name="tariffyear",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "discarded"), _negated=True),
                fields=("code", "year", "version"),
                name="tariff_version_once",
            ),
        ),
        migrations.AddConstraint(
            model_name="tariffyear",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("effective_from__gte", models.F("starts")), ("effective_from__lte", models.F("ends"))
                ),
                name="tariff_takes_effect_in_its_year",
            ),
        ),
        migrations.AddConstraint(
            model_name="rule",
            constraint=models.CheckConstraint(
                condition=models.Q(("service", None), ("rule_group", None), _connector="XOR"), name="rule_has_one_owner"
            ),
        ),
        migrations.AddConstraint(
            model_name="repricing",
            constraint=models.UniqueConstraint(
                condition=models.Q(("for_finance", True)), fields=("tariff_year",), name="correction_is_decided_once"
            ),
        ),
    ]
