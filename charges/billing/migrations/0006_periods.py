from datetime import date
from importlib import import_module

import django.db.models.deletion
from django.apps.registry import Apps
from django.conf import settings
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.migrations.state import StateApps
from django.db.models import Case, F, OuterRef, Subquery, When
from django.db.models.functions import TruncMonth

import portal.core.decimals
from portal.core.triggers import append_only, forbid, lift

guards = import_module("charges.billing.migrations.0002_ledger_only_grows")
# A batch's rate of VAT may change, but only as it joins its invoice.
BATCH_COLUMNS = f"{guards.BATCH_COLUMNS} corrects_id".replace(" vat_percent", "")
PAYMENT_COLUMNS = f"{guards.PAYMENT_COLUMNS} accounted_on"
CLOSED = "That month is closed. Date the entry in an open month."
FINAL = "A closed month cannot be changed."

GUARDS = [
    forbid("billing_chargebatch", "UPDATE", guards.LEDGER, when=guards.unless_filling_in("invoice_id", BATCH_COLUMNS)),
    forbid("billing_chargebatch", "DELETE", guards.LEDGER),
    *append_only("billing_invoice", guards.ISSUED),
    forbid("billing_payment", "UPDATE", guards.PAID, when=guards.unless_filling_in("retailer_id", PAYMENT_COLUMNS)),
    forbid("billing_payment", "DELETE", guards.PAID),
    *append_only("billing_allocation", guards.PAID),
]

# An entry waits here for a close that is under way. Its query then has a snapshot of its own, which sees that close.
IS_CLOSED = """
CREATE FUNCTION billing_is_closed(wholesaler bigint, day date) RETURNS boolean VOLATILE LANGUAGE plpgsql AS $$ BEGIN
    PERFORM pg_advisory_xact_lock_shared(hashtext('periods'), wholesaler::int);
    RETURN EXISTS (SELECT 1 FROM billing_closedmonth WHERE wholesaler_id = wholesaler AND ends_on >= day);
END $$
"""


