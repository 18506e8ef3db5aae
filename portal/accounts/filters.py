"""The parties that a filter may offer. Schema generation asks with no request."""

from typing import Any

from django.db.models import QuerySet

from portal.accounts.models import Retailer, Wholesaler


def visible_retailers(request: Any) -> QuerySet[Retailer]:
    return Retailer.objects.visible_to(request.user) if request else Retailer.objects.none()


def visible_wholesalers(request: Any) -> QuerySet[Wholesaler]:
    return Wholesaler.objects.visible_to(request.user) if request else Wholesaler.objects.none()
