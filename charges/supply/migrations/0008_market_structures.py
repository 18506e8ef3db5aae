import datetime

import django.db.models.deletion
from django.db import migrations, models

# An earlier exchange left no link. Where one meter came out and one went in on a day, the one replaced the other.
LINK_EXCHANGES = """
UPDATE supply_meter SET replaces_id = exchanges.old_id FROM (
    SELECT min(fitted.id) AS new_id, min(removed.id) AS old_id
    FROM supply_meter removed JOIN supply_meter fitted ON fitted.supply_point_id = removed.supply_point_id
        AND fitted.service = removed.service AND fitted.fitted_on = removed.removed_on AND fitted.id > removed.id
    GROUP BY removed.supply_point_id, removed.service, removed.removed_on HAVING count(*) = 1
) exchanges WHERE id = exchanges.new_id
"""


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_audit_words_can_be_erased"),
        ("supply", "0007_names_are_dated"),
    ]

    operations = [
        migrations.CreateModel(
            name="MeterPeriod",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "starts",
                    models.DateField(
                        help_text="The first day of year 1, for terms that it has had since it was fitted."
                    ),
                ),
                ("until", models.DateField(default=datetime.date(9999, 12, 31), help_text="The day after its last.")),
                (
                    "water_size_mm",
                    models.PositiveSmallIntegerField(
                        blank=True, null=True, verbose_name="chargeable size for water (mm)"
                    ),
                ),
                (
                    "sewerage_size_mm",
                    models.PositiveSmallIntegerField(
                        blank=True, null=True, verbose_name="chargeable size for sewerage (mm)"
                    ),
                ),
                (
                    "return_percent",
                    models.DecimalField(
                        blank=True, decimal_places=2, max_digits=5, null=True, verbose_name="return to sewer (%)"
                    ),
                ),
            ],
            options={
                "ordering": ["starts"],
            },
        ),
        migrations.RemoveConstraint(
            model_name="volumeadjustment",
            name="one_adjustment_a_request",
        ),
        migrations.AddField(
            model_name="meter",
            name="replaces",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="supply.meter",
            ),
        ),
        migrations.AddField(
            model_name="period",
            name="paired_with",
            field=models.ForeignKey(
                blank=True,
                db_column="paired_spid",
                db_index=False,
                help_text="The water supply point whose meters measure this one's sewerage.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="paired_periods",
                to="supply.supplypoint",
                to_field="spid",
            ),
        ),
        migrations.AddField(
            model_name="read",
            name="is_reread",
            field=models.BooleanField(db_default=False, default=False, verbose_name="re-read"),
        ),
        migrations.AddField(
            model_name="read",
            name="method",
            field=models.CharField(
                blank=True,
                choices=[
                    ("visual", "Visual"),
                    ("customer", "Customer"),
                    ("remote", "Remote"),
                    ("estimated", "Estimated"),
                ],
                db_default="",
                default="",
                max_length=9,
            ),
        ),
        migrations.AddField(
            model_name="read",
            name="read_type",
            field=models.CharField(
                blank=True,
                choices=[
                    ("initial", "Initial"),
                    ("cyclic", "Cyclic"),
                    ("transfer", "Transfer"),
                    ("disconnection", "Disconnection"),
                    ("reconnection", "Reconnection"),
                    ("final", "Final"),
                ],
                db_default="",
                default="",
                max_length=13,
                verbose_name="type",
            ),
        ),
        migrations.AddField(
            model_name="read",
            name="rollover",
            field=models.BooleanField(
                blank=True, help_text="Whether its giver said that the register passed zero.", null=True
            ),
        ),
        migrations.AddField(
            model_name="unapprovedchange",
            name="cause",
            field=models.ForeignKey(
                db_index=False,
                help_text="The supply point that was changed, if it is another on which this one depends.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="supply.supplypoint",
            ),
        ),
        migrations.AddIndex(
            model_name="meter",
            index=models.Index(
                condition=models.Q(("replaces__isnull", False)), fields=["replaces"], name="meter_by_predecessor"
            ),
        ),
        migrations.AddIndex(
            model_name="period",
            index=models.Index(
                condition=models.Q(("paired_with__isnull", False)), fields=["paired_with"], name="period_by_pair"
            ),
        ),
        migrations.AddConstraint(
            model_name="volumeadjustment",
            constraint=models.UniqueConstraint(
                condition=models.Q(("reference", ""), _negated=True),
                fields=("supply_point", "reference", "service"),
                name="one_adjustment_a_request",
            ),
        ),
        migrations.AddField(
            model_name="meterperiod",
            name="main_meter",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="supply.meter",
            ),
        ),
        migrations.AddField(
            model_name="meterperiod",
            name="main_supply_point",
            field=models.ForeignKey(
                blank=True,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="sub_meter_periods",
                to="supply.supplypoint",
            ),
        ),
        migrations.AddField(
            model_name="meterperiod",
            name="meter",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="periods", to="supply.meter"
            ),
        ),
        migrations.AddField(
            model_name="meterperiod",
            name="supply_point",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="meter_periods",
                to="supply.supplypoint",
            ),
        ),
        migrations.AddIndex(
            model_name="meterperiod",
            index=models.Index(
                condition=models.Q(("main_supply_point__isnull", False)),
                fields=["main_supply_point"],
                name="sub_meter_by_main_point",
            ),
        ),
        migrations.AddConstraint(
            model_name="meterperiod",
            constraint=models.UniqueConstraint(
                fields=("supply_point", "until", "meter"), name="meter_period_ends_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="meterperiod",
            constraint=models.CheckConstraint(
                condition=models.Q(("starts__lt", models.F("until"))), name="meter_period_has_days"
            ),
        ),
        migrations.AddConstraint(
            model_name="meterperiod",
            constraint=models.CheckConstraint(
                condition=models.Q(("return_percent__range", (0, 100))), name="return_is_a_share"
            ),
        ),
        migrations.RunSQL(LINK_EXCHANGES, migrations.RunSQL.noop),
    ]
