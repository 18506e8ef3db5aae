from datetime import date

from django.db.models import Exists, OuterRef, QuerySet

from charges.billing.models import ChargeBatch
from charges.supply.models import Period
from portal.accounts.models import Retailer, Wholesaler
from portal.core.months import month_of


def customers_of(wholesaler: Wholesaler, since: date) -> QuerySet[Retailer]:
    """The retailers who have one of its supply points on any day from `since`, or whom it has charged for one."""
    held = Period.objects.filter(retailer=OuterRef("pk"), supply_point__wholesaler=wholesaler, until__gt=since)
    charged = ChargeBatch.objects.filter(retailer=OuterRef("pk"), wholesaler=wholesaler, month__gte=month_of(since))
    return Retailer.objects.filter(Exists(held) | Exists(charged))
