"""H3, H4 and H5: changing how a supply is charged."""

from collections.abc import Iterator
from datetime import date
from typing import ClassVar

from charges import engine
from charges.engine import (
    Band,
    Basis,
    Fact,
    FactFault,
    FactType,
    Finding,
    KnownFact,
    Tariff,
    basis_of,
    family_of,
    is_metered,
)
from charges.supply.models.services import service_name
from charges.supply.queries import check_backdating, what_if
from charges.supply.queries.points import period_nearest
from charges.supply.queries.tariffs import services_after
from portal.core.errors import RefusalError
from portal.core.wording import long_date
from workorders.facts import Facts, day_in
from workorders.processes import register, service_changes
from workorders.processes.base import BillEffect, Case, Completion, Process, RaisedBy
from workorders.processes.codes.installation import NEEDS_IMPRACTICAL_METER, awaits_impractical_finding
from workorders.processes.notices import EXAMPLE_M3, TariffNotice, own_yearly_volume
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
        for question in register.supply_questions(case):
            if question.name == KnownFact.BAND and _is_retailers_application(case):
                yield question.offering(_bands_on_offer(case, new_service(case)))
            elif question.name != KnownFact.REGION:
                yield question
        yield EFFECTIVE_ON

    def outcome_questions(self, case: Case) -> Iterator[Question]:
        return self.request_questions(case)

    def file_columns(self, tariff: Tariff) -> list[Fact]:
        band = Question(tariff.facts[KnownFact.BAND])
        if self.raised_by is RaisedBy.RETAILER:
            band = band.offering({each.value: each.label for each in tariff.document.bands if not is_agreement(each)})
        return [*super().file_columns(tariff), band.fact]

    def on_register(self, case: Case) -> Facts:
        return register.held_facts(case)

    def with_register_facts(self, case: Case) -> Facts:
        """What is asked for overrides what the register has."""
        return super().with_register_facts(case) | case.facts

    def check(self, case: Case) -> Iterator[FactFault]:
        yield from self.check_start(case)
        first_day, periods = _first_day(case), case.site.point.periods.all()
        if not any(each.retailer_id == case.retailer_id and first_day < each.until for each in periods):
            yield FactFault(EFFECTIVE_ON.name, "The change would start after the switch to another retailer.")
        if reason := _service_obstacle(case):
            yield FactFault(NEW_SERVICE.name, reason)
        elif reason := _band_obstacle(case):
            yield FactFault(KnownFact.BAND, reason)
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
        service_changes.change_tariff(completion, day=day, service=new_service(case), facts=changed_facts(case))
        return f"The new charges apply from {long_date(day)}."

    def undo(self, completion: Completion) -> str:
        return service_changes.restore_services(completion)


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

    def notice(self, case: Case, retailer_id: int, today: date) -> TariffNotice:
        point, notice = case.site.point, TariffNotice(_new_tariff(case), _first_day(case))
        if period_nearest(point, today).retailer_id != retailer_id:
            return notice
        volume = own_yearly_volume(point, retailer_id, today)
        is_example = volume is None and any(map(is_metered, period_nearest(point, today).services))
        volume = EXAMPLE_M3 if is_example else volume
        try:
            bill = what_if(point, day=today, service=new_service(case), facts=changed_facts(case), yearly_m3=volume)
        except RefusalError:
            return notice
        return notice._replace(bill=bill._replace(volume_m3=volume), is_example=is_example)

    def outcome_in_words(self, case: Case) -> str:
        """The desk may have changed the tariff or its date since the notice."""
        decided = TariffNotice(_new_tariff(case), _first_day(case)) if self.proceeds(case) else ""
        return register.sentences(super().outcome_in_words(case), str(decided))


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
    ways = [code for code in offered if metered.get(family_of(code)) is is_metered(code)]
    if _is_retailers_application(case):
        ways = [code for code in ways if _bands_on_offer(case, code) or not case.tariff.bands_for(code, {})]
    return {code: service_name(code) for code in ways}


def is_agreement(band: Band) -> bool:
    """Whether it is one customer's special agreement. A few other bands are not chosen by volume either."""
    return not band.is_by_volume and "special agreement" in band.label.casefold()


def _is_retailers_application(case: Case) -> bool:
    """Only the wholesaler moves a supply point on to a special agreement."""
    return case.submitted_on is None and case.process.raised_by is RaisedBy.RETAILER


def _bands_on_offer(case: Case, service: str) -> dict[str, str]:
    held = {facts.get(KnownFact.BAND) for facts in case.site.services.values()}
    bands = case.tariff.bands_for(service, register.proposed_facts(case))
    return {band.value: band.label for band in bands if band.value in held or not is_agreement(band)}


def _band_obstacle(case: Case) -> str:
    """Says which bands there are, before the engine can refuse an unknown one with a list of every agreement."""
    service, asked_for = new_service(case), str(case.facts.get(KnownFact.BAND, ""))
    if not (asked_for and _is_retailers_application(case) and case.tariff.bands_for(service, {})):
        return ""
    offered = _bands_on_offer(case, service)
    read = engine.read_answers(case.tariff.programs[service].vocabulary, {KnownFact.BAND: asked_for})[0]
    if read.get(KnownFact.BAND) in offered:
        return ""
    instead = f"Choose one of: {', '.join(offered)}." if offered else "Ask the wholesaler about this way of charging."
    return f"This supply point cannot apply for the band “{asked_for}”. {instead}"


def _new_tariff(case: Case) -> str:
    """Its service, with its band and any other fact that the request changes."""
    service, facts = new_service(case), register.proposed_facts(case)
    bands = [band.label for band in case.tariff.bands_for(service, facts) if band.value == facts.get(KnownFact.BAND)]
    changed = engine.read_answers(case.tariff.facts, changed_facts(case))[0]
    others = [
        f"{case.tariff.facts[name].label.lower()}: {engine.display_value(case.tariff.facts[name], value)}"
        for name, value in changed.items()
        if name != KnownFact.BAND and case.facts[name] != register.held_facts(case).get(name)
    ]
    return ", ".join([service_name(service, case.tariff).lower(), *bands[:1], *others])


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
