"""Working out one supply point's charged months again. A large fall that a person caused waits for a second one."""

from collections.abc import Collection, Iterable
from datetime import date, datetime

from django.db import transaction
from django.utils import timezone

from charges.approvals import subjects
from charges.approvals.models import Approval, ApprovalKind
from charges.approvals.operations import authorise, withdraw
from charges.billing.models import Charge, ChargeBatch
from charges.billing.operations.recurring import charge_due_items
from charges.supply.charging.falls import falls_by_retailer
from charges.supply.charging.posting import lock_tranches, post_tranche
from charges.supply.charging.volumes import CannotChargeError
from charges.supply.models import SOURCE, SupplyPoint, Tranche, UnapprovedChange
from charges.supply.queries.runs import tranches_of
from portal.core.money import format_pence
from portal.jobs.models import Job
from portal.jobs.operations import task


@transaction.atomic
def recharge(*, supply_point: SupplyPoint, since: date, now: datetime) -> None:
    """Bills the differences in every month from `since` that has been run."""
    SupplyPoint.objects.select_for_update(no_key=True).values_list("pk").get(pk=supply_point.pk)
    changes = list(supply_point.unapproved_changes.select_related("made_by"))
    tranches = lock_tranches(tranches_of(supply_point, min([since, *(each.since for each in changes)])))
    is_released = any(each.approval_id is None for each in changes) and _review(supply_point, tranches, changes, now)
    for tranche in tranches:
        post_tranche(tranche, only=[supply_point.pk], now=now)
    if is_released:
        follow_items(supply_point, now)


def follow_items(point: SupplyPoint, now: datetime) -> None:
    charge_due_items(wholesaler=point.wholesaler, until=date.min, spid=point.spid, now=now)


@task("supply.recharge", "Work out a supply point's charged months again")
def recharge_job(job: Job, now: datetime) -> None:
    point = SupplyPoint.objects.get(pk=job.payload["supply_point"])
    recharge(supply_point=point, since=date.fromisoformat(job.payload["since"]), now=now)


def _review(point: SupplyPoint, tranches: list[Tranche], changes: list[UnapprovedChange], now: datetime) -> bool:
    """Says whether the changes go through. If not, what is asked for covers them all, and replaces the last."""
    try:
        falls = falls_by_retailer(point, tranches, changes, timezone.localdate(now))
    except CannotChargeError:
        return False  # The month is listed as held. Mending it, or month end, brings this round again.
    pence = sum(falls.values())
    withdraw(point.wholesaler_id, ApprovalKind.REGISTER, point.pk, "The supply point has changed again.", now=now)
    approval = Approval(
        wholesaler_id=point.wholesaler_id,
        retailer_id=next(iter(falls)) if len(falls) == 1 else None,
        kind=ApprovalKind.REGISTER,
        key=str(point.pk),
        summary=f"A fall of {format_pence(pence)} in the charges for {point.spid}",
        reason="\n".join(f"{each.made_by}: {each.summary}" for each in changes),
        url=point.get_absolute_url(),
        effect_pence=pence,
    )
    people = [each.made_by for each in changes]
    rows = UnapprovedChange.objects.filter(pk__in=[each.pk for each in changes])
    invoices = set(_invoices_of(point, tranches, falls))
    if authorise(
        approval,
        subjects=[subjects.supply_point(point.spid), *map(subjects.one_point_on, invoices)],
        also_counts=[subjects.any_point_on(each) for each in invoices],
        also_asked_by=people,
        actor=people[-1],
        now=now,
    ):
        rows.delete()
        return True
    rows.update(approval=approval)
    return False


def _invoices_of(point: SupplyPoint, tranches: list[Tranche], retailers: Collection[int]) -> Iterable[int]:
    batches = ChargeBatch.objects.filter(pk__in=Charge.objects.filter(spid=point.spid).values("batch"), source=SOURCE)
    billed = batches.filter(month__in=[each.month for each in tranches], retailer__in=retailers)
    return filter(None, billed.values_list("invoice", flat=True))
