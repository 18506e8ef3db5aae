from django.db import migrations

from portal.core.triggers import append_only


class Migration(migrations.Migration):
    dependencies = [("accounts", "0001_initial")]

    operations = append_only("accounts_auditentry", "The audit trail cannot be changed.")
