import uuid

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import workorders.models.technicians
from portal.core.searching import trigram_index


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_audit_words_can_be_erased"),
        ("billing", "0009_transfers_and_margins"),
        ("supply", "0007_names_are_dated"),
        ("tariffs", "0003_history_words_can_be_erased"),
        ("workorders", "0004_quotations_await_approval"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Absence",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("first_day", models.DateField()),
                ("last_day", models.DateField()),
                ("note", models.CharField(blank=True, max_length=100)),
            ],
            options={
                "ordering": ["first_day", "id"],
            },
        ),
        migrations.CreateModel(
            name="Appointment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "uid",
                    models.UUIDField(default=uuid.uuid4, help_text="By this a calendar knows the entry to replace."),
                ),
                (
                    "sequence",
                    models.PositiveIntegerField(default=0, help_text="Rises with each email after the first."),
                ),
                ("starts_at", models.DateTimeField(verbose_name="starts")),
                ("ends_at", models.DateTimeField(verbose_name="ends")),
                ("is_cancelled", models.BooleanField(default=False, verbose_name="cancelled")),
            ],
        ),
        migrations.CreateModel(
            name="VisitReport",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("arrived_at", models.DateTimeField(blank=True, null=True, verbose_name="arrived")),
                (
                    "status",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("booked", "Booked"),
                            ("made", "Made"),
                            ("cancelled", "Cancelled"),
                            ("aborted", "Aborted"),
                        ],
                        help_text="Made or aborted. Blank until it is sent.",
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
                (
                    "facts",
                    models.JSONField(blank=True, default=dict, help_text="Answers to the completion's questions."),
                ),
                ("note", models.TextField(blank=True)),
                ("sent_at", models.DateTimeField(blank=True, null=True, verbose_name="sent")),
            ],
        ),
        migrations.CreateModel(
            name="WorkingWeek",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("days", models.JSONField(default=workorders.models.technicians.monday_to_friday)),
            ],
        ),
        migrations.RemoveConstraint(
            model_name="visit",
            name="one_visit_booked",
        ),
        migrations.AddField(
            model_name="visit",
            name="assigned_to",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                help_text="The technician, if it is one who signs in. Their name is kept in `technician`.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="visits",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="visit",
            name="despite_day_off",
            field=models.BooleanField(
                db_default=False, default=False, help_text="The desk overrode the technician's absence or day off."
            ),
        ),
        migrations.AddField(
            model_name="visit",
            name="facts_when_lost",
            field=models.JSONField(
                blank=True,
                help_text="The request's facts when it was aborted or cancelled, which price that.",
                null=True,
            ),
        ),
        migrations.AddField(
            model_name="workorder",
            name="access_notes",
            field=models.TextField(
                blank=True, help_text="How the technician gets in.", max_length=1000, verbose_name="access"
            ),
        ),
        migrations.AddField(
            model_name="workorder",
            name="before_completion",
            field=models.JSONField(blank=True, default=dict, help_text="How it stood, kept so as to undo that."),
        ),
        migrations.AddField(
            model_name="workorder",
            name="customer_email",
            field=models.EmailField(blank=True, max_length=254, verbose_name="customer's email"),
        ),
        migrations.AddField(
            model_name="workorder",
            name="estimate_basis",
            field=models.TextField(blank=True, help_text="What decides where in its range the price falls."),
        ),
        migrations.AddField(
            model_name="workorder",
            name="has_unrecorded_visit",
            field=models.BooleanField(
                db_default=False,
                default=False,
                help_text="It was completed with no record of the visit that did the work.",
            ),
        ),
        migrations.AddField(
            model_name="workorder",
            name="incoming_retailer",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                help_text="The retailer that took over the supply point while it was open, and has been told.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="accounts.retailer",
            ),
        ),
        migrations.AddField(
            model_name="workorder",
            name="leaves_register",
            field=models.BooleanField(default=False, help_text="The desk chose to leave the supply point as it is."),
        ),
        migrations.AddField(
            model_name="workorder",
            name="lowest_estimate_pence",
            field=models.BigIntegerField(blank=True, null=True, verbose_name="lowest estimate"),
        ),
        migrations.AddField(
            model_name="workorder",
            name="was_bound",
            field=models.BooleanField(
                default=False, help_text="It was given a meter, which may since have been withdrawn."
            ),
        ),
        migrations.AddField(
            model_name="workorder",
            name="meter",
            field=models.ForeignKey(
                blank=True,
                help_text="The one that it is about.",
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="supply.meter",
            ),
        ),
        migrations.AddField(
            model_name="workorder",
            name="stop_reason",
            field=models.TextField(blank=True, help_text="Why it no longer holds, as last checked."),
        ),
        migrations.AddField(
            model_name="workorder",
            name="worked_on",
            field=models.DateField(
                blank=True, help_text="The day from which its work changes the register.", null=True
            ),
        ),
        migrations.AlterField(
            model_name="event",
            name="move",
            field=models.CharField(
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
                    ("visit_reassigned", "Visit given to another technician"),
                    ("visit_reported", "Technician's report"),
                    ("quotation_proposed", "Quotation sent for approval"),
                    ("quotation_refused", "Quotation not approved"),
                    ("quotation_offered", "Quotation offered"),
                    ("quotation_accepted", "Quotation accepted"),
                    ("quotation_declined", "Quotation declined"),
                    ("quotation_expired", "Quotation expired"),
                    ("sent_for_test", "Meter sent for testing"),
                    ("deferred", "Deferred"),
                    ("resumed", "Clock restarted"),
                    ("completed", "Completed"),
                    ("amended", "Completion amended"),
                    ("completion_undone", "Completion undone"),
                    ("reopened", "Reopened by the retailer"),
                    ("closed", "Closed"),
                    ("cancelled", "Cancelled"),
                    ("corrected", "Facts corrected"),
                    ("adjustment_proposed", "Adjustment proposed"),
                    ("adjustment_approved", "Price adjusted"),
                    ("adjustment_declined", "Adjustment declined"),
                    ("meter_chosen", "Pointed at another meter"),
                    ("discrepancy_settled", "Discrepancy settled"),
                    ("stopped", "Stopped"),
                    ("stop_lifted", "No longer stopped"),
                    ("retailer_changed", "The supply point's retailer changed"),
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
        migrations.AddIndex(
            model_name="visit",
            index=models.Index(
                condition=models.Q(("assigned_to__isnull", False)),
                fields=["assigned_to", "starts_at"],
                name="visit_by_technician",
            ),
        ),
        migrations.AddIndex(
            model_name="workorder",
            index=models.Index(
                condition=models.Q(("stop_reason", ""), _negated=True),
                fields=["wholesaler", "due_on", "id"],
                name="order_stopped",
            ),
        ),
        migrations.AddConstraint(
            model_name="visit",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "booked")),
                fields=("order", "purpose"),
                name="one_visit_booked_for_each_purpose",
            ),
        ),
        migrations.AddField(
            model_name="absence",
            name="technician",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="absences", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="absence",
            name="wholesaler",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.wholesaler"
            ),
        ),
        migrations.AddField(
            model_name="appointment",
            name="visit",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.CASCADE, related_name="appointment", to="workorders.visit"
            ),
        ),
        migrations.AddField(
            model_name="visitreport",
            name="photographs",
            field=models.ManyToManyField(blank=True, related_name="visit_reports", to="workorders.attachment"),
        ),
        migrations.AddField(
            model_name="visitreport",
            name="sent_by",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="visitreport",
            name="visit",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.CASCADE, related_name="report", to="workorders.visit"
            ),
        ),
        migrations.AddField(
            model_name="workingweek",
            name="technician",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.CASCADE, related_name="working_week", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddIndex(
            model_name="absence",
            index=models.Index(fields=["wholesaler", "last_day"], name="absence_by_last_day"),
        ),
        migrations.AddConstraint(
            model_name="absence",
            constraint=models.CheckConstraint(
                condition=models.Q(("last_day__gte", models.F("first_day"))), name="absence_ends_later"
            ),
        ),
        migrations.AddIndex(
            model_name="visit",
            index=models.Index(
                condition=models.Q(("status", "booked")), fields=["wholesaler", "starts_at"], name="visit_to_come"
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
                fields=["wholesaler", "state", "due_on", "id"],
                name="order_queue_by_state",
            ),
        ),
        trigram_index("order_by_part_of_reference", "workorders_workorder", "UPPER(reference::text)"),
        trigram_index("order_by_part_of_theirs", "workorders_workorder", "UPPER(retailer_reference::text)"),
    ]
