from django.db import migrations, models

from portal.core.triggers import append_only, lift

GUARDS = append_only("tariffs_tariffchange", "A tariff's history cannot be changed.")
# Who may approve a draft depends on what each person did to it, which until now only the words said.
NAME_THE_ACTIONS = """
UPDATE tariffs_tariffchange SET action = CASE
    WHEN id IN (SELECT MIN(id) FROM tariffs_tariffchange GROUP BY tariff_year_id) THEN 'drafted'
    WHEN summary = 'Sent for approval' THEN 'submitted'
    WHEN summary LIKE 'Sent back to draft: %' THEN 'returned'
    WHEN summary IN ('Published', 'Approved and published') THEN 'published'
    WHEN summary = 'Discarded' THEN 'discarded'
    WHEN summary LIKE 'Finance chose to %' THEN 'rebilling_decided'
    ELSE 'edited'
END
"""


class Migration(migrations.Migration):
    dependencies = [("tariffs", "0002_published_years_are_frozen")]

    operations = [
        *lift(GUARDS),
        migrations.AddField("tariffchange", "action", models.CharField(default="edited", max_length=30)),
        migrations.RunSQL([NAME_THE_ACTIONS], migrations.RunSQL.noop),
        migrations.CreateModel(
            name="TariffChangeDetail",
            fields=[
                (
                    "change",
                    models.OneToOneField(
                        "tariffs.tariffchange", models.PROTECT, primary_key=True, related_name="detail", serialize=False
                    ),
                ),
                ("summary", models.TextField()),
                ("differences", models.JSONField(blank=True, default=list)),
            ],
        ),
        migrations.RunSQL(
            "INSERT INTO tariffs_tariffchangedetail (change_id, summary, differences) "
            "SELECT id, summary, differences FROM tariffs_tariffchange",
            "UPDATE tariffs_tariffchange SET summary = detail.summary, differences = detail.differences "
            "FROM tariffs_tariffchangedetail AS detail WHERE detail.change_id = id",
        ),
        # Blank, so that going backwards can add the column before filling it.
        migrations.SeparateDatabaseAndState(
            state_operations=[migrations.AlterField("tariffchange", "summary", models.TextField(blank=True))]
        ),
        migrations.RemoveField("tariffchange", "summary"),
        migrations.RemoveField("tariffchange", "differences"),
        migrations.AlterModelOptions("tariffchange", {"base_manager_name": "objects", "ordering": ["-id"]}),
        *GUARDS,
    ]
