import django.db.models.deletion
import django.db.models.functions.text
from django.conf import settings
from django.db import migrations, models

import workorders.models.events


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0002_audit_is_append_only"),
        ("billing", "0002_ledger_only_grows"),
        ("supply", "0002_premises_are_searched_by_name"),
        ("tariffs", "0002_published_years_are_frozen"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Quotation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("revision", models.PositiveSmallIntegerField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("offered", "Offered"),
                            ("accepted", "Accepted"),
                            ("declined", "Declined"),
                            ("expired", "Expired"),
                            ("revised", "Revised"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="offered",
                        max_length=9,
                    ),
                ),
                ("scope", models.TextField(verbose_name="the work")),
                ("net_pence", models.BigIntegerField(verbose_name="price")),
                ("vat_percent", models.DecimalField(decimal_places=2, max_digits=5)),
                ("valid_until", models.DateField()),
                ("offered_at", models.DateTimeField()),
                ("answered_at", models.DateTimeField(blank=True, null=True)),
                (
                    "answered_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "offered_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["order_id", "revision"],
            },
        ),
        migrations.CreateModel(
            name="QuotationLine",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("standard", "Nearest standard charge"),
                            ("labour", "Labour"),
                            ("overtime", "Overtime"),
                            ("cost", "Itemised cost"),
                        ],
                        max_length=8,
                    ),
                ),
                ("ref", models.CharField(blank=True, max_length=60)),
                ("description", models.CharField(max_length=400)),
                ("quantity", models.DecimalField(decimal_places=4, max_digits=12)),
                ("unit", models.CharField(max_length=120)),
                ("unit_price", models.DecimalField(decimal_places=6, max_digits=15)),
                ("amount_pence", models.BigIntegerField(verbose_name="amount")),
                ("vat", models.CharField(max_length=13, verbose_name="VAT treatment")),
                ("clause", models.CharField(blank=True, max_length=200)),
                (
                    "quotation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="lines", to="workorders.quotation"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="WorkOrder",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("reference", models.CharField(max_length=32, unique=True)),
                ("service", models.CharField(help_text="The tariff's code for it.", max_length=60)),
                ("service_name", models.CharField(max_length=300)),
                (
                    "process",
                    models.CharField(blank=True, help_text="Its Wholesale-Retail Code process, if any.", max_length=10),
                ),
                (
                    "channel",
                    models.CharField(
                        choices=[
                            ("portal", "Portal"),
                            ("file", "File"),
                            ("api", "API"),
                            ("field_system", "Field system"),
                        ],
                        default="portal",
                        max_length=12,
                    ),
                ),
                (
                    "submission_key",
                    models.CharField(blank=True, help_text="Sent twice, it makes one request.", max_length=150),
                ),
                ("raised_by_wholesaler", models.BooleanField(default=False)),
                (
                    "retailer_reference",
                    models.CharField(blank=True, max_length=100, verbose_name="retailer's reference"),
                ),
                ("description", models.TextField(blank=True, max_length=4000)),
                ("contact_name", models.CharField(blank=True, max_length=200)),
                ("contact_email", models.EmailField(blank=True, max_length=254)),
                ("contact_phone", models.CharField(blank=True, max_length=40)),
                ("customer_name", models.CharField(blank=True, max_length=200, verbose_name="customer's contact")),
                ("customer_phone", models.CharField(blank=True, max_length=40, verbose_name="customer's phone")),
                (
                    "may_contact_customer",
                    models.BooleanField(default=False, verbose_name="consent to contact the customer"),
                ),
                ("sensitive_customer", models.BooleanField(default=False)),
                ("facts", models.JSONField(blank=True, default=dict, help_text="What was asked for.")),
                (
                    "outcome",
                    models.JSONField(
                        blank=True, default=dict, help_text="What the desk found. It overrides the facts."
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("submitted", "Submitted"),
                            ("resubmitted", "Resubmitted"),
                            ("rejected", "Rejected"),
                            ("accepted", "Accepted"),
                            ("information_requested", "Information requested"),
                            ("information_provided", "Information provided"),
                            ("visit_scheduled", "Visit scheduled"),
                            ("visit_made", "Visit made"),
                            ("visit_failed", "Visit failed"),
                            ("quotation_offered", "Quotation offered"),
                            ("quotation_accepted", "Quotation accepted"),
                            ("awaiting_test", "Awaiting the test"),
                            ("completed", "Completed"),
                            ("reopened", "Reopened"),
                            ("closed", "Closed"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="submitted",
                        max_length=24,
                    ),
                ),
                (
                    "version",
                    models.PositiveIntegerField(default=0, help_text="Rises with each change, to catch a stale page."),
                ),
                ("submitted_at", models.DateTimeField(verbose_name="submitted")),
                ("updated_at", models.DateTimeField(verbose_name="updated")),
                ("completed_on", models.DateField(blank=True, null=True, verbose_name="completed")),
                (
                    "closes_on",
                    models.DateField(blank=True, help_text="When a completed request closes itself.", null=True),
                ),
                ("was_reopened", models.BooleanField(default=False)),
                ("took_effect", models.BooleanField(default=False, help_text="It has changed the supply point.")),
                (
                    "tariff_change",
                    models.JSONField(blank=True, default=dict, help_text="Its day, and the services before and after."),
                ),
                ("clock_started_on", models.DateField()),
                (
                    "service_level_days",
                    models.PositiveSmallIntegerField(verbose_name="service level, in business days"),
                ),
                ("due_on", models.DateField(verbose_name="due")),
                ("clock_stopped", models.BooleanField(default=False)),
                ("warning_flagged", models.BooleanField(default=False)),
                ("breach_flagged", models.BooleanField(default=False)),
                ("on_time", models.BooleanField(blank=True, help_text="Set on completion.", null=True)),
                ("estimate_pence", models.BigIntegerField(blank=True, null=True, verbose_name="estimate")),
                (
                    "pricing",
                    models.CharField(
                        choices=[
                            ("not_due", "Not yet due"),
                            ("waiting", "Being priced"),
                            ("held", "Cannot be priced"),
                            ("priced", "Priced"),
                        ],
                        default="not_due",
                        max_length=8,
                    ),
                ),
                ("hold_reason", models.TextField(blank=True)),
                ("net_pence", models.BigIntegerField(blank=True, null=True, verbose_name="price")),
                (
                    "assignee",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.chargebatch",
                    ),
                ),
                (
                    "raised_by",
                    models.ForeignKey(
                        blank=True,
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
                        related_name="work_orders",
                        to="accounts.retailer",
                    ),
                ),
                (
                    "supply_point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="work_orders", to="supply.supplypoint"
                    ),
                ),
                (
                    "tariff_year",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="tariffs.tariffyear",
                    ),
                ),
                (
                    "wholesaler",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="work_orders",
                        to="accounts.wholesaler",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Visit",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("purpose", models.CharField(choices=[("survey", "Survey"), ("work", "Work")], max_length=6)),
                ("starts_at", models.DateTimeField(verbose_name="starts")),
                ("ends_at", models.DateTimeField(verbose_name="ends")),
                ("technician", models.CharField(blank=True, max_length=200)),
                (
                    "time_requested",
                    models.BooleanField(
                        default=False,
                        help_text="Only then can it be charged as out of hours.",
                        verbose_name="the retailer asked for this time",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("booked", "Booked"),
                            ("made", "Made"),
                            ("cancelled", "Cancelled"),
                            ("aborted", "Aborted"),
                        ],
                        default="booked",
                        max_length=9,
                    ),
                ),
                (
                    "fault",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("retailer", "The retailer"),
                            ("customer", "The customer"),
                            ("wholesaler", "The wholesaler"),
                            ("nobody", "Nobody (weather, or a third party)"),
                        ],
                        max_length=10,
                    ),
                ),
                ("cancelled_at", models.DateTimeField(blank=True, help_text="When notice was given.", null=True)),
                ("note", models.TextField(blank=True)),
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
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="visits", to="workorders.workorder"
                    ),
                ),
            ],
            options={
                "ordering": ["starts_at", "id"],
            },
        ),
        migrations.AddField(
            model_name="quotation",
            name="order",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="quotations",
                to="workorders.workorder",
            ),
        ),
        migrations.CreateModel(
            name="Event",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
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
                            ("message", "Message"),
                            ("note", "Internal note"),
                        ],
                        max_length=24,
                    ),
                ),
                ("at", models.DateTimeField()),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("submitted", "Submitted"),
                            ("resubmitted", "Resubmitted"),
                            ("rejected", "Rejected"),
                            ("accepted", "Accepted"),
                            ("information_requested", "Information requested"),
                            ("information_provided", "Information provided"),
                            ("visit_scheduled", "Visit scheduled"),
                            ("visit_made", "Visit made"),
                            ("visit_failed", "Visit failed"),
                            ("quotation_offered", "Quotation offered"),
                            ("quotation_accepted", "Quotation accepted"),
                            ("awaiting_test", "Awaiting the test"),
                            ("completed", "Completed"),
                            ("reopened", "Reopened"),
                            ("closed", "Closed"),
                            ("cancelled", "Cancelled"),
                        ],
                        help_text="The request's state afterwards.",
                        max_length=24,
                    ),
                ),
                ("version", models.PositiveIntegerField(help_text="The request's version afterwards.")),
                (
                    "reason",
                    models.CharField(blank=True, help_text="The code of a rejection or a deferral.", max_length=24),
                ),
                ("summary", models.TextField(blank=True, help_text="The particulars, in the system's words.")),
                ("text", models.TextField(blank=True, help_text="What the person wrote.")),
                ("internal", models.BooleanField(default=False)),
                (
                    "actor",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="events", to="workorders.workorder"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Deferral",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "reason",
                    models.CharField(
                        choices=[
                            ("customer", "Waiting for the customer"),
                            ("retailer", "Waiting for the retailer"),
                            ("third_party", "Waiting for a third party"),
                            ("consents", "Waiting for consents or permits"),
                            ("regulatory", "A regulatory requirement"),
                            ("weather", "Severe weather"),
                            ("force_majeure", "Force majeure"),
                            ("information_required", "Information is required"),
                            ("bulk_submission", "Part of a bulk submission"),
                        ],
                        max_length=24,
                    ),
                ),
                ("starts_on", models.DateField()),
                ("ends_on", models.DateField(blank=True, null=True)),
                (
                    "automatic",
                    models.BooleanField(default=False, help_text="It lasts while the retailer's answer is awaited."),
                ),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="deferrals", to="workorders.workorder"
                    ),
                ),
            ],
            options={
                "ordering": ["starts_on", "id"],
            },
        ),
        migrations.CreateModel(
            name="Attachment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("file", models.FileField(max_length=200, upload_to=workorders.models.events.stored_name)),
                ("name", models.CharField(max_length=200)),
                ("content_type", models.CharField(max_length=40)),
                ("size", models.PositiveIntegerField(help_text="In bytes.")),
                ("internal", models.BooleanField(default=False)),
                (
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="attachments", to="workorders.event"
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="attachments",
                        to="workorders.workorder",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Adjustment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[("waiver", "Waiver"), ("charge", "Manual charge"), ("agreed", "Agreed price")],
                        max_length=6,
                    ),
                ),
                ("amount_pence", models.BigIntegerField(verbose_name="amount")),
                ("reason", models.TextField()),
                (
                    "status",
                    models.CharField(
                        choices=[("proposed", "Awaiting approval"), ("approved", "Approved"), ("declined", "Declined")],
                        default="proposed",
                        max_length=8,
                    ),
                ),
                ("proposed_at", models.DateTimeField()),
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
                    "proposed_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="adjustments",
                        to="workorders.workorder",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="NonWorkingDay",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("day", models.DateField()),
                ("name", models.CharField(max_length=100)),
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
            options={
                "ordering": ["day"],
                "constraints": [models.UniqueConstraint(fields=("wholesaler", "day"), name="non_working_day_once")],
            },
        ),
        migrations.AddIndex(
            model_name="workorder",
            index=models.Index(fields=["wholesaler", "-id"], name="order_by_wholesaler"),
        ),
        migrations.AddIndex(
            model_name="workorder",
            index=models.Index(fields=["retailer", "-id"], name="order_by_retailer"),
        ),
        migrations.AddIndex(
            model_name="workorder",
            index=models.Index(fields=["wholesaler", "state", "submitted_at"], name="order_by_state"),
        ),
        migrations.AddIndex(
            model_name="workorder",
            index=models.Index(fields=["retailer", "state", "due_on", "id"], name="order_by_retailer_state"),
        ),
        migrations.AddIndex(
            model_name="workorder",
            index=models.Index(fields=["wholesaler", "service", "submitted_at"], name="order_by_service"),
        ),
        migrations.AddIndex(
            model_name="workorder",
            index=models.Index(
                django.db.models.functions.text.Upper("retailer_reference"), name="order_by_their_reference"
            ),
        ),
        migrations.AddIndex(
            model_name="workorder",
            index=models.Index(fields=["wholesaler", "submitted_at"], name="order_by_submission"),
        ),
        migrations.AddIndex(
            model_name="workorder",
            index=models.Index(fields=["retailer", "submitted_at"], name="order_by_retailer_submission"),
        ),
        migrations.AddIndex(
            model_name="workorder",
            index=models.Index(fields=["wholesaler", "completed_on"], name="order_by_completion"),
        ),
        migrations.AddIndex(
            model_name="workorder",
            index=models.Index(
                condition=models.Q(
                    (
                        "state__in",
                        (
                            "submitted",
                            "resubmitted",
                            "accepted",
                            "information_provided",
                            "visit_scheduled",
                            "visit_made",
                            "visit_failed",
                            "quotation_accepted",
                            "awaiting_test",
                            "reopened",
                            "information_requested",
                            "quotation_offered",
                        ),
                    )
                ),
                fields=["wholesaler", "due_on", "id"],
                name="order_queue",
            ),
        ),
        migrations.AddIndex(
            model_name="workorder",
            index=models.Index(
                condition=models.Q(
                    (
                        "state__in",
                        (
                            "submitted",
                            "resubmitted",
                            "accepted",
                            "information_provided",
                            "visit_scheduled",
                            "visit_made",
                            "visit_failed",
                            "quotation_accepted",
                            "awaiting_test",
                            "reopened",
                            "information_requested",
                            "quotation_offered",
                        ),
                    )
                ),
                fields=["wholesaler", "assignee", "due_on", "id"],
                name="order_own_queue",
            ),
        ),
        migrations.AddIndex(
            model_name="workorder",
            index=models.Index(condition=models.Q(("state", "completed")), fields=["closes_on"], name="order_closing"),
        ),
        migrations.AddIndex(
            model_name="workorder",
            index=models.Index(
                condition=models.Q(("pricing__in", ["waiting", "held"])),
                fields=["wholesaler", "pricing"],
                name="order_unpriced",
            ),
        ),
        migrations.AddConstraint(
            model_name="workorder",
            constraint=models.UniqueConstraint(
                condition=models.Q(("submission_key", ""), _negated=True),
                fields=("wholesaler", "submission_key"),
                name="order_submitted_once",
            ),
        ),
        migrations.AddIndex(
            model_name="visit",
            index=models.Index(fields=["wholesaler", "starts_at"], name="visit_by_day"),
        ),
        migrations.AddConstraint(
            model_name="visit",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "booked")), fields=("order",), name="one_visit_booked"
            ),
        ),
        migrations.AddConstraint(
            model_name="visit",
            constraint=models.CheckConstraint(
                condition=models.Q(("ends_at__gt", models.F("starts_at"))), name="visit_ends_after_it_starts"
            ),
        ),
        migrations.AddIndex(
            model_name="quotation",
            index=models.Index(
                condition=models.Q(("status", "offered")), fields=["valid_until"], name="quotation_expiring"
            ),
        ),
        migrations.AddConstraint(
            model_name="quotation",
            constraint=models.UniqueConstraint(fields=("order", "revision"), name="quotation_revisions_differ"),
        ),
        migrations.AddConstraint(
            model_name="quotation",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status__in", ["offered", "accepted"])),
                fields=("order",),
                name="one_quotation_stands",
            ),
        ),
        migrations.AddConstraint(
            model_name="deferral",
            constraint=models.CheckConstraint(
                condition=models.Q(("ends_on__gte", models.F("starts_on"))), name="deferral_ends_later"
            ),
        ),
        migrations.AddConstraint(
            model_name="adjustment",
            constraint=models.CheckConstraint(
                condition=models.Q(("amount_pence__gte", 0)), name="adjustment_is_not_negative"
            ),
        ),
        migrations.AddConstraint(
            model_name="adjustment",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "proposed")), fields=("order",), name="one_adjustment_proposed"
            ),
        ),
    ]
