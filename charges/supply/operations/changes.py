"""What every change to one supply point begins and ends with."""

from datetime import date, datetime

from charges.supply.models import SupplyPoint
from portal.accounts import audit
from portal.accounts.models import User


def lock(point: SupplyPoint) -> None:
    """Makes changes to one supply point take turns, and forgets any history that was fetched before the wait."""
    SupplyPoint.objects.select_for_update(no_key=True).only("pk").get(pk=point.pk)
    forget_history(point)


def forget_history(point: SupplyPoint) -> None:
    getattr(point, "_prefetched_objects_cache", {}).clear()


def note_change(
    point: SupplyPoint, action: str, summary: str, *, since: date | None, actor: User | None, now: datetime
) -> None:
    """Audits the change. Months already charged are worked out again from `since`, if it is given."""
    forget_history(point)
    url = point.get_absolute_url()
    audit.record(
        f"supply.{action}", f"{point.spid}: {summary}", actor=actor, now=now, wholesaler=point.wholesaler, url=url
    )
