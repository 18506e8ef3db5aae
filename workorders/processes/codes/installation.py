"""B1: installing a meter."""

from charges.engine import Basis, Finding, KnownFact, basis_of
from charges.supply import operations as supply
from charges.tariffs.queries import compiled
from portal.core.errors import RefusalError
from portal.core.wording import long_date
from workorders.models import WorkOrder
from workorders.processes.base import Case, Completion, Process
from workorders.processes.meters import NEW_METER, NEW_METER_FIELDS, new_meter
from workorders.processes.register import recording_services, refuse_if_unrecorded, restore_services, sentences
from workorders.processes.site import Site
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
        point, day = completion.order.supply_point, completion.day
        if Site(point, day).meters:
            raise RefusalError("The register already has a meter here. Leave the supply point as it is, or cancel.")
        details = new_meter(completion.case.facts)
        with recording_services(completion, day):
            meter = supply.install_meter(
                supply_point=point, meter=details, day=day, reason=completion.reason, **completion.acting
            )
        completion.order.applied["fitted"] = meter.pk
        return f"Meter {meter} was installed, and the supply is metered from {long_date(day)}."

    def undo(self, completion: Completion) -> str:
        """Removes the meter on the day it was fitted. The register refuses that once the meter has a later read."""
        refuse_if_unrecorded(completion)
        if "fitted" not in completion.order.applied:
            return ""
        meter = completion.order.supply_point.meters.get(pk=completion.order.applied["fitted"])
        supply.remove_meter(meter=meter, day=meter.fitted_on, **completion.acting)
        del completion.order.applied["fitted"]
        return sentences(f"Meter {meter} was taken off the register.", restore_services(completion))


def awaits_impractical_finding(case: Case) -> bool:
    """Whether the tariff wants a B1 to have found a meter impractical here, and none has.

    A supply that is already assessed has been through that finding.
    """
    if not case.terms.assessed_needs_impractical_meter or Basis.ASSESSED in map(basis_of, case.site.services):
        return False
    for order in WorkOrder.objects.filter(supply_point=case.site.point, process=Installation.code, state__in=DONE):
        tariff = compiled(order.tariff_year) if order.tariff_year else case.tariff
        if tariff.meaning_of(order.outcome.get(KnownFact.FINDING)) is Finding.IMPRACTICAL:
            return False
    return True
