"""Saving the drafts of a supply-points file, in sets."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from charges.supply.importers.drafts import Draft, Site
from charges.supply.models import Meter, Period, Premises, SupplyPoint, Tranche
from charges.supply.models.bulk import Among
from charges.supply.operations.changes import (
    finish_change,
    recharge_dependents,
    recharge_sites,
    snapshot,
    snapshot_of_nothing,
)
from charges.supply.operations.meter_terms import store_terms
from charges.supply.operations.names import replace_former_names
from charges.supply.operations.points import replace_periods
from charges.supply.operations.runs import queue_missed_months
from charges.supply.operations.usage import Metered, store_usage, work_out_usage
from charges.supply.queries.links import charges_by_site, dependents_of
from charges.supply.watchers import tell_watchers
from portal.accounts.models import User
from portal.core.batching import batched
from portal.core.months import month_of
from portal.core.wording import long_date


class _Before(NamedTuple):
    snapshot: str
    dependents: list[SupplyPoint]
    premises_id: int


def save_drafts(drafts: Sequence[Draft], *, actor: User | None, now: datetime) -> None:
    """Terms are saved after every meter, and nothing is charged again until then, since rows may name each other."""
    new: dict[int, list[Draft]] = defaultdict(list)
    changed: list[tuple[Draft, _Before]] = []
    for draft in drafts:
        if (point := draft.point).pk:
            dependents = dependents_of(point, draft.changed_since) if draft.changed_since else []
            changed.append((draft, _Before(snapshot(point, actor), dependents, point.premises_id)))
        else:
            new[draft.point.wholesaler_id].append(draft)
    for some in batched(drafts):
        premises = _premises_for(some)
        for draft in some:
            draft.point.premises = premises[draft.site]
        registered = [draft for draft in some if draft.point.pk]
        _save_new([draft for draft in some if not draft.point.pk])
        replace_former_names({draft.point: draft.names for draft in some})
        for draft in registered:
            _save_changed(draft)
    for some in batched(drafts):
        store_terms(each for draft in some for each in draft.terms)
    for draft, before in changed:
        _finish_change(draft, before, actor, now)
    for its_drafts in new.values():
        _finish_registering(its_drafts, actor)


def _finish_registering(drafts: Sequence[Draft], actor: User | None) -> None:
    """For one wholesaler's new supply points. An older one is recharged if they are its sub-meters or neighbours."""
    since, ids = min(draft.periods[0].starts for draft in drafts), {draft.point.pk for draft in drafts}
    queue_missed_months([draft.point for draft in drafts], since=since, actor=actor)
    if not Tranche.objects.filter(month__gte=month_of(since)).exists():
        return
    older_sites: set[int] = set()
    if charges_by_site(drafts[0].point.wholesaler_id, since):
        at_sites = SupplyPoint.objects.filter(Among("premises", {draft.point.premises_id for draft in drafts}))
        older_sites = {site for pk, site in at_sites.values_list("pk", "premises") if pk not in ids}
    for draft in drafts:
        point, day = draft.point, draft.periods[0].starts
        mains = (terms.main_meter for _, timeline in draft.terms for _, terms in timeline)
        if point.premises_id in older_sites or any(main and main.supply_point_id not in ids for main in mains):
            summary = f"registered by a file from {long_date(day)}"
            recharge_dependents(point, summary, since=day, before=snapshot_of_nothing(actor), actor=actor)


def _premises_for(drafts: Sequence[Draft]) -> dict[Site, Premises]:
    nearby = Premises.objects.filter(
        postcode__in={draft.site.postcode for draft in drafts}, name__in={draft.site.name for draft in drafts}
    )
    premises = {Site.of(each): each for each in nearby}
    for draft in drafts:
        if draft.site not in premises:
            was_protected = bool(draft.point.pk) and draft.point.premises.is_protected
            premises[draft.site] = Premises(**draft.site._asdict(), is_protected=was_protected)
        site = premises[draft.site]
        if draft.is_protected not in (None, site.is_protected):
            site.is_protected = bool(draft.is_protected)
            if site.pk:
                site.save(update_fields=["is_protected"])
                tell_watchers(site.pk)
    Premises.objects.bulk_create([each for each in premises.values() if not each.pk])
    return premises


def _save_new(drafts: Sequence[Draft]) -> None:
    SupplyPoint.objects.bulk_create([draft.point for draft in drafts])
    for draft in drafts:
        _own(draft)
    Period.objects.bulk_create([period for draft in drafts for period in draft.periods])
    meters = [meter for draft in drafts for meter in draft.meters]
    successors = [meter for meter in meters if meter.replaces]
    Meter.objects.bulk_create([meter for meter in meters if not meter.replaces])
    for meter in successors:  # One by one, as each needs the id of the one before.
        meter.save()
    store_usage(map(Metered, meters))


def _save_changed(draft: Draft) -> None:
    draft.point.save(update_fields=["premises"])
    _own(draft)
    replace_periods(draft.point, draft.periods)
    for meter in draft.meters:
        meter.save()
        work_out_usage(meter)


def _finish_change(draft: Draft, before: _Before, actor: User | None, now: datetime) -> None:
    point, summary = draft.point, ". ".join(["changed by a file", *draft.notes])
    finish_change(
        point,
        "changed",
        summary,
        since=draft.changed_since,
        changes=draft.changes,
        before=before.snapshot,
        former_dependents=before.dependents,
        actor=actor,
        now=now,
    )
    recharge_sites(point.wholesaler_id, {before.premises_id, point.premises_id}, actor=actor)


def _own(draft: Draft) -> None:
    for period in draft.periods:
        period.supply_point = draft.point
    for meter in draft.meters:
        meter.supply_point = draft.point
