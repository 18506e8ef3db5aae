"""The parties that a filter may offer. Schema generation asks with no request."""

from typing import Any

import django_filters as filters
from django.db.models import QuerySet

from portal.accounts.access import UserRequest
from portal.accounts.models import Retailer, Wholesaler


def visible_retailers(request: UserRequest | None) -> QuerySet[Retailer]:
    return Retailer.objects.visible_to(request.user) if request else Retailer.objects.none()


def visible_wholesalers(request: UserRequest | None) -> QuerySet[Wholesaler]:
    return Wholesaler.objects.visible_to(request.user) if request else Wholesaler.objects.none()


class OtherSideFilterSet(filters.FilterSet):
    """Offers only the other side of the market: no wholesaler to staff, and no retailer to a retailer."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.request:
            self.filters.pop("retailer" if getattr(self.request.user, "retailer_id", None) else "wholesaler", None)
