"""Working out one supply point's charged months again. A large fall that a person caused waits for a second one."""

from datetime import date, datetime

from django.db import transaction
from django.utils import timezone

from charges.approvals import subjects
from charges.approvals.models import Approval, ApprovalKind
from charges.approvals.operations import authorise, withdraw
from charges.supply.charging.posting import lock_tranches, post_tranche
from charges.supply.charging.unapproved import falls_by_retailer
from charges.supply.charging.volumes import CannotChargeError
from charges.supply.models import SupplyPoint, Tranche, UnapprovedChange
from charges.supply.queries.runs import tranches_of
from portal.core.money import format_pence
from portal.jobs.models import Job
from portal.jobs.operations import task


@transaction.atomic
def recharge(*, supply_point: SupplyPoint, since: date, now: datetime) -> None:
    """Bills the differences in every month from `since` that has been run."""
    SupplyPoint.objects.select_for_update(no_key=True).values_list("pk").get(pk=supply_point.pk)
    changes = list(supply_point.unapproved_changes.select_related("allowance", "made_by"))
    tranches = lock_tranches(tranches_of(supply_point, min([since, *(each.since for each in changes)])))
    if changes:
        _review(supply_point, tranches, changes, now)
    for tranche in tranches:
        post_tranche(tranche, only=[supply_point.pk], now=now)


@task("supply.recharge", "Work out a supply point's charged months again")
def recharge_job(job: Job, now: datetime) -> None:
    point = SupplyPoint.objects.get(pk=job.payload["supply_point"])
    recharge(supply_point=point, since=date.fromisoformat(job.payload["since"]), now=now)


def _review(point: SupplyPoint, tranches: list[Tranche], changes: list[UnapprovedChange], now: datetime) -> None:
    """Lets the changes through, or asks for a second person. What is asked covers them all, and replaces the last."""
    try:
        falls = falls_by_retailer(point, tranches, changes, timezone.localdate(now))
    except CannotChargeError:
        return  # The month is listed as held. Mending it, or month end, brings this round again.
    pence = sum(falls.values())
    if pence and all(each.approval_id for each in changes):
        return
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
    if authorise(
        approval, subjects=[subjects.supply_point(point.spid)], also_asked_by=people, actor=people[-1], now=now
    ):
        rows.delete()
    else:
        rows.update(approval=approval)
