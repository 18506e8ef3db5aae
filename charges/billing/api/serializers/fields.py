from datetime import date
from decimal import Decimal

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from portal.accounts.models import Party


@extend_schema_field({"type": "string", "pattern": r"^\d{4}-\d\d$", "example": "2030-06"})
class MonthField(serializers.ReadOnlyField):
    def to_representation(self, value: date) -> str:
        return f"{value:%Y-%m}"


@extend_schema_field({"type": "string", "format": "decimal"})
class ExactField(serializers.ReadOnlyField):
    """A rate or a quantity, with every place that it has."""

    def to_representation(self, value: Decimal) -> str:
        return f"{value:f}"


class PartyCode(serializers.SlugRelatedField[Party]):
    def __init__(self, *, allow_null: bool = False) -> None:
        super().__init__(slug_field="code", read_only=True, allow_null=allow_null)


class Plain(serializers.Serializer[object]):
    """For what is not a model."""
