from typing import Any

import django.db.models.deletion
from django.db import migrations, models

from portal.core.searching import SearchTextField, trigram_index


def fill_search_text(apps: Any, editor: Any) -> None:
    model = apps.get_model("supply", "Premises")
    field, rows, last = model._meta.get_field("search_text"), model.objects.only("name", "address").order_by("pk"), 0
    with editor.connection.cursor() as cursor:
        while some := list(rows.filter(pk__gt=last)[:5000]):
            texts = [(field.pre_save(premises, False), premises.pk) for premises in some]
            cursor.executemany("UPDATE supply_premises SET search_text = %s WHERE id = %s", texts)
            last = some[-1].pk


REPLACED_INDEX = trigram_index("premises_by_name", "supply_premises", "UPPER(name::text)")


class Migration(migrations.Migration):
    dependencies = [
        ("supply", "0006_meter_type"),
    ]

    operations = [
        migrations.AddField(
            model_name="premises",
            name="search_text",
            field=SearchTextField(db_default="", editable=False, sources=("name", "address")),
        ),
        migrations.CreateModel(
            name="FormerName",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200)),
                ("starts", models.DateField()),
                ("until", models.DateField(help_text="The day of the next name.")),
                ("search_text", SearchTextField(editable=False, sources=("name", "address"))),
                (
                    "supply_point",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="former_names",
                        to="supply.supplypoint",
                    ),
                ),
            ],
            options={
                "ordering": ["starts"],
                "constraints": [
                    models.UniqueConstraint(fields=("supply_point", "until"), name="name_ends_once"),
                    models.CheckConstraint(condition=models.Q(("starts__lt", models.F("until"))), name="name_has_days"),
                ],
            },
        ),
        migrations.RemoveIndex(model_name="period", name="period_by_retailer"),
        migrations.AddIndex(
            model_name="period",
            index=models.Index(fields=["retailer", "supply_point", "until"], name="period_by_retailer"),
        ),
        migrations.RunPython(REPLACED_INDEX.reverse_code or migrations.RunPython.noop, REPLACED_INDEX.code),
        migrations.RunPython(fill_search_text, migrations.RunPython.noop),
        trigram_index("premises_by_words", "supply_premises", "search_text"),
        trigram_index("former_name_by_words", "supply_formername", "search_text"),
        trigram_index("meter_by_serial", "supply_meter", "UPPER(serial::text)"),
    ]
