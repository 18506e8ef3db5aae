"""What every change to one supply point begins and ends with."""

from collections.abc import Iterable
from datetime import date, datetime

from charges.supply import tasks
from charges.supply.models import SupplyPoint
from charges.supply.models.bulk import Among
from charges.supply.queries.runs import tranches_of
from portal.accounts import audit
from portal.accounts.models import User
from portal.core.batching import batched
from portal.core.errors import RefusalError
from portal.jobs.operations import enqueue


def check_day(day: date, field: str = "day") -> None:
    if not 1900 <= day.year < 2200:
        raise RefusalError(f"The year {day.year} cannot be right.", field=field)


def lock(point: SupplyPoint) -> None:
    """Makes changes to one supply point take turns, and forgets any history that was fetched before the wait."""
    lock_all([point.pk])
    forget_history(point)


def lock_all(ids: Iterable[int]) -> None:
    for some in batched(sorted(ids)):
        list(
            SupplyPoint.objects.filter(Among("pk", some))
            .select_for_update(no_key=True)
            .order_by("pk")
            .values_list("pk")
        )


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
    if since and tranches_of(point, since).exists():
        payload = {"supply_point": point.pk, "since": since}
        enqueue(tasks.recharge, payload=payload, wholesaler=point.wholesaler, actor=actor, url=url)
