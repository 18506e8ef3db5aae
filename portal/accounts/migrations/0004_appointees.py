from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_audit_words_can_be_erased"),
    ]

    operations = [
        migrations.AddField(
            model_name="retailer",
            name="is_appointee",
            field=models.BooleanField(
                db_default=False,
                default=False,
                help_text="A water company that buys a bulk supply. It has an account, people and invoices as a retailer does.",
                verbose_name="new appointee",
            ),
        ),
    ]
