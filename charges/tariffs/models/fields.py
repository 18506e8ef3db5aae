from decimal import Decimal
from typing import Any

from django.db import models


class ExactDecimalField(models.Field[Decimal | None, Decimal | None]):
    """A Decimal kept as text: a numeric column would pad 7.1 to a fixed scale, and SQLite would make it a float."""

    empty_strings_allowed = False

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: str | None, *_: Any) -> Decimal | None:
        return self.to_python(value)

    def to_python(self, value: Any) -> Decimal | None:
        return None if value is None else Decimal(value)

    def get_prep_value(self, value: Any) -> str | None:
        return None if value is None else format(Decimal(value), "f")
