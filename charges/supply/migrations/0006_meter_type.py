from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("supply", "0005_unapproved_changes")]

    operations = [
        migrations.AddField(
            "meter",
            "meter_type",
            models.CharField(
                "type", blank=True, db_default="", default="", help_text="A `meter_type` fact's value.", max_length=60
            ),
        ),
    ]
