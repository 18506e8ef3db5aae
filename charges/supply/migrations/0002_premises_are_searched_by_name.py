from typing import Any

from django.db import migrations


def create(_apps: Any, editor: Any) -> None:
    """A trigram index lets PostgreSQL find words in the middle of a name without reading every row."""
    if editor.connection.vendor == "postgresql":
        editor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
        editor.execute("CREATE INDEX premises_by_name ON supply_premises USING gin (UPPER(name::text) gin_trgm_ops)")


def drop(_apps: Any, editor: Any) -> None:
    editor.execute("DROP INDEX IF EXISTS premises_by_name")


class Migration(migrations.Migration):
    dependencies = [("supply", "0001_initial")]
    operations = [migrations.RunPython(create, drop)]
