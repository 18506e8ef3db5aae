from typing import Any

from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

TABLES = "allocation charge chargebatch explanation invoice invoiceline invoicepdf payment vattotal"


def guard(_apps: Any, editor: BaseDatabaseSchemaEditor) -> None:
    """TRUNCATE passes a row's triggers by. SQLite has no such statement."""
    if editor.connection.vendor != "postgresql":
        return
    editor.execute(
        "CREATE FUNCTION billing_no_truncate() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE EXCEPTION USING "
        "MESSAGE = 'The books cannot be emptied.', ERRCODE = 'integrity_constraint_violation'; END $$"
    )
    for table in TABLES.split():
        editor.execute(
            f"CREATE TRIGGER billing_{table}_no_truncate BEFORE TRUNCATE ON billing_{table} "
            "EXECUTE FUNCTION billing_no_truncate()"
        )


def unguard(_apps: Any, editor: BaseDatabaseSchemaEditor) -> None:
    if editor.connection.vendor == "postgresql":
        editor.execute("DROP FUNCTION billing_no_truncate() CASCADE")


class Migration(migrations.Migration):
    dependencies = [("billing", "0002_ledger_only_grows")]

    operations = [migrations.RunPython(guard, unguard)]
