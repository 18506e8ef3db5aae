"""What every change to one supply point begins and ends with."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime

from charges.supply.models import SupplyPoint, VolumeAdjustment
from charges.supply.models.bulk import Among
from charges.supply.operations.recharging import recharge, recharge_job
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


def finish_change(
    point: SupplyPoint,
    action: str,
    summary: str,
    *,
    since: date | None,
    changes: Mapping[str, Change] | None = None,
    is_read: bool = False,
    allowance: VolumeAdjustment | None = None,
    actor: User | None,
    now: datetime,
) -> None:
    """Audits a change, and queues a recharge of the months already charged from `since`, if it is given.

    A fall that a person causes is held to the second-person rule, unless the change `is_read`.
    """
    forget_history(point)
    audit.record(f"supply.{action}", f"{point.spid}: {summary}", about=point, changes=changes, actor=actor, now=now)
    if since is None:
        return
    is_charged = tranches_of(point, since).exists()
    if actor and not is_read and (is_charged or allowance):
        point.unapproved_changes.create(since=since, summary=summary, made_by=actor, allowance=allowance)
    if not is_charged and allowance:
        recharge(supply_point=point, since=since, now=now)
    elif is_charged:
        payload = {"supply_point": point.pk, "since": since}
        enqueue(recharge_job, payload=payload, wholesaler=point.wholesaler, actor=actor, url=point.get_absolute_url())
