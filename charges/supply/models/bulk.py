"""Reading and writing the register's rows in sets."""

import gc
import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from decimal import Decimal

from django.db import connection, models
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import F, Lookup
from django.db.models.sql.compiler import SQLCompiler

SqlValue = str | int | Decimal | date | None
Sql = tuple[str, tuple[str | int, ...]]


@contextmanager
def pause_gc() -> Iterator[None]:
    """Turns off garbage collection, which is slow while rows that hold no cycles are made by the ten thousand."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class Among(Lookup[bool]):
    """`filter(Among("meter", ids))` is `meter__in=ids`, sent as one value. For thousands it is many times quicker."""

    prepare_rhs = False

    def __init__(self, field: str, values: Iterable[int] | Iterable[str]) -> None:
        super().__init__(F(field), list(values))

    def as_sql(self, compiler: SQLCompiler, connection: BaseDatabaseWrapper) -> Sql:
        column, params = self.process_lhs(compiler, connection)
        return f"{column} IN (SELECT value FROM json_each(%s))", (*params, json.dumps(self.rhs))

    def as_postgresql(self, compiler: SQLCompiler, connection: BaseDatabaseWrapper) -> Sql:
        column, params = self.process_lhs(compiler, connection)
        # A JSON list of numbers or of plain words differs from an array's literal only in its brackets.
        return f"{column} = ANY(%s)", (*params, f"{{{json.dumps(self.rhs)[1:-1]}}}")


def insert_rows(model: type[models.Model], columns: Sequence[str], rows: Iterable[Sequence[SqlValue]]) -> None:
    """Inserts plain values without making a model of each, by COPY where there is one."""
    target = f"{model._meta.db_table} ({', '.join(map(connection.ops.quote_name, columns))})"
    with connection.cursor() as cursor:
        if connection.vendor != "postgresql":
            cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(columns))})", list(rows))
            return
        with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)
