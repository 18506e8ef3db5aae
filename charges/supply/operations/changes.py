"""What every change to one supply point begins and ends with."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime

from django.db.models import Model

from charges.supply.models import SupplyPoint
from charges.supply.models.bulk import Among
from charges.supply.operations.runs import recharge_job
from charges.supply.queries.runs import tranches_of
from portal.accounts import audit
from portal.accounts.audit import Change
from portal.accounts.models import User
from portal.core.batching import batched
from portal.core.errors import RefusalError
from portal.jobs.operations import enqueue


def check_day(day: date, field: str = "day") -> None:
    if not 1900 <= day.year < 2200:
        raise RefusalError(f"The year {day.year} cannot be right.", field=field)


def lock(point: SupplyPoint) -> None:
    """Locks the supply point's row until the transaction ends, and forgets any history fetched before the wait."""
    lock_all([point.pk])
    forget_history(point)


def lock_all(ids: Iterable[int]) -> None:
    for some in batched(sorted(ids)):
        points = SupplyPoint.objects.filter(Among("pk", some)).select_for_update(no_key=True)
        list(points.order_by("pk").values_list("pk"))


def forget_history(point: SupplyPoint) -> None:
    getattr(point, "_prefetched_objects_cache", {}).clear()


def set_details(row: Model, details: Mapping[str, object]) -> dict[str, Change]:
    """Sets fields without saving, and gives those that differ, for the audit trail."""
    changes = {}
    for field in row._meta.fields:
        if field.name in details and (old := getattr(row, field.name)) != (new := details[field.name]):
            changes[str(field.verbose_name)] = Change(old, new)
            setattr(row, field.name, new)
    return changes


def finish_change(
    point: SupplyPoint,
    action: str,
    summary: str,
    *,
    since: date | None,
    changes: Mapping[str, Change] | None = None,
    actor: User | None,
    now: datetime,
) -> None:
    """Audits a change, and queues a recharge of the months already charged from `since`, if it is given."""
    forget_history(point)
    audit.record(f"supply.{action}", f"{point.spid}: {summary}", about=point, changes=changes, actor=actor, now=now)
    if since and tranches_of(point, since).exists():
        payload = {"supply_point": point.pk, "since": since}
        enqueue(recharge_job, payload=payload, wholesaler=point.wholesaler, actor=actor, url=point.get_absolute_url())
