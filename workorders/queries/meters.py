"""A request's meter, as the register has it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from charges.engine import FactFault, Tariff
from charges.supply.models import Meter, Read
from charges.supply.queries.own_days import meter_for
from portal.accounts.models import User
from workorders.models import WorkOrder
from workorders.processes import Case, Site, process_for
from workorders.processes.meters import Discrepancy, discrepancies, meters_to_choose
from workorders.processes.questions import METER_SERIAL
from workorders.queries.context import is_in_tariff
from workorders.queries.progress import case_of
from workorders.queries.switches import is_own_meter
from workorders.states import DONE


@dataclass(frozen=True)
class MeterShown:
    """`other_jobs` are the open requests on the same meter that the person can see."""

    meter: Meter
    last_read: Read | None
    other_jobs: list[WorkOrder]
    # Whether a retailer that has left the supply point has one open too.
    has_inherited_job: bool


def meter_shown(meter: Meter | None, user: User, *, besides: WorkOrder | None = None) -> MeterShown | None:
    if meter is None or not Meter.objects.visible_to(user).filter(pk=meter.pk).exists():
        return None
    last_read = Read.objects.visible_to(user).accepted().filter(meter=meter).order_by("day").last()
    if user.retailer_id:
        meter = meter_for(meter, list(meter.supply_point.periods.all()), user.retailer_id)
    jobs = WorkOrder.objects.open().filter(meter=meter).exclude(pk__in=[besides.pk] if besides else []).order_by("id")
    if besides and not besides.is_open:
        return MeterShown(meter, last_read, [], has_inherited_job=False)
    is_inherited = user.retailer_id and jobs.filter(incoming_retailer=user.retailer_id).exists()
    return MeterShown(meter, last_read, list(jobs.visible_to(user)), bool(is_inherited))


def discrepancies_of(order: WorkOrder) -> list[Discrepancy]:
    """Where what has been said about its meter is not what the register has."""
    is_live = order.is_open or order.state in DONE
    if not (is_live and order.meter_id and process_for(order.process).meter_facts):
        return []
    return discrepancies(case_of(order), order) if is_in_tariff(order) else []


def other_meters(order: WorkOrder) -> dict[str, Meter]:
    """By serial, the meters still in place that the request could be pointed at."""
    if order.took_effect or not (process_for(order.process).is_about_a_meter and is_in_tariff(order)):
        return {}
    choices = meters_to_choose(case_of(order)).items()
    return {serial: meter for serial, meter in choices if meter != order.meter and not meter.removed_on}


def discrepancies_for(order: WorkOrder, user: User) -> list[Discrepancy]:
    return discrepancies_of(order) if user.wholesaler_id or is_own_meter(order) else []


def differences_from_register(job: WorkOrder, tariff: Tariff) -> Iterator[FactFault]:
    """Where a field system's job does not fit the supply point as it stood on the day that it was asked for."""
    site, service = Site(job.supply_point, job.submitted_on), tariff.services[job.service]
    case = Case(site, tariff, service, job.outcome)
    if reason := case.process.obstacle(case):
        yield FactFault("", f"By the register, it could not have been asked for. {reason}")
    each_meter = (replace(case, facts=case.facts | {METER_SERIAL.name: meter.serial}) for meter in site.meters)
    for found in min((discrepancies(each, job) for each in each_meter), key=len, default=[]):
        yield FactFault(found.fact, f"The register has {found.registered} for this meter, and not {found.stated}.")
