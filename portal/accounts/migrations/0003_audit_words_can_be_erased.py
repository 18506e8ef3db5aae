from django.db import migrations, models

from portal.core.triggers import append_only, lift

GUARDS = append_only("accounts_auditentry", "The audit trail cannot be changed.")


class Migration(migrations.Migration):
    dependencies = [("accounts", "0002_audit_is_append_only")]

    operations = [
        *lift(GUARDS),
        migrations.CreateModel(
            name="AuditDetail",
            fields=[
                (
                    "entry",
                    models.OneToOneField(
                        "accounts.auditentry", models.PROTECT, primary_key=True, related_name="detail", serialize=False
                    ),
                ),
                ("summary", models.TextField()),
                (
                    "changes",
                    models.JSONField(
                        blank=True, default=list, help_text="Each has a field, and its old and new value."
                    ),
                ),
            ],
        ),
        migrations.RunSQL(
            "INSERT INTO accounts_auditdetail (entry_id, summary, changes) "
            "SELECT id, summary, '[]' FROM accounts_auditentry",
            "UPDATE accounts_auditentry SET summary = detail.summary "
            "FROM accounts_auditdetail AS detail WHERE detail.entry_id = id",
        ),
        # Blank, so that going backwards can add the column before filling it.
        migrations.SeparateDatabaseAndState(
            state_operations=[migrations.AlterField("auditentry", "summary", models.TextField(blank=True))]
        ),
        migrations.RemoveField("auditentry", "summary"),
        migrations.AddField(
            "auditentry",
            "subject",
            models.CharField(blank=True, help_text="Its model and id, such as billing.invoice:12.", max_length=100),
        ),
        migrations.AlterModelOptions(
            "auditentry", {"base_manager_name": "objects", "ordering": ["-id"], "verbose_name_plural": "audit entries"}
        ),
        *GUARDS,
    ]
