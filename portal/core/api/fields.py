from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Model
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from portal.core.money import to_pence, to_pounds

MONTH_SCHEMA = {"type": "string", "pattern": r"^\d{4}-\d\d$", "example": "2030-06"}


class PenceField(serializers.DecimalField):
    """Whole pence in Python, and pounds as a decimal string in the API: `net = PenceField(source="net_pence")`."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(max_digits=15, decimal_places=2, **kwargs)

    def to_representation(self, value: Any) -> Any:
        return super().to_representation(to_pounds(value))

    def run_validation(self, *args: Any, **kwargs: Any) -> Any:
        # Converted last, so that `min_value` and `max_value` are in pounds, as the schema shows them.
        pounds = super().run_validation(*args, **kwargs)
        return to_pence(pounds) if isinstance(pounds, Decimal) else pounds


@extend_schema_field(MONTH_SCHEMA)
class MonthField(serializers.ReadOnlyField):
    def to_representation(self, value: date) -> str:
        return f"{value:%Y-%m}"


@extend_schema_field({"type": "string", "format": "decimal"})
class ExactField(serializers.ReadOnlyField):
    """A rate or a quantity, with every place that it has."""

    def to_representation(self, value: Decimal) -> str:
        return f"{value:f}"


class PartyCode(serializers.SlugRelatedField[Model]):
    def __init__(self, *, allow_null: bool = False) -> None:
        super().__init__(slug_field="code", read_only=True, allow_null=allow_null)


class Plain(serializers.Serializer[object]):
    """For what is not a model."""
