"""Rates and quantities that come back exactly as they went in, on both databases."""

from decimal import Decimal
from typing import Any, TypeVar

from django.db import models
from django.db.backends.base.base import BaseDatabaseWrapper

_Set = TypeVar("_Set")
_Get = TypeVar("_Get")


class ExactField(models.Field[_Set, _Get]):
    """Unbounded `numeric` on PostgreSQL. Text on SQLite, which would turn a number into a float."""

    # What django-stubs takes the attribute to be, adding None where the field is nullable.
    _pyi_private_set_type: Decimal
    _pyi_private_get_type: Decimal

    empty_strings_allowed = False

    def db_type(self, connection: BaseDatabaseWrapper) -> str:
        return "numeric" if connection.vendor == "postgresql" else "text"

    def from_db_value(self, value: Any, *_: object) -> Decimal | None:
        return self.to_python(value)

    def to_python(self, value: Any) -> Decimal | None:
        return None if value is None else Decimal(value)

    def get_prep_value(self, value: Any) -> str | None:
        return None if value is None else format(Decimal(value), "f")


class ExactSum(models.Aggregate):
    function = "SUM"

    def as_sqlite(self, compiler: Any, connection: BaseDatabaseWrapper, **context: Any) -> Any:
        connection.ensure_connection()
        if getattr(connection, "has_exact_sum", None) is not connection.connection:
            connection.connection.create_aggregate("EXACT_SUM", 1, _DecimalAdder)
            connection.__dict__["has_exact_sum"] = connection.connection
        return self.as_sql(compiler, connection, function="EXACT_SUM", **context)


class _DecimalAdder:
    total = Decimal(0)

    def step(self, value: str) -> None:
        self.total += Decimal(value)

    def finalize(self) -> str:
        return format(self.total, "f")
