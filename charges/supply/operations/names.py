from collections.abc import Mapping, Sequence
from itertools import pairwise

from charges.supply.models import FormerName, SupplyPoint
from charges.supply.register.naming import Name


def replace_former_names(names: Mapping[SupplyPoint, Sequence[Name]]) -> None:
    """Stores all but the last of each supply point's names. Call it once they are at their new premises."""
    FormerName.objects.filter(supply_point__in=list(names)).delete()
    FormerName.objects.bulk_create(
        FormerName(supply_point=point, name=name, starts=starts, until=until)
        for point, its_names in names.items()
        for (starts, name), (until, _) in pairwise(its_names)
    )
