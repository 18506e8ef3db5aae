"""H3, H4 and H5: changing how a supply is charged."""

from collections.abc import Iterator
from datetime import date
from typing import ClassVar

from charges import engine
from charges.engine import Basis, Fact, FactFault, FactType, Finding, KnownFact, Tariff, basis_of, family_of, is_metered
from charges.supply.models.services import service_name
from charges.supply.queries import check_backdating, what_if
from charges.supply.queries.points import period_nearest
from charges.supply.queries.tariffs import services_after
from portal.core.errors import RefusalError
from portal.core.wording import long_date
from workorders.facts import Facts, day_in
from workorders.processes import register
from workorders.processes.base import BillEffect, Case, Completion, Process, RaisedBy
from workorders.processes.codes.installation import NEEDS_IMPRACTICAL_METER, awaits_impractical_finding
from workorders.processes.questions import Question, asked
from workorders.processes.register import EFFECTIVE_ON, NEW_SERVICE, changed_facts, new_service

EARLIER_REQUEST = asked(
    "earlier_request",
    "The customer asked for this earlier",
    FactType.FLAG,
    help="Attach the evidence, if the change is to start before the day of the request.",
)


class TariffChange(Process):
    has_visits = False
    asks: ClassVar[tuple[Question, ...]] = (NEW_SERVICE, EFFECTIVE_ON)
    proceeds_on = (Finding.UPHELD,)
    stops_on = (Finding.NOT_UPHELD,)
    changes_register = True
    is_decision = True
    own_terms: ClassVar[tuple[str, ...]] = (NEEDS_IMPRACTICAL_METER,)
    register_fields = {"service": NEW_SERVICE.name}

    def request_questions(self, case: Case) -> Iterator[Question]:
        if len(ways := _ways_of_charging(case)) > 1:
            yield NEW_SERVICE.offering(ways).changed(default=case.site.main_service)
        yield from (question for question in register.supply_questions(case) if question.name != KnownFact.REGION)
        yield EFFECTIVE_ON

    def outcome_questions(self, case: Case) -> Iterator[Question]:
        return self.request_questions(case)

    def file_columns(self, tariff: Tariff) -> list[Fact]:
        return [*super().file_columns(tariff), tariff.facts[KnownFact.BAND]]

    def on_register(self, case: Case) -> Facts:
        return register.held_facts(case)

    def with_register_facts(self, case: Case) -> Facts:
        """What is asked for overrides what the register has."""
        return super().with_register_facts(case) | case.facts

    def check(self, case: Case) -> Iterator[FactFault]:
        yield from self.check_start(case)
        if reason := _service_obstacle(case):
            yield FactFault(NEW_SERVICE.name, reason)
        else:
            yield from _pricing_faults(case)

    def check_start(self, case: Case) -> Iterator[FactFault]:
        if starts := day_in(case.facts, EFFECTIVE_ON.name):
            has_evidence = bool(case.facts.get(EARLIER_REQUEST.name))
            # The wholesaler's own change has the limit of a retailer's.
            service = case.service.code if isinstance(self, RetailersChange) else RetailersChange.code
            try:
                check_backdating(
                    case.site.point, day=starts, applied_on=case.request_day, has_evidence=has_evidence, service=service
                )
            except RefusalError as refusal:
                yield FactFault(EFFECTIVE_ON.name, refusal.message)

    def check_new(self, case: Case) -> Iterator[FactFault]:
        point, day = case.site.point, _first_day(case)
        if services_after(point, day, new_service(case), changed_facts(case)) == period_nearest(point, day).services:
            yield FactFault("", "The supply point is already charged this way. Choose what should change.")

    def check_outcome(self, case: Case) -> Iterator[FactFault]:
        return self.check(case)

    def bill_effect(self, case: Case, today: date) -> BillEffect:
        return BillEffect(what_if(case.site.point, day=today, service=new_service(case), facts=changed_facts(case)))

    def apply(self, completion: Completion) -> str:
        case, day = completion.case, _first_day(completion.case)
        register.change_tariff(completion, day=day, service=new_service(case), facts=changed_facts(case))
        return f"The new charges apply from {long_date(day)}."

    def undo(self, completion: Completion) -> str:
        return register.restore_services(completion)


class Review(TariffChange):
    code = "H3"
    metered = False
    # Published tariffs state a limit here, so it is accepted, though `check_start` does not apply it.
    own_terms = (*TariffChange.own_terms, "backdating_months")

    def check_start(self, case: Case) -> Iterator[FactFault]:
        """A review corrects what was always wrong, so it can go back any distance."""
        yield from ()

    def check_new(self, case: Case) -> Iterator[FactFault]:
        """It may leave the new figures to the desk."""
        yield from ()


class WholesalersChange(TariffChange):
    code = "H4"
    raised_by = RaisedBy.WHOLESALER


class RetailersChange(TariffChange):
    code = "H5"
    own_terms = (*TariffChange.own_terms, "backdating_months", "backdating_with_evidence")
    asks = (*TariffChange.asks, EARLIER_REQUEST)

    def request_questions(self, case: Case) -> Iterator[Question]:
        yield from super().request_questions(case)
        if case.terms.backdating_with_evidence:
            yield EARLIER_REQUEST

    def document_needed(self, facts: Facts) -> str:
        return "the evidence that the customer asked earlier" if facts.get(EARLIER_REQUEST.name) else ""


def _first_day(case: Case) -> date:
    return day_in(case.facts, EFFECTIVE_ON.name) or case.request_day


def _ways_of_charging(case: Case) -> dict[str, str]:
    metered = {family_of(code): is_metered(code) for code in case.site.services}
    offered = (service.portal_code for service in case.tariff.services.values())
    return {code: service_name(code) for code in offered if metered.get(family_of(code)) is is_metered(code)}


def _service_obstacle(case: Case) -> str:
    new, held = new_service(case), case.site.services
    if new not in case.tariff.programs or family_of(new) not in map(family_of, held):
        return f"This supply point cannot be charged for {service_name(new).lower()}."
    if new not in held and is_metered(new) != any(map(is_metered, held)):
        return "Only a supply with a meter is charged as metered, and it always is."
    if basis_of(new) is Basis.ASSESSED and awaits_impractical_finding(case):
        return "Assessed charges apply only after a B1 has found a meter impractical here."
    return ""


def _pricing_faults(case: Case) -> Iterator[FactFault]:
    """Prices one day on the new tariff, to find what would stop the monthly run."""
    day = case.tariff.document.starts
    size = max((meter.size_mm or 0 for meter in case.site.meters), default=0) or None
    sample: Facts = {KnownFact.METER_SIZE: size, KnownFact.FROM: day, KnownFact.TO: day, KnownFact.VOLUME: 1}
    result = engine.price(case.tariff, new_service(case), register.proposed_facts(case) | sample)
    if not result.is_priced:
        yield from result.faults or [FactFault("", result.message)]
