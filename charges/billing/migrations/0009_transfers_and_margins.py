from importlib import import_module

import django.db.models.deletion
from django.db import migrations, models

from portal.core.triggers import append_only, forbid, lift

guards = import_module("charges.billing.migrations.0002_ledger_only_grows")
periods = import_module("charges.billing.migrations.0006_periods")
PAYMENT_COLUMNS = f"{periods.PAYMENT_COLUMNS} part_of_id"


def payment_guards(columns: str) -> list[migrations.RunPython]:
    return [
        forbid("billing_payment", "UPDATE", guards.PAID, when=guards.unless_filling_in("retailer_id", columns)),
        forbid("billing_payment", "DELETE", guards.PAID),
        *append_only("billing_allocation", guards.PAID),
        periods.keep_out_of_closed_months("billing_payment"),
        periods.keep_out_of_closed_months("billing_payment", "UPDATE", "COALESCE(NEW.matched_on, NEW.accounted_on)"),
    ]


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_audit_words_can_be_erased"),
        ("billing", "0008_released_credits"),
    ]

    operations = [
        *lift(payment_guards(periods.PAYMENT_COLUMNS)),
        migrations.AddField(
            model_name="account",
            name="reminder_held_on",
            field=models.DateField(help_text="When the reminder that is due first had to wait.", null=True),
        ),
        migrations.AddField(
            model_name="payment",
            name="part_of",
            field=models.ForeignKey(
                help_text="The receipt whose money it moves.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="parts",
                to="billing.payment",
            ),
        ),
        migrations.AlterField(
            model_name="allocation",
            name="effective_on",
            field=models.DateField(help_text="For interest, the last day on which this much was owed."),
        ),
        migrations.CreateModel(
            name="MarginChange",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("starts_on", models.DateField(verbose_name="from")),
                (
                    "former_percent",
                    models.DecimalField(
                        decimal_places=2, help_text="Empty if it followed the tariff.", max_digits=5, null=True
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
                "ordering": ["starts_on"],
                "constraints": [
                    models.UniqueConstraint(fields=("wholesaler", "starts_on"), name="one_margin_change_a_day")
                ],
            },
        ),
        *payment_guards(PAYMENT_COLUMNS),
    ]
