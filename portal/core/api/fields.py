from decimal import Decimal
from typing import Any

from rest_framework import serializers

from portal.core.money import to_pence, to_pounds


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
