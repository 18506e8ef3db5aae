from datetime import date
from decimal import Decimal
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from charges.billing.forms.periods import MOST_YEARS
from portal.accounts.models import Retailer
from portal.core.api import PenceField
from portal.core.money import PENNY
from portal.core.months import parse_month

LARGEST_AMOUNT = Decimal("9999999999.99")


@extend_schema_field({"type": "string", "pattern": r"^\d{4}-\d\d$", "example": "2030-06"})
class MonthField(serializers.Field[date, str, str, Any]):
    def to_representation(self, value: date) -> str:
        return f"{value:%Y-%m}"

    def to_internal_value(self, data: str) -> date:
        try:
            return parse_month(str(data))
        except ValueError as error:
            raise serializers.ValidationError(str(error)) from error


@extend_schema_field({"type": "string", "format": "decimal"})
class ExactField(serializers.ReadOnlyField):
    """A rate or a quantity, with every place that it has."""

    def to_representation(self, value: Decimal) -> str:
        return f"{value:f}"


class AmountField(PenceField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"min_value": PENNY, "max_value": LARGEST_AMOUNT, **kwargs})


class PartyCode(serializers.SlugRelatedField[Any]):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(slug_field="code", **{"read_only": True, **kwargs})


class RetailerChoice(PartyCode):
    """For staff, who may deal with any retailer."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"read_only": False, "queryset": Retailer.objects.all(), **kwargs})


class Plain(serializers.Serializer[Any]):
    """For what is not a model."""


class MonthQuery(Plain):
    month = MonthField()


class PeriodQuery(Plain):
    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not 0 <= (attrs["last"] - attrs["first"]).days <= MOST_YEARS * 366:
            raise serializers.ValidationError(
                {"last": f"Give a period that runs forwards, for up to {MOST_YEARS} years."}
            )
        return attrs


class MonthsQuery(PeriodQuery):
    first = MonthField()
    last = MonthField()


class DaysQuery(PeriodQuery):
    first = serializers.DateField()
    last = serializers.DateField()


class BillingReasonSerializer(Plain):
    reason = serializers.CharField(max_length=1000)
