"""Migration operations that have the database itself refuse a change, on PostgreSQL and on SQLite.

SQLite drops a table's triggers whenever a migration rebuilds it, so a migration that alters a guarded table ends by
applying its guards again. Applying one twice is harmless.
"""

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def forbid(table: str, event: str, message: str, *, when: str = "TRUE", name: str = "") -> migrations.RunPython:
    """Makes `event` (INSERT, UPDATE or DELETE) on `table` an IntegrityError where `when`, SQL on OLD and NEW, holds."""
    trigger = f"{table}_{name or 'no_' + event.lower()}"
    text = message.replace("'", "''")

    def drop(_apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
        if editor.connection.vendor == "postgresql":
            editor.execute(f"DROP FUNCTION IF EXISTS {trigger}() CASCADE", params=None)
        else:
            editor.execute(f"DROP TRIGGER IF EXISTS {trigger}", params=None)

    def create(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
        drop(apps, editor)
        head = f"CREATE TRIGGER {trigger} BEFORE {event} ON {table} FOR EACH ROW"
        if editor.connection.vendor == "postgresql":
            editor.execute(
                f"CREATE FUNCTION {trigger}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN IF {when} THEN "
                f"RAISE EXCEPTION USING MESSAGE = '{text}', ERRCODE = 'integrity_constraint_violation'; END IF; "
                f"RETURN {'OLD' if event == 'DELETE' else 'NEW'}; END $$",
                params=None,
            )
            editor.execute(f"{head} EXECUTE FUNCTION {trigger}()", params=None)
        else:
            editor.execute(f"{head} WHEN {when} BEGIN SELECT RAISE(ABORT, '{text}'); END", params=None)

    return migrations.RunPython(create, drop)


def append_only(table: str, message: str) -> list[migrations.RunPython]:
    return [forbid(table, "UPDATE", message), forbid(table, "DELETE", message)]


def lift(guards: list[migrations.RunPython]) -> list[migrations.RunPython]:
    """Takes guards away, for a migration that must rewrite their table and ends by applying them again."""
    return [migrations.RunPython(guard.reverse_code or guard.noop, guard.code) for guard in guards]
