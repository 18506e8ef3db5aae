from importlib import import_module

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

from portal.core.triggers import append_only, forbid

guards = import_module("charges.billing.migrations.0002_ledger_only_grows")
BATCH_COLUMNS = f"{guards.BATCH_COLUMNS} corrects_id"


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_audit_is_append_only"),
        ("billing", "0003_store_all_that_is_given"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="chargebatch",
            name="corrects",
            field=models.ForeignKey(
                help_text="The batch that first charged the same subjects.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="billing.chargebatch",
            ),
        ),
        migrations.AddField(
            model_name="creditrequest",
            name="kind",
            field=models.CharField(
                choices=[("overcharge", "Overcharge"), ("goodwill", "Goodwill"), ("cancelled", "Cancelled")],
                default="overcharge",
                max_length=12,
            ),
        ),
        migrations.AddField(
            model_name="creditrequest",
            name="last_invoice_id",
            field=models.BigIntegerField(default=0, help_text="The newest document when it was raised."),
        ),
        migrations.AddField(
            model_name="dispute",
            name="last_invoice_id",
            field=models.BigIntegerField(default=0, help_text="The newest document when it was raised."),
        ),
        migrations.AddField(
            model_name="dispute",
            name="was_corrected",
            field=models.BooleanField(default=False, help_text="A correction had met some or all of it when upheld."),
        ),
        migrations.AddField(
            model_name="explanation",
            name="concedes",
            field=models.ForeignKey(
                help_text="For a row that is no price, but a change in what credits concede on this other charge.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="billing.explanation",
            ),
        ),
        migrations.AddField(
            model_name="invoice",
            name="original",
            field=models.ForeignKey(
                help_text="For a reissue, the invoice that first carried its charges, and that their batches still name.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="reissues",
                to="billing.invoice",
            ),
        ),
        migrations.AddField(
            model_name="invoice",
            name="voids",
            field=models.ForeignKey(
                help_text="The invoice that it takes back whole.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="voided_by",
                to="billing.invoice",
            ),
        ),
        migrations.AddField(
            model_name="invoiceline",
            name="original",
            field=models.ForeignKey(
                help_text="On a reissue, the line that it copies.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="copies",
                to="billing.invoiceline",
            ),
        ),
        migrations.AlterField(
            model_name="creditrequest",
            name="amounts",
            field=models.JSONField(
                default=dict, help_text="The net pence to credit, by the line's id or by “id:SPID”."
            ),
        ),
        migrations.CreateModel(
            name="Concession",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("source", models.CharField(max_length=30)),
                ("subject", models.CharField(max_length=100)),
                ("spid", models.CharField(blank=True, max_length=13, verbose_name="SPID")),
                (
                    "kind",
                    models.CharField(
                        choices=[("overcharge", "Overcharge"), ("goodwill", "Goodwill"), ("cancelled", "Cancelled")],
                        max_length=12,
                    ),
                ),
                ("amount_pence", models.BigIntegerField(verbose_name="agreed, before VAT")),
                (
                    "last_invoice_id",
                    models.BigIntegerField(
                        help_text="The newest document when it was raised. A fall invoiced by then does not use up a group's credit."
                    ),
                ),
                (
                    "line",
                    models.ForeignKey(
                        help_text="On the invoice that first carried it.",
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="concessions",
                        to="billing.invoiceline",
                    ),
                ),
                (
                    "request",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="concessions",
                        to="billing.creditrequest",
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
                "ordering": ["id"],
                "indexes": [models.Index(fields=["source", "subject", "spid"], name="concession_by_subject")],
            },
        ),
        migrations.CreateModel(
            name="Discrepancy",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("source", models.CharField(max_length=30)),
                ("subject", models.CharField(max_length=100)),
                (
                    "starts_on",
                    models.DateField(
                        help_text="The month of a primary charge, or a recurring period's first day.", null=True
                    ),
                ),
                ("spid", models.CharField(blank=True, max_length=13, verbose_name="SPID")),
                (
                    "amount_pence",
                    models.BigIntegerField(
                        help_text="Positive if too little was billed.", verbose_name="to put it right"
                    ),
                ),
                (
                    "decision",
                    models.CharField(
                        blank=True,
                        choices=[("put_right", "Put it right on the next invoice"), ("leave", "Leave it as billed")],
                        max_length=10,
                    ),
                ),
                ("decided_at", models.DateTimeField(null=True)),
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
                    "explanation",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="billing.explanation",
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
                "verbose_name_plural": "discrepancies",
                "ordering": ["id"],
                "indexes": [models.Index(fields=["source", "subject", "spid"], name="discrepancy_by_subject")],
            },
        ),
        *append_only("billing_concession", "A credit cannot be changed."),
        forbid(
            "billing_chargebatch", "UPDATE", guards.LEDGER, when=guards.unless_filling_in("invoice_id", BATCH_COLUMNS)
        ),
    ]
