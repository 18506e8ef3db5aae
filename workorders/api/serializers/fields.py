from datetime import date
from decimal import Decimal
from typing import Any

from rest_framework import serializers

from portal.accounts.models import User
from workorders.operations.text import LONGEST_TEXT
from workorders.queries.choices import assignees_for


def _in_a_likely_year(value: date) -> None:
    if not 1990 <= value.year <= 2200:
        raise serializers.ValidationError("Give a year from 1990 to 2200.")


def text(help_text: str, *, required: bool = False) -> serializers.CharField:
    return serializers.CharField(
        max_length=LONGEST_TEXT, required=required, allow_blank=not required, help_text=help_text
    )


def day(help_text: str) -> serializers.DateField:
    return serializers.DateField(required=False, validators=[_in_a_likely_year], help_text=help_text)


def moment(help_text: str, *, required: bool = False) -> serializers.DateTimeField:
    return serializers.DateTimeField(required=required, validators=[_in_a_likely_year], help_text=help_text)


def quantity(places: int = 2, **options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(max_digits=12, decimal_places=places, min_value=Decimal(0), **options)


def facts(help_text: str, *, required: bool = False) -> serializers.DictField:
    return serializers.DictField(required=required, help_text=help_text)


class AssigneeField(serializers.IntegerField):
    def __init__(self) -> None:
        super().__init__(allow_null=True, help_text="An id from `assignees`, or null for nobody.")

    def to_internal_value(self, data: Any) -> Any:
        pk = super().to_internal_value(data)
        person: User | None = assignees_for(self.context["request"].user).filter(pk=pk).first()
        if person is None:
            raise serializers.ValidationError("Choose somebody on this wholesaler's desk.")
        return person
