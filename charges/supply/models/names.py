from typing import Self

from django.db import models
from django.db.models import Exists, F, OuterRef, Q

from charges.supply.models.points import Period, SupplyPoint
from portal.accounts.scoping import ScopedQuerySet
from portal.core.searching import SearchTextField


class FormerNameQuerySet(ScopedQuerySet["FormerName"]):
    wholesaler_path = "supply_point__wholesaler"

    def for_retailer(self, retailer_id: int) -> Self:
        """The name on the retailer's last day, where it has changed since. It follows a backdated switch."""
        own = Period.objects.filter(supply_point=OuterRef("supply_point"), retailer=retailer_id)
        return self.filter(
            Exists(own.filter(until__gt=OuterRef("starts"))), ~Exists(own.filter(until__gt=OuterRef("until")))
        )


class FormerName(models.Model):
    """What a supply point's premises were called before. The name is often the occupier's, so it is dated."""

    supply_point = models.ForeignKey(SupplyPoint, models.CASCADE, related_name="former_names", db_index=False)
    name = models.CharField(max_length=200)
    starts = models.DateField()
    until = models.DateField(help_text="The day of the next name.")
    search_text = SearchTextField(sources=("name", "address"), editable=False)

    objects = FormerNameQuerySet.as_manager()

    class Meta:
        ordering = ["starts"]
        constraints = [
            models.UniqueConstraint(name="name_ends_once", fields=["supply_point", "until"]),
            models.CheckConstraint(name="name_has_days", condition=Q(starts__lt=F("until"))),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def address(self) -> str:
        return self.supply_point.premises.address
