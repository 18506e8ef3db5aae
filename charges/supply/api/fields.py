from functools import cached_property

from django.db.models import Model
from rest_framework import serializers

from charges.supply.models import SupplyPoint
from charges.supply.queries.names import names_for


class PremisesNameField(serializers.CharField):
    """The name that the caller may see. Its `source` is a supply point, and a list's names are fetched together."""

    def to_representation(self, point: SupplyPoint) -> str:  # type: ignore[override]
        return self.names[point.pk]

    @cached_property
    def names(self) -> dict[int, str]:
        rows = [self.root.instance] if isinstance(self.root.instance, Model) else self.root.instance or []
        points: list[SupplyPoint] = [self.get_attribute(row) for row in rows]  # type: ignore[misc]
        return names_for(points, self.context["request"].user.retailer_id)
