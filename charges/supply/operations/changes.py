"""What every change to one supply point begins and ends with."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime
from itertools import chain

from django.core import serializers
from django.db.models import Max

from charges.supply.models import Meter, Period, SupplyPoint, VolumeAdjustment
from charges.supply.models.bulk import Among
from charges.supply.operations.recharging import recharge, recharge_job
from charges.supply.queries.runs import tranches_of
from charges.supply.watchers import tell_watchers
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


def snapshot(point: SupplyPoint, actor: User | None) -> str:
    """All that a person's change could alter in a locked supply point's price. The operator's changes need none."""
    rows = (model.objects.filter(supply_point=point) for model in (Period, Meter, VolumeAdjustment))
    return serializers.serialize("json", chain(*rows)) if actor else ""


def finish_change(
    point: SupplyPoint,
    action: str,
    summary: str,
    *,
    since: date | None,
    changes: Mapping[str, Change] | None = None,
    before: str | None = None,
    actor: User | None,
    now: datetime,
) -> None:
    """Audits a change, and queues a recharge of the months already charged from `since`, if it is given.

    `before` is the `snapshot` that holds the change to the second-person rule. A read has none.
    """
    forget_history(point)
    audit.record(f"supply.{action}", f"{point.spid}: {summary}", about=point, changes=changes, actor=actor, now=now)
    if before is not None or since is None:
        tell_watchers(point.premises_id)
    if since is None:
        return
    last_tranche_id = tranches_of(point, since).aggregate(last=Max("pk", default=0))["last"]
    if before and actor:
        details = {"since": since, "summary": summary, "before": before, "last_tranche_id": last_tranche_id}
        point.unapproved_changes.create(**details, made_by=actor)
    elif before is not None:
        point.unapproved_changes.update(approval=None)  # The operator may have undone what was waiting.
    if not last_tranche_id and before and point.unapproved_changes.count() == 1:
        recharge(supply_point=point, since=since, now=now)  # No run is in the way, and the next must not wait for it.
    elif last_tranche_id or before:
        payload = {"supply_point": point.pk, "since": since}
        enqueue(recharge_job, payload=payload, wholesaler=point.wholesaler, actor=actor, url=point.get_absolute_url())
