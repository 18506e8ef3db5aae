"""What every change to one supply point begins and ends with."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime
from itertools import chain

from django.core import serializers
from django.db.models import Max

from charges.supply.models import Meter, MeterPeriod, Period, SupplyPoint, VolumeAdjustment
from charges.supply.models.bulk import Among
from charges.supply.operations.recharging import recharge, recharge_job
from charges.supply.queries.links import charges_by_site, dependents_of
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
    rows = (model.objects.filter(supply_point=point) for model in (Period, Meter, MeterPeriod, VolumeAdjustment))
    return serializers.serialize("json", chain(*rows)) if actor else ""


def snapshot_of_nothing(actor: User | None) -> str:
    """The `snapshot` of a supply point that is about to be registered."""
    return "[]" if actor else ""


def finish_change(
    point: SupplyPoint,
    action: str,
    summary: str,
    *,
    since: date | None,
    changes: Mapping[str, Change] | None = None,
    before: str | None = None,
    former_dependents: Iterable[SupplyPoint] = (),
    actor: User | None,
    now: datetime,
) -> None:
    """Audits a change, and queues a recharge of the months already charged from `since`, if it is given.

    `before` is the `snapshot` that holds the change to the second-person rule. A read has none. The supply points that
    depend on this one are recharged too, with any `former_dependents` that the change has unlinked.
    """
    forget_history(point)
    audit.record(f"supply.{action}", f"{point.spid}: {summary}", about=point, changes=changes, actor=actor, now=now)
    if before is not None or since is None:
        tell_watchers(point.premises_id)
    if since is None:
        return
    is_held, is_run = _hold_for_review(point, point, summary, since, before, actor)
    if is_held and not is_run and point.unapproved_changes.count() == 1:
        recharge(supply_point=point, since=since, now=now)  # No run is in the way, and the next must not wait for it.
    elif is_held or is_run:
        _queue_recharge(point, since, actor)
    for other in recharge_dependents(point, summary, since=since, before=before, also=former_dependents, actor=actor):
        if other.wholesaler_id != point.wholesaler_id:
            # Its meters are the other wholesaler's affair too. Its retailer and tariff are not.
            is_shared = action.startswith(("meter", "read"))
            words = f"{other.spid}: at {point.spid}, {summary if is_shared else 'the register was changed'}"
            shared = changes if is_shared else None
            audit.record(
                "supply.link_changed", words, about=other, changes=shared, actor=_own_staff(actor, other), now=now
            )


def recharge_dependents(
    point: SupplyPoint,
    summary: str,
    *,
    since: date,
    before: str | None,
    also: Iterable[SupplyPoint] = (),
    actor: User | None,
) -> list[SupplyPoint]:
    """Queues the charged months of each supply point that depends on a changed one, and gives them. None is locked."""
    dependents = [each for each in dict.fromkeys([*dependents_of(point, since), *also]) if each != point]
    for dependent in dependents:
        if tranches_of(dependent, since).exists():
            _hold_for_review(dependent, point, f"at {point.spid}, {summary}", since, before, actor)
            _queue_recharge(dependent, since, actor)
    return dependents


def recharge_sites(wholesaler_id: int, premises_ids: set[int], *, actor: User | None) -> None:
    """After a move between premises, which may change who pays each site's charges. Premises have no dates."""
    if len(premises_ids) > 1 and charges_by_site(wholesaler_id, date.min):
        for point in SupplyPoint.objects.filter(premises__in=premises_ids).select_related("wholesaler"):
            if tranches_of(point, date.min).exists():
                _queue_recharge(point, date.min, actor)


def _hold_for_review(
    point: SupplyPoint, changed: SupplyPoint, summary: str, since: date, before: str | None, actor: User | None
) -> tuple[bool, bool]:
    """Says whether a change now waits to be measured, and whether `point` has been charged for any of its months.

    Another wholesaler's change is news from outside, as a read is, and waits for nobody.
    """
    last_tranche_id = tranches_of(point, since).aggregate(last=Max("pk", default=0))["last"]
    is_held = bool(before and _own_staff(actor, point))
    if before and actor and is_held:
        details = {"since": since, "summary": summary, "before": before, "last_tranche_id": last_tranche_id}
        point.unapproved_changes.create(**details, cause=None if changed == point else changed, made_by=actor)
    elif before is not None:
        point.unapproved_changes.update(approval=None)  # It may have undone what was waiting.
    return is_held, bool(last_tranche_id)


def _own_staff(actor: User | None, point: SupplyPoint) -> User | None:
    return actor if actor and actor.wholesaler_id in (None, point.wholesaler_id) else None


def _queue_recharge(point: SupplyPoint, since: date, actor: User | None) -> None:
    payload, url = {"supply_point": point.pk, "since": since}, point.get_absolute_url()
    enqueue(recharge_job, payload=payload, wholesaler=point.wholesaler, actor=_own_staff(actor, point), url=url)
