"""The name of the premises that a person may see. Whatever shows premises to a retailer asks here.

Staff, who have no `retailer_id`, see the latest. A retailer sees the name on the last of its own days.
"""

from collections.abc import Iterable

from django.db.models import Case, Exists, F, OuterRef, Subquery, Value, When
from django.db.models.functions import Coalesce

from charges.supply.models import FormerName, Period, SupplyPoint
from charges.supply.register.naming import Name

# For a retailer that has a request at a supply point and no days there, as after a switch that was undone.
WITHHELD = "Name withheld"


def name_column(retailer_id: int | None, through: str = "") -> F | Case:
    """For a query of supply points, or of rows that reach one `through` a path such as `supply_point__`."""
    latest, point = F(f"{through}premises__name"), OuterRef(f"{through}pk")
    if retailer_id is None:
        return latest
    former = FormerName.objects.for_retailer(retailer_id).filter(supply_point=point).order_by().values("name")
    has_days = Exists(Period.objects.filter(supply_point=point, retailer=retailer_id))
    return Case(When(has_days, then=Coalesce(Subquery(former), latest)), default=Value(WITHHELD))


def names_for(points: Iterable[SupplyPoint], retailer_id: int | None) -> dict[int, str]:
    """By the supply point's id, in one query at most."""
    if retailer_id is None:
        return {point.pk: point.premises.name for point in points}
    named = SupplyPoint.objects.filter(pk__in={point.pk for point in points}).annotate(name=name_column(retailer_id))
    return dict(named.values_list("pk", "name"))


def name_for(point: SupplyPoint, retailer_id: int | None) -> str:
    return names_for([point], retailer_id)[point.pk]


def all_names(point: SupplyPoint) -> list[Name]:
    """Oldest first, from the day of its registration."""
    former = list(point.former_names.all())
    since = former[-1].until if former else point.periods.all()[0].starts
    return [*(Name(each.starts, each.name) for each in former), Name(since, point.premises.name)]
