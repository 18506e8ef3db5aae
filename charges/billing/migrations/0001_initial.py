from decimal import Decimal

import django.core.validators
import django.db.models.deletion
import django.db.models.expressions
from django.conf import settings
from django.db import migrations, models

import portal.core.decimals


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0002_audit_is_append_only"),
        ("tariffs", "0002_published_years_are_frozen"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Invoice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "type",
                    models.CharField(choices=[("invoice", "Invoice"), ("credit-note", "Credit note")], max_length=12),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[("primary", "Primary"), ("non-primary", "Non-primary")],
                        max_length=12,
                        verbose_name="charges",
                    ),
                ),
                ("sequence", models.PositiveBigIntegerField()),
                ("number", models.CharField(max_length=60)),
                ("month", models.DateField()),
                ("tax_point", models.DateField(verbose_name="time of supply")),
                ("issued_on", models.DateField(verbose_name="issued")),
                ("issued_at", models.DateTimeField()),
                ("due_on", models.DateField(null=True, verbose_name="due")),
                (
                    "seller",
                    models.JSONField(help_text="The wholesaler's details and bank account on the day of issue."),
                ),
                ("buyer", models.JSONField(help_text="The retailer's details on the day of issue.")),
                ("net_pence", models.BigIntegerField(verbose_name="net")),
                ("vat_pence", models.BigIntegerField(verbose_name="VAT")),
                ("gross_pence", models.BigIntegerField(verbose_name="total")),
                (
                    "refers_to",
                    models.JSONField(
                        default=list, help_text="The numbers of the invoices that a credit note corrects."
                    ),
                ),
                ("reason", models.TextField(blank=True)),
                ("is_specimen", models.BooleanField(default=False)),
                (
                    "credits",
                    models.ForeignKey(
                        help_text="The invoice whose lines it credits.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="credit_notes",
                        to="billing.invoice",
                    ),
                ),
                (
                    "issued_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "retailer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="invoices", to="accounts.retailer"
                    ),
                ),
                (
                    "wholesaler",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="invoices", to="accounts.wholesaler"
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Terms",
            fields=[
                (
                    "wholesaler",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="accounts.wholesaler",
                    ),
                ),
                ("bank_account_name", models.CharField(blank=True, max_length=140)),
                ("sort_code", models.CharField(blank=True, max_length=8)),
                ("account_number", models.CharField(blank=True, max_length=8)),
                (
                    "invoice_day",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        default=7,
                        help_text="Last month's invoices go out by themselves on this day. Leave it empty to approve each month.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(28),
                        ],
                        verbose_name="day of the month to issue invoices",
                    ),
                ),
                (
                    "days_after_month",
                    models.PositiveSmallIntegerField(
                        default=30,
                        validators=[django.core.validators.MaxValueValidator(365)],
                        verbose_name="days to pay after the month's end",
                    ),
                ),
                (
                    "days_after_receipt",
                    models.PositiveSmallIntegerField(
                        default=15,
                        help_text="The later of the two applies.",
                        validators=[django.core.validators.MaxValueValidator(365)],
                        verbose_name="days to pay after receipt",
                    ),
                ),
                (
                    "reminder_days",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        default=7,
                        help_text="Leave it empty to send reminders only by hand.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(365),
                        ],
                        verbose_name="days between reminders",
                    ),
                ),
                (
                    "interest_margin",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("4"),
                        max_digits=5,
                        validators=[django.core.validators.MinValueValidator(0)],
                        verbose_name="interest, in percent over base rate",
                    ),
                ),
                (
                    "credit_support_days",
                    models.PositiveSmallIntegerField(
                        default=50,
                        validators=[django.core.validators.MaxValueValidator(365)],
                        verbose_name="days' charges to hold as credit support",
                    ),
                ),
                ("debtors_code", models.CharField(default="1100", max_length=30, verbose_name="trade debtors")),
                ("bank_code", models.CharField(default="1200", max_length=30, verbose_name="bank")),
                ("vat_code", models.CharField(default="2200", max_length=30, verbose_name="VAT on sales")),
                ("deposits_code", models.CharField(default="2300", max_length=30, verbose_name="deposits held")),
                ("suspense_code", models.CharField(default="2900", max_length=30, verbose_name="unmatched receipts")),
                ("primary_code", models.CharField(default="4000", max_length=30, verbose_name="primary revenue")),
                (
                    "non_primary_code",
                    models.CharField(default="4100", max_length=30, verbose_name="non-primary revenue"),
                ),
                ("interest_code", models.CharField(default="4900", max_length=30, verbose_name="interest received")),
            ],
            options={
                "verbose_name_plural": "terms",
            },
        ),
        migrations.CreateModel(
            name="Account",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("credit_support_pence", models.PositiveBigIntegerField(default=0, verbose_name="credit support")),
                (
                    "credit_support_note",
                    models.CharField(blank=True, max_length=200, verbose_name="form of credit support"),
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
            ],
        ),
        migrations.CreateModel(
            name="BaseRate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("starts_on", models.DateField(verbose_name="from")),
                ("percent", models.DecimalField(decimal_places=2, max_digits=5, verbose_name="base rate, in percent")),
                (
                    "wholesaler",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.wholesaler"
                    ),
                ),
            ],
            options={
                "ordering": ["-starts_on"],
            },
        ),
        migrations.CreateModel(
            name="ChargeBatch",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(choices=[("primary", "Primary"), ("non-primary", "Non-primary")], max_length=12),
                ),
                ("source", models.CharField(help_text="The charge source that posted it.", max_length=30)),
                (
                    "key",
                    models.CharField(
                        help_text="Unique within the source, so that a repeat posts nothing.", max_length=200
                    ),
                ),
                (
                    "subject",
                    models.CharField(
                        help_text="What the source charged for, in the source's own terms.", max_length=100
                    ),
                ),
                ("reference", models.CharField(blank=True, max_length=100)),
                ("their_reference", models.CharField(blank=True, max_length=200, verbose_name="retailer's reference")),
                ("description", models.TextField()),
                (
                    "month",
                    models.DateField(help_text="The month of supply. No earlier month's invoice takes the batch."),
                ),
                (
                    "vat_percent",
                    portal.core.decimals.ExactField(help_text="The standard rate of VAT on this supply."),
                ),
                ("standard_pence", models.BigIntegerField(default=0)),
                ("zero_pence", models.BigIntegerField(default=0)),
                ("outside_scope_pence", models.BigIntegerField(default=0)),
                ("line_count", models.PositiveIntegerField()),
                ("posted_at", models.DateTimeField()),
                (
                    "posted_by",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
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
                    "reverses",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reversal",
                        to="billing.chargebatch",
                    ),
                ),
                (
                    "wholesaler",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.wholesaler",
                    ),
                ),
                (
                    "invoice",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="batches",
                        to="billing.invoice",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "charge batches",
            },
        ),
        migrations.CreateModel(
            name="Charge",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("amount_pence", models.BigIntegerField()),
                ("starts_on", models.DateField()),
                ("ends_on", models.DateField()),
                ("days", models.SmallIntegerField(help_text="For a yearly price, the days charged.", null=True)),
                ("days_in_year", models.SmallIntegerField(null=True)),
                ("spid", models.CharField(blank=True, max_length=13, verbose_name="SPID")),
                ("quantity", portal.core.decimals.ExactField()),
                (
                    "batch",
                    models.ForeignKey(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="charges",
                        to="billing.chargebatch",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Dispute",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("net_pence", models.PositiveBigIntegerField(verbose_name="net")),
                ("gross_pence", models.PositiveBigIntegerField(verbose_name="with VAT")),
                ("query", models.TextField()),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("upheld", "Upheld"),
                            ("declined", "Declined"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="open",
                        max_length=10,
                    ),
                ),
                ("raised_at", models.DateTimeField(verbose_name="raised")),
                ("answer", models.TextField(blank=True)),
                ("decided_at", models.DateTimeField(null=True)),
                (
                    "charge",
                    models.ForeignKey(
                        db_constraint=False,
                        help_text="Within a summarised line, the one charge that is queried.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="billing.charge",
                    ),
                ),
                (
                    "decided_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "raised_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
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
                    "credit_note",
                    models.OneToOneField(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="billing.invoice"
                    ),
                ),
                (
                    "invoice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="disputes", to="billing.invoice"
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Explanation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("digest", models.CharField(max_length=64, unique=True)),
                ("service", models.CharField(max_length=60)),
                ("ref", models.CharField(blank=True, max_length=60)),
                ("description", models.TextField()),
                ("unit", models.CharField(blank=True, max_length=100)),
                ("unit_price", portal.core.decimals.ExactField()),
                (
                    "vat",
                    models.CharField(
                        choices=[
                            ("standard", "Standard-rated"),
                            ("zero", "Zero-rated"),
                            ("outside_scope", "Outside VAT"),
                        ],
                        max_length=15,
                    ),
                ),
                ("clause", models.TextField(blank=True)),
                ("reason", models.TextField(blank=True)),
                ("rule", models.TextField(blank=True)),
                ("waived", models.BooleanField(default=False)),
                ("recurrence", models.CharField(default="once", max_length=10)),
                ("deposit", models.BooleanField(default=False)),
                (
                    "tariff_year",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.tariffyear",
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="charge",
            name="explanation",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="billing.explanation",
            ),
        ),
        migrations.CreateModel(
            name="InvoicePdf",
            fields=[
                (
                    "invoice",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="pdf",
                        serialize=False,
                        to="billing.invoice",
                    ),
                ),
                ("file", models.FileField(max_length=200, upload_to="invoices")),
            ],
        ),
        migrations.CreateModel(
            name="CreditRequest",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.CharField(help_text="Makes a second click harmless.", max_length=100)),
                (
                    "amounts",
                    models.JSONField(
                        default=dict, help_text="The net pence to credit, by the id of the invoice's line."
                    ),
                ),
                ("gross_pence", models.BigIntegerField(verbose_name="with VAT")),
                ("reason", models.TextField()),
                ("replacement", models.JSONField(default=dict, help_text="For a rebill, the charges to post instead.")),
                (
                    "state",
                    models.CharField(
                        choices=[("pending", "Awaiting approval"), ("given", "Given"), ("rejected", "Rejected")],
                        default="pending",
                        max_length=10,
                    ),
                ),
                ("requested_at", models.DateTimeField(verbose_name="asked")),
                ("decided_at", models.DateTimeField(null=True)),
                ("rejection", models.TextField(blank=True)),
                (
                    "approved_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "rebills",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.chargebatch",
                    ),
                ),
                (
                    "requested_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="asked by",
                    ),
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
                    "dispute",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="credit_requests",
                        to="billing.dispute",
                    ),
                ),
                (
                    "credit_note",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="request",
                        to="billing.invoice",
                    ),
                ),
                (
                    "invoice",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="credit_requests",
                        to="billing.invoice",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="InvoiceLine",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "vat",
                    models.CharField(
                        choices=[
                            ("standard", "Standard-rated"),
                            ("zero", "Zero-rated"),
                            ("outside_scope", "Outside VAT"),
                        ],
                        max_length=15,
                    ),
                ),
                ("vat_percent", portal.core.decimals.ExactField()),
                ("net_pence", models.BigIntegerField(verbose_name="net")),
                ("position", models.PositiveIntegerField()),
                ("charge_count", models.PositiveIntegerField(default=1)),
                ("reference", models.CharField(blank=True, max_length=100)),
                ("their_reference", models.CharField(blank=True, max_length=200, verbose_name="retailer's reference")),
                ("spid", models.CharField(blank=True, max_length=13, verbose_name="SPID")),
                ("month", models.DateField()),
                ("starts_on", models.DateField()),
                ("ends_on", models.DateField()),
                ("quantity", portal.core.decimals.ExactField(help_text="For a yearly price, in years.")),
                ("unit_price", portal.core.decimals.ExactField()),
                (
                    "charge",
                    models.OneToOneField(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="invoice_line",
                        to="billing.charge",
                    ),
                ),
                (
                    "credits",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="credit_lines",
                        to="billing.invoiceline",
                    ),
                ),
                (
                    "explanation",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.explanation",
                    ),
                ),
                (
                    "invoice",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="lines",
                        to="billing.invoice",
                    ),
                ),
            ],
            options={
                "ordering": ["invoice_id", "position"],
            },
        ),
        migrations.AddField(
            model_name="dispute",
            name="line",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="disputes", to="billing.invoiceline"
            ),
        ),
        migrations.CreateModel(
            name="IssueFailure",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(choices=[("primary", "Primary"), ("non-primary", "Non-primary")], max_length=12),
                ),
                ("month", models.DateField()),
                ("cause", models.TextField()),
                ("at", models.DateTimeField()),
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
            ],
        ),
        migrations.CreateModel(
            name="NumberSeries",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "type",
                    models.CharField(choices=[("invoice", "Invoice"), ("credit-note", "Credit note")], max_length=12),
                ),
                ("prefix", models.CharField(blank=True, max_length=40)),
                ("digits", models.PositiveSmallIntegerField(default=6)),
                ("first_number", models.PositiveBigIntegerField(default=1)),
                ("next_number", models.PositiveBigIntegerField(default=1)),
                ("is_current", models.BooleanField(default=True)),
                (
                    "wholesaler",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.wholesaler"
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "number series",
            },
        ),
        migrations.AddField(
            model_name="invoice",
            name="series",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="invoices",
                to="billing.numberseries",
            ),
        ),
        migrations.CreateModel(
            name="Payment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "matched_on",
                    models.DateField(help_text="When a payment that had waited was given its retailer.", null=True),
                ),
                (
                    "key",
                    models.CharField(
                        help_text="Makes the same bank line, or the same click, harmless.", max_length=100
                    ),
                ),
                ("received_on", models.DateField(verbose_name="date")),
                ("amount_pence", models.BigIntegerField(verbose_name="amount")),
                ("reference", models.CharField(blank=True, max_length=500)),
                ("payer", models.CharField(blank=True, max_length=200)),
                ("recorded_at", models.DateTimeField()),
                (
                    "recorded_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "retailer",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.retailer"
                    ),
                ),
                (
                    "reverses",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reversal",
                        to="billing.payment",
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
                "ordering": ["-received_on", "-id"],
            },
        ),
        migrations.CreateModel(
            name="Allocation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("amount_pence", models.BigIntegerField()),
                (
                    "effective_on",
                    models.DateField(help_text="The day the money or credit arrived, which is when interest stops."),
                ),
                (
                    "credit_note",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="applications",
                        to="billing.invoice",
                    ),
                ),
                (
                    "invoice",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="settlements",
                        to="billing.invoice",
                    ),
                ),
                (
                    "payment",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="allocations",
                        to="billing.payment",
                    ),
                ),
                (
                    "refund",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="billing.payment"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="RecurringItem",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.CharField(help_text="Makes a second click harmless.", max_length=100)),
                ("spid", models.CharField(blank=True, max_length=13, verbose_name="SPID")),
                ("their_reference", models.CharField(blank=True, max_length=200, verbose_name="retailer's reference")),
                ("ref", models.CharField(max_length=60, verbose_name="rate")),
                ("description", models.TextField()),
                (
                    "period",
                    models.CharField(
                        choices=[("weekly", "Weekly"), ("monthly", "Monthly"), ("yearly", "Yearly")],
                        max_length=10,
                        verbose_name="charged",
                    ),
                ),
                ("quantity", portal.core.decimals.ExactField()),
                ("starts_on", models.DateField(verbose_name="from")),
                ("ends_on", models.DateField(null=True, verbose_name="to")),
                ("periods_charged", models.PositiveIntegerField(default=0)),
                ("held_because", models.TextField(blank=True)),
                (
                    "deposit",
                    models.OneToOneField(
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="held_for",
                        to="billing.charge",
                    ),
                ),
                (
                    "opened_by",
                    models.ForeignKey(
                        help_text="The work order's charges, which covered the first period.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.chargebatch",
                    ),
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
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Reminder",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("sent_on", models.DateField()),
                ("overdue_pence", models.BigIntegerField()),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="reminders", to="billing.account"
                    ),
                ),
                (
                    "sent_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-sent_on"],
            },
        ),
        migrations.CreateModel(
            name="VatTotal",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "vat",
                    models.CharField(
                        choices=[
                            ("standard", "Standard-rated"),
                            ("zero", "Zero-rated"),
                            ("outside_scope", "Outside VAT"),
                        ],
                        max_length=15,
                    ),
                ),
                ("vat_percent", portal.core.decimals.ExactField()),
                ("net_pence", models.BigIntegerField(verbose_name="net")),
                ("vat_pence", models.BigIntegerField(verbose_name="VAT")),
                (
                    "invoice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="vat_totals", to="billing.invoice"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.AddConstraint(
            model_name="account",
            constraint=models.UniqueConstraint(fields=("wholesaler", "retailer"), name="one_account_a_pair"),
        ),
        migrations.AddConstraint(
            model_name="baserate",
            constraint=models.UniqueConstraint(fields=("wholesaler", "starts_on"), name="one_base_rate_a_day"),
        ),
        migrations.AddIndex(
            model_name="charge",
            index=models.Index(fields=["spid", "starts_on"], name="charge_by_supply_point"),
        ),
        migrations.AddConstraint(
            model_name="creditrequest",
            constraint=models.UniqueConstraint(fields=("wholesaler", "key"), name="credit_is_requested_once"),
        ),
        migrations.AddConstraint(
            model_name="creditrequest",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("approved_by", None),
                    models.Q(("approved_by", models.F("requested_by")), _negated=True),
                    _connector="OR",
                ),
                name="credit_approver_is_a_second_person",
            ),
        ),
        migrations.AddIndex(
            model_name="chargebatch",
            index=models.Index(fields=["source", "subject"], name="batch_by_subject"),
        ),
        migrations.AddIndex(
            model_name="chargebatch",
            index=models.Index(
                condition=models.Q(("invoice", None), ("line_count__gt", 0)),
                fields=["wholesaler", "retailer", "month"],
                name="batch_unbilled",
            ),
        ),
        migrations.AddConstraint(
            model_name="chargebatch",
            constraint=models.UniqueConstraint(fields=("source", "key"), name="batch_is_posted_once"),
        ),
        migrations.AddConstraint(
            model_name="invoiceline",
            constraint=models.UniqueConstraint(fields=("invoice", "position"), name="line_position_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="issuefailure",
            constraint=models.UniqueConstraint(fields=("wholesaler", "retailer", "kind"), name="one_failure_a_draft"),
        ),
        migrations.AddConstraint(
            model_name="numberseries",
            constraint=models.UniqueConstraint(
                condition=models.Q(("is_current", True)), fields=("wholesaler", "type"), name="one_current_series"
            ),
        ),
        migrations.AddConstraint(
            model_name="invoice",
            constraint=models.UniqueConstraint(fields=("wholesaler", "number"), name="invoice_number_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="invoice",
            constraint=models.UniqueConstraint(fields=("series", "sequence"), name="invoice_sequence_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="invoice",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    (
                        "gross_pence",
                        django.db.models.expressions.CombinedExpression(
                            models.F("net_pence"), "+", models.F("vat_pence")
                        ),
                    )
                ),
                name="invoice_adds_up",
            ),
        ),
        migrations.AddConstraint(
            model_name="invoice",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("gross_pence__gte", 0), ("type", "invoice")),
                    models.Q(("gross_pence__lte", 0), ("type", "credit-note")),
                    _connector="OR",
                ),
                name="invoice_has_the_sign_of_its_type",
            ),
        ),
        migrations.AddConstraint(
            model_name="payment",
            constraint=models.UniqueConstraint(fields=("wholesaler", "key"), name="payment_is_recorded_once"),
        ),
        migrations.AddConstraint(
            model_name="payment",
            constraint=models.CheckConstraint(
                condition=models.Q(("amount_pence", 0), _negated=True), name="payment_is_not_nothing"
            ),
        ),
        migrations.AddConstraint(
            model_name="allocation",
            constraint=models.CheckConstraint(
                condition=models.Q(("payment", None), ("credit_note", None), _connector="XOR"),
                name="allocation_has_one_source",
            ),
        ),
        migrations.AddConstraint(
            model_name="allocation",
            constraint=models.CheckConstraint(
                condition=models.Q(("invoice", None), ("refund", None), _connector="XOR"),
                name="allocation_has_one_target",
            ),
        ),
        migrations.AddConstraint(
            model_name="recurringitem",
            constraint=models.UniqueConstraint(fields=("wholesaler", "key"), name="item_is_started_once"),
        ),
        migrations.AddConstraint(
            model_name="recurringitem",
            constraint=models.CheckConstraint(
                condition=models.Q(("ends_on", None), ("ends_on__gte", models.F("starts_on")), _connector="OR"),
                name="item_ends_after_it_starts",
            ),
        ),
        migrations.AddConstraint(
            model_name="reminder",
            constraint=models.UniqueConstraint(fields=("account", "sent_on"), name="one_reminder_a_day"),
        ),
    ]
