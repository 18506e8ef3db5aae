"""B1: installing a meter."""

from dataclasses import replace

from charges.engine import Basis, Finding, KnownFact, basis_of
from charges.supply import operations as supply
from charges.tariffs.queries import compiled
from portal.core.errors import ConflictError, RefusalError
from portal.core.wording import long_date
from workorders.models import WorkOrder
from workorders.processes.base import Case, Completion, Process
from workorders.processes.meter_work import MeterWork, held_reads_in_words, put_on_register, take_off_register
from workorders.processes.meters import NEW_METER, NEW_METER_FIELDS, new_meter
from workorders.processes.register import refuse_if_unrecorded, sentences
from workorders.processes.service_changes import recording_services, restore_services
from workorders.states import DONE

NEEDS_IMPRACTICAL_METER = "assessed_needs_impractical_meter"


class Installation(Process):
    code = "B1"
    metered = False
    records = NEW_METER
    proceeds_on = (Finding.INSTALLED,)
    stops_on = (Finding.IMPRACTICAL,)
    changes_register = True
    register_fields = NEW_METER_FIELDS

    def apply(self, completion: Completion) -> str:
        order, day = completion.order, completion.day
        if order.supply_point.meters.exclude(removed_on__lte=day).exists() and "fitted" not in order.applied:
            raise RefusalError("The register already has a meter here. Leave the supply point as it is, or cancel.")
        new = new_meter(completion.case.facts)
        if not put_on_register(completion, MeterWork(new=new)):
            return ""
        if order.tariff_change.get("day") != day.isoformat():
            with recording_services(completion, day):
                supply.start_metering(
                    supply_point=order.supply_point, day=day, reason=completion.reason, **completion.acting
                )
        meter = f"{new.maker} {new.serial}".strip()
        installed = f"Meter {meter} was installed, and the supply is metered from {long_date(day)}."
        return sentences(installed, held_reads_in_words(completion))

    def check_relied_on(self, case: Case) -> None:
        paid = WorkOrder.objects.filter(supply_point=case.site.point, process="H2", state__in=DONE)
        for claim in paid.filter(pk__gt=case.order.pk) if case.order else ():
            service = case.tariff.services.get(claim.service)
            if service and awaits_impractical_finding(replace(case, service=service)):
                raise ConflictError(f"{claim} paid a contribution because a meter was impractical. Undo that first.")

    def undo(self, completion: Completion) -> str:
        refuse_if_unrecorded(completion)
        return sentences(take_off_register(completion), restore_services(completion))


def impractical_installation(case: Case) -> WorkOrder | None:
    """The last B1 that found a meter impractical here."""
    for order in WorkOrder.objects.filter(supply_point=case.site.point, process=Installation.code, state__in=DONE):
        tariff = compiled(order.tariff_year) if order.tariff_year else case.tariff
        if tariff.meaning_of(order.outcome.get(KnownFact.FINDING)) is Finding.IMPRACTICAL:
            return order
    return None


def awaits_impractical_finding(case: Case) -> bool:
    """Whether the tariff wants a B1 to have found a meter impractical here, and none has.

    A supply that is already assessed has been through that finding.
    """
    if not case.terms.assessed_needs_impractical_meter or Basis.ASSESSED in map(basis_of, case.site.services):
        return False
    return impractical_installation(case) is None