def create_is_closed(_apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    if editor.connection.vendor == "postgresql":
        editor.execute(IS_CLOSED, params=None)


def drop_is_closed(_apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    if editor.connection.vendor == "postgresql":
        editor.execute("DROP FUNCTION billing_is_closed")


def keep_out_of_closed_months(table: str, event: str = "INSERT", day: str = "NEW.accounted_on") -> migrations.RunPython:
    """SQLite has one writer at a time, and so needs no lock."""
    conditions = {
        "postgresql": f"billing_is_closed(NEW.wholesaler_id, {day})",
        "sqlite": f"{day} <= (SELECT MAX(ends_on) FROM billing_closedmonth WHERE wholesaler_id = NEW.wholesaler_id)",
    }
    name = f"no_closed_{event.lower()}"
    by_vendor = {vendor: forbid(table, event, CLOSED, when=when, name=name) for vendor, when in conditions.items()}

    def create(apps: StateApps, editor: BaseDatabaseSchemaEditor) -> None:
        by_vendor[editor.connection.vendor].code(apps, editor)

    return migrations.RunPython(create, by_vendor["sqlite"].reverse_code)


def date_existing_entries(apps: Apps, _editor: BaseDatabaseSchemaEditor) -> None:
    """Each keeps the day that statements gave it. A document's VAT stays in the month whose summary reported it."""
    payments = apps.get_model("billing", "Payment").objects
    apps.get_model("billing", "Invoice").objects.update(
        accounted_on=F("issued_on"),
        vat_reported_on=Case(When(tax_point__lt=TruncMonth("issued_on"), then=F("tax_point"))),
    )
    payments.update(accounted_on=F("received_on"))
    apps.get_model("billing", "Allocation").objects.filter(amount_pence__lt=0).update(
        made_on=Subquery(payments.filter(reverses=OuterRef("payment")).values("received_on"))
    )


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_audit_is_append_only"),
        ("billing", "0005_holds_and_manual_charges"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        *lift(GUARDS),
        migrations.AddField(
            model_name="allocation",
            name="made_on",
            field=models.DateField(
                help_text="Empty if it was made as soon as both sides were on the account.", null=True
            ),
        ),
        migrations.AddField(
            model_name="invoice",
            name="accounted_on",
            field=models.DateField(default=date(2000, 1, 1), verbose_name="accounting date"),
            preserve_default=False,
        ),
        migrations.AddField(
            model_name="invoice",
            name="vat_reported_on",
            field=models.DateField(
                help_text="For a document older than accounting dates, the earlier month's day that has its VAT.",
                null=True,
            ),
        ),
        migrations.AddField(
            model_name="payment",
            name="accounted_on",
            field=models.DateField(
                default=date(2000, 1, 1),
                help_text="The bank's date, or else the first open day.",
                verbose_name="accounting date",
            ),
            preserve_default=False,
        ),
        migrations.AddField(
            model_name="terms",
            name="accrued_code",
            field=models.CharField(blank=True, default="1150", max_length=30, verbose_name="accrued income"),
        ),
        migrations.AddField(
            model_name="terms",
            name="bad_debts_code",
            field=models.CharField(blank=True, default="8100", max_length=30, verbose_name="bad debts"),
        ),
        migrations.AddField(
            model_name="terms",
            name="time_of_supply",
            field=models.CharField(
                blank=True,
                choices=[("issue", "The date of issue"), ("month-end", "The end of the month billed")],
                default="issue",
                help_text="The month's end needs a direction from HMRC. Have a VAT adviser confirm your choice.",
                max_length=10,
                verbose_name="time of supply, for VAT",
            ),
        ),
        migrations.AlterField(
            model_name="chargebatch",
            name="vat_percent",
            field=portal.core.decimals.ExactField(
                help_text="The standard rate of VAT, which is provisional until it is invoiced."
            ),
        ),
        migrations.CreateModel(
            name="AccountCodeChange",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("account", models.CharField(help_text="The field of the terms that holds its code.", max_length=30)),
                ("former_code", models.CharField(max_length=30)),
                ("accounted_on", models.DateField(verbose_name="accounting date")),
                (
                    "wholesaler",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.wholesaler"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Accrual",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("accounted_on", models.DateField(verbose_name="accounting date")),
                (
                    "batch",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="accrual", to="billing.chargebatch"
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
            ],
        ),
        migrations.CreateModel(
            name="ClosedMonth",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("month", models.DateField()),
                ("ends_on", models.DateField()),
                ("retailers", models.JSONField(help_text="Each retailer's code and name at the close, by id.")),
                ("services", models.JSONField(help_text="Each service's name at the close, by code.")),
                ("closed_at", models.DateTimeField()),
                (
                    "closed_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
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
            ],
            options={
                "ordering": ["-month"],
            },
        ),
        migrations.CreateModel(
            name="ClosedReport",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=30)),
                ("digest", models.CharField(max_length=64)),
                (
                    "closed_month",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="reports", to="billing.closedmonth"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="StandardVatRate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("starts_on", models.DateField(verbose_name="from")),
                (
                    "percent",
                    models.DecimalField(decimal_places=2, max_digits=5, verbose_name="standard rate, in percent"),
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
            ],
            options={
                "ordering": ["-starts_on"],
            },
        ),
        migrations.CreateModel(
            name="WriteOff",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.CharField(help_text="Makes the same click harmless.", max_length=100)),
                ("accounted_on", models.DateField(verbose_name="accounting date")),
                ("amount_pence", models.BigIntegerField(verbose_name="amount")),
                ("reason", models.TextField()),
                ("recorded_at", models.DateTimeField()),
                (
                    "invoice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="write_offs", to="billing.invoice"
                    ),
                ),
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
                "ordering": ["id"],
            },
        ),
        migrations.AddConstraint(
            model_name="closedmonth",
            constraint=models.UniqueConstraint(fields=("wholesaler", "month"), name="month_is_closed_once"),
        ),
        migrations.AddConstraint(
            model_name="standardvatrate",
            constraint=models.UniqueConstraint(fields=("wholesaler", "starts_on"), name="one_vat_rate_a_day"),
        ),
        migrations.AddConstraint(
            model_name="writeoff",
            constraint=models.UniqueConstraint(fields=("invoice", "key"), name="write_off_is_recorded_once"),
        ),
        migrations.AddConstraint(
            model_name="writeoff",
            constraint=models.CheckConstraint(
                condition=models.Q(("amount_pence", 0), _negated=True), name="write_off_is_not_nothing"
            ),
        ),
        migrations.RunPython(date_existing_entries, migrations.RunPython.noop),
        *GUARDS,
        *append_only("billing_closedmonth", FINAL),
        *append_only("billing_closedreport", FINAL),
        *append_only("billing_accrual", FINAL),
        *append_only("billing_accountcodechange", "A past account code cannot be changed."),
        *append_only("billing_writeoff", "A write-off cannot be changed. Recover it."),
        migrations.RunPython(create_is_closed, drop_is_closed),
        keep_out_of_closed_months("billing_invoice", day="COALESCE(NEW.vat_reported_on, NEW.accounted_on)"),
        keep_out_of_closed_months("billing_payment"),
        keep_out_of_closed_months("billing_payment", "UPDATE", "COALESCE(NEW.matched_on, NEW.accounted_on)"),
        keep_out_of_closed_months("billing_writeoff"),
        keep_out_of_closed_months("billing_accrual"),
        keep_out_of_closed_months("billing_accountcodechange"),
    ]
