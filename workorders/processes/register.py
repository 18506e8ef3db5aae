"""What several processes share when they ask how a supply should be charged."""

from collections.abc import Iterator

from charges import engine
from charges.engine import RUN_FACTS, FactType, KnownFact, Source
from charges.supply.models.services import SERVICE_NAMES
from charges.supply.register.history import facts_of_family
from portal.core.errors import RefusalError
from workorders.facts import Facts
from workorders.pricing import pricing_facts, reads
from workorders.processes.base import Case, Completion
from workorders.processes.questions import Question, asked

NEW_SERVICE = asked("new_service", "How it should be charged", FactType.CHOICE, choices=SERVICE_NAMES)
EFFECTIVE_ON = asked(
    "effective_on", "Date the change starts", FactType.DATE, help="Leave it blank for the day of the request."
)


def new_service(case: Case) -> str:
    """The supply service that the request is about."""
    return case.tariff.portal_code(case.facts.get(NEW_SERVICE.name) or case.site.main_service)


def changed_facts(case: Case) -> Facts:
    """The register's facts that the request would change."""
    return _register_facts(case, case.facts)


def held_facts(case: Case) -> Facts:
    """The register's facts as they stand."""
    return _register_facts(case, case.site.services.get(new_service(case), {}))


def proposed_facts(case: Case) -> Facts:
    """What the supply would be priced by afterwards. A band does not carry over to another way of charging."""
    kept = facts_of_family(case.site.services, new_service(case))
    if new_service(case) not in case.site.services:
        kept.pop(KnownFact.BAND, None)
    return pricing_facts(case.tariff, kept | changed_facts(case))


def supply_questions(case: Case) -> Iterator[Question]:
    """The register's facts that the supply would be priced by."""
    if new_service(case) in case.tariff.programs:
        for fact in engine.questions(case.tariff, new_service(case), proposed_facts(case)):
            if fact.name == KnownFact.BAND:
                yield Question(fact, required=True).changed(help="The band that it should be on.")
            elif _is_registered(case, fact.name):
                yield Question(fact)


def refuse_if_unrecorded(completion: Completion) -> None:
    """Refuses to undo work on site that changed the register before requests kept what they had changed."""
    if completion.order.took_effect and not completion.order.applied:
        raise RefusalError(f"{completion.order} kept no record of its change. Undo it on the supply point's page.")


def sentences(*said: str) -> str:
    return " ".join(filter(None, said))


def _register_facts(case: Case, facts: Facts) -> Facts:
    return {name: value for name, value in pricing_facts(case.tariff, facts).items() if _is_registered(case, name)}


def _is_registered(case: Case, name: str) -> bool:
    """Whether the register keeps this fact, as it does a pipe's size that prices the supply and not the job."""
    tariff, source = case.tariff, case.tariff.facts[name].source
    if source is Source.RETAILER and name != KnownFact.METER_SIZE:
        return reads(tariff, new_service(case), name) and not reads(tariff, case.service.code, name)
    return source is Source.SUPPLY_POINT and name not in RUN_FACTS
