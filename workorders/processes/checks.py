"""What the law and the tariff require of each process. Each check gives its faults."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import timedelta
from itertools import chain

from django.conf import settings

from charges import engine
from charges.engine import RUN_FACTS, FactFault, Service, Source, Tariff, Terms, family_of, is_metered
from charges.supply.models import Connection
from charges.supply.models.services import service_name
from charges.supply.queries import check_backdating
from charges.supply.queries.points import period_nearest
from charges.supply.queries.tariffs import services_after
from portal.core.errors import RefusalError
from portal.core.months import add_months
from portal.core.wording import count_of, long_date
from workorders.facts import Facts, day_in
from workorders.models import WorkOrder
from workorders.processes.catalogue import Effect, Process, process_of
from workorders.processes.details import DETAILS, NON_RETURN, UNPROTECTED
from workorders.queries.context import Site
from workorders.states import DONE

Faults = Iterator[FactFault]

PROTECTED = (
    "These premises are protected by Schedule 4A of the Water Industry Act 1991, "
    "so they cannot be disconnected for non-payment."
)


@dataclass(frozen=True)
class Case:
    """A request as it would stand. `site.day` is the day of its submission."""

    site: Site
    tariff: Tariff
    service: Service
    facts: Facts

    @property
    def process(self) -> Process:
        return process_of(self.service.process)

    @property
    def terms(self) -> Terms:
        return self.tariff.terms_for(self.service.code)

    @property
    def new_service(self) -> str:
        return self.facts.get("new_service") or self.site.main_service

    @property
    def changed_facts(self) -> Facts:
        """The register's facts that an H process would change."""
        vocabulary = self.tariff.facts
        return {
            name: value
            for name, value in self.facts.items()
            if name in vocabulary and vocabulary[name].source is Source.SUPPLY_POINT and name not in RUN_FACTS
        }

    @property
    def proposed_facts(self) -> Facts:
        """What the supply would be priced by afterwards."""
        family = family_of(self.new_service)
        held = next((facts for code, facts in self.site.services.items() if family_of(code) == family), {})
        kept = {name: value for name, value in held.items() if name != "band" or self.new_service in self.site.services}
        return {**kept, **self.changed_facts}


def obstacle(site: Site, tariff: Tariff, service: Service) -> str:
    """Why this supply point cannot have this service at all, whatever the answers."""
    case = Case(site, tariff, service, {})
    faults = chain(_repeat(case), _contribution(case))
    return _unsuitable(site, case.process) or next((fault.message for fault in faults), "")


def _unsuitable(site: Site, process: Process) -> str:
    connection = site.period.connection if site.period else None
    has_meter = bool(site.meters) or any(map(is_metered, site.services))
    if connection is None:
        return "This supply point has no retailer on that day."
    if process.metered is False and has_meter:
        return "This supply point already has a meter."
    if process.metered and not has_meter:
        return "This supply point has no meter."
    if process.effect in (Effect.DISCONNECT, Effect.RECONNECT) and connection == Connection.REMOVED:
        return "This supply has been permanently disconnected."
    if process.effect is Effect.RECONNECT and connection == Connection.CONNECTED:
        return "This supply is not disconnected."
    if process.for_non_payment and connection != Connection.CONNECTED:
        return "This supply is already disconnected."
    return PROTECTED if process.for_non_payment and site.point.premises.is_protected else ""


def submission_faults(case: Case) -> list[FactFault]:
    if reason := _unsuitable(case.site, case.process):
        return [FactFault("", reason)]
    faults = [*_repeat(case), *_meter(case), *_non_payment(case), *_contribution(case), *change_faults(case)]
    return faults or list(_no_change(case))


def change_faults(case: Case) -> list[FactFault]:
    """For the H processes, whose figures the desk can alter before it completes them."""
    check = _CHANGES.get(case.process.effect)
    return list(check(case)) if check else []


def is_protected(facts: Facts) -> bool:
    return bool(facts.get("protected_premises")) or facts.get("premises_use", UNPROTECTED) != UNPROTECTED


def _needed(case: Case, *names: str) -> Faults:
    for name in names:
        if name not in case.facts:
            yield FactFault(name, f"“{(DETAILS.get(name) or case.tariff.facts[name]).label}” is needed.")


def _repeat(case: Case) -> Faults:
    if months := case.terms.repeat_after_months:
        recent = WorkOrder.objects.filter(supply_point=case.site.point, service=case.service.code, state__in=DONE)
        days = recent.filter(completed_on__gt=add_months(case.site.day, -months)).values_list("completed_on", flat=True)
        if last := max(filter(None, days), default=None):
            again = long_date(add_months(last, months))
            since = f"This was done here within the last {count_of(months, 'month')}."
            yield FactFault("", f"{since} It can be asked for again from {again}.")


