import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
        ("supply", "0002_premises_are_searched_by_name"),
    ]

    operations = [
        migrations.AddField(
            model_name="hold",
            name="is_error",
            field=models.BooleanField(db_default=False, help_text="The cause was unexpected, and is in the log."),
        ),
        migrations.CreateModel(
            name="ReviewHold",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("reason", models.TextField()),
                (
                    "supply_point",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="supply.supplypoint"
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
    ]
