"""The parties that a filter may offer. Schema generation asks with no request."""

from django.db.models import QuerySet

from portal.accounts.access import UserRequest
from portal.accounts.models import Retailer, Wholesaler


def visible_retailers(request: UserRequest | None) -> QuerySet[Retailer]:
    return Retailer.objects.visible_to(request.user) if request else Retailer.objects.none()


def visible_wholesalers(request: UserRequest | None) -> QuerySet[Wholesaler]:
    return Wholesaler.objects.visible_to(request.user) if request else Wholesaler.objects.none()