def _meter(case: Case) -> Faults:
    serial = case.facts.get("meter_serial", "")
    if serial and not case.site.meter(serial):
        yield FactFault("meter_serial", f"This supply point has no meter with the serial {serial}.")
    elif not serial and case.process.effect is Effect.EXCHANGE and len(case.site.meters) > 1:
        yield FactFault("meter_serial", "This supply point has several meters. Say which one.")


def _non_payment(case: Case) -> Faults:
    if not case.process.for_non_payment:
        return
    if is_protected(case.facts):
        yield FactFault("premises_use" if "premises_use" in case.facts else "protected_premises", PROTECTED)
    if case.facts.get("debt_disputed"):
        yield FactFault("debt_disputed", "A supply cannot be disconnected while the debt is disputed.")
    yield from _needed(case, "notice_served_on")
    days = settings.SLUICE_DISCONNECTION_NOTICE_DAYS
    if (served := day_in(case.facts, "notice_served_on")) and case.site.day < (earliest := served + timedelta(days)):
        message = f"The earliest request is {days} days after the notice was served: {long_date(earliest)}."
        yield FactFault("notice_served_on", message)


def _contribution(case: Case) -> Faults:
    if case.service.process == "H2" and case.terms.assessed_needs_impractical_meter and not _was_impractical(case):
        yield FactFault("", "A contribution is offered only after a B1 has found a meter impractical here.")


def _no_change(case: Case) -> Faults:
    """A review may leave the new figures to the desk. A change of tariff has to name one."""
    if case.service.process in ("H4", "H5"):
        point, day = case.site.point, day_in(case.facts, "effective_on") or case.site.day
        if services_after(point, day, case.new_service, case.changed_facts) == period_nearest(point, day).services:
            yield FactFault("", "The supply point is already charged this way. Choose what should change.")


def _was_impractical(case: Case) -> bool:
    """A supply that is already assessed has been through that finding."""
    installations = WorkOrder.objects.filter(supply_point=case.site.point, process="B1", state__in=DONE)
    is_assessed = any(code.startswith("assessed-") for code in case.site.services)
    return is_assessed or installations.filter(outcome__finding="impractical").exists()


def _allowance(case: Case) -> Faults:
    yield from _needed(case, "allowance_for", "allowance_from")
    first, last = day_in(case.facts, "allowance_from"), day_in(case.facts, "allowance_to")
    if case.facts.get("allowance_for") == NON_RETURN:
        yield from _needed(case, "non_return_percent")
        if not any(family_of(code) == "wastewater" for code in case.site.services):
            yield FactFault("allowance_for", "This supply point is not charged for wastewater.")
        return
    yield from _needed(case, "allowance_to")
    if first and last and last < first:
        yield FactFault("allowance_to", "The last day is before the first.")
    if last and last > case.site.day:
        yield FactFault("allowance_to", "The last day cannot be after the day of the request.")


def _new_tariff(case: Case) -> Faults:
    yield from _backdating(case)
    new, held = case.new_service, case.site.services
    if new not in case.tariff.programs or family_of(new) not in map(family_of, held):
        yield FactFault("new_service", f"This supply point cannot be charged for {service_name(new).lower()}.")
    elif new not in held and is_metered(new) != any(map(is_metered, held)):
        yield FactFault("new_service", "Only a supply with a meter is charged as metered, and it always is.")
    elif new.startswith("assessed-") and case.terms.assessed_needs_impractical_meter and not _was_impractical(case):
        yield FactFault("new_service", "Assessed charges apply only after a B1 has found a meter impractical here.")
    else:
        yield from _priceable(case)


def _priceable(case: Case) -> Faults:
    day = case.tariff.document.starts
    size = max((meter.size_mm or 0 for meter in case.site.meters), default=0) or None
    sample = {**case.proposed_facts, "meter_size_mm": size, "from": day, "to": day, "volume_m3": 1}
    result = engine.price(case.tariff, case.new_service, sample)
    if not result.is_priced:
        yield from result.faults or [FactFault("", result.message)]


def _backdating(case: Case) -> Faults:
    # A review corrects what was always wrong, so the limit on a change of tariff is not for it.
    if (starts := day_in(case.facts, "effective_on")) and case.service.process != "H3":
        has_evidence = bool(case.facts.get("earlier_request"))
        try:
            check_backdating(case.site.point, day=starts, applied_on=case.site.day, has_evidence=has_evidence)
        except RefusalError as refusal:
            yield FactFault("effective_on", refusal.message)


_CHANGES: dict[Effect, Callable[[Case], Faults]] = {Effect.ADJUST: _allowance, Effect.RETARIFF: _new_tariff}
