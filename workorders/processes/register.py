"""What several processes share when they change how a supply is charged, and when they take that back."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import NotRequired, TypedDict

from charges import engine
from charges.engine import RUN_FACTS, FactType, KnownFact, Source, family_of
from charges.supply import operations as supply
from charges.supply.models.services import SERVICE_NAMES, Services
from charges.supply.operations.changes import lock
from charges.supply.queries.points import period_nearest
from charges.supply.register.history import facts_of_family, with_service
from portal.core.errors import RefusalError
from portal.core.wording import long_date
from workorders.facts import Facts
from workorders.pricing import pricing_facts, reads
from workorders.processes.base import Case, Completion
from workorders.processes.questions import Question, asked

NEW_SERVICE = asked("new_service", "How it should be charged", FactType.CHOICE, choices=SERVICE_NAMES)
EFFECTIVE_ON = asked(
    "effective_on", "Date the change starts", FactType.DATE, help="Leave it blank for the day of the request."
)


class ServicesChange(TypedDict):
    day: str
    before: Services
    after: Services
    asked: NotRequired[list[object]]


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


def change_tariff(completion: Completion, *, day: date, service: str, facts: Facts) -> None:
    """Changes a service's facts, in place of any change that the request made earlier."""
    point, reason, applied = completion.order.supply_point, completion.reason, completion.order.applied
    asked = [day.isoformat(), service, {name: str(value) for name, value in facts.items()}]
    # Making the same change again would overwrite whatever has been changed since.
    if applied.get("services", {}).get("asked") == asked:
        return
    with recording_services(completion, day):
        supply.change_tariff(
            supply_point=point, day=day, service=service, facts=facts, reason=reason, **completion.acting
        )
    applied["services"]["asked"] = asked


@contextmanager
def recording_services(completion: Completion, day: date) -> Iterator[None]:
    """Keeps the services of `day` as they were before the block and after it, for `restore_services`."""
    point, applied = completion.order.supply_point, completion.order.applied
    if "services" in applied and applied["services"]["day"] != day.isoformat():
        restore_services(completion)
    lock(point)
    before = applied["services"]["before"] if "services" in applied else period_nearest(point, day).services
    yield
    applied["services"] = ServicesChange(day=day.isoformat(), before=before, after=period_nearest(point, day).services)


def restore_services(completion: Completion) -> str:
    """Undoes the request's change to the services, if it made one, and says so."""
    change: ServicesChange | None = completion.order.applied.pop("services", None)
    if change is None:
        return ""
    point, day, reason = completion.order.supply_point, date.fromisoformat(change["day"]), completion.undo_reason
    lock(point)
    services = _restored(period_nearest(point, day).services, change["before"], change["after"])
    if supply.change_supply_point(supply_point=point, day=day, services=services, reason=reason, **completion.acting):
        return f"The change of charges from {long_date(day)} was undone."
    return ""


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


def _restored(current: Services, before: Services, after: Services) -> Services:
    """Whatever somebody else has changed since is left as they made it."""
    for code in after.keys() & current.keys():
        was = next((each for each in before if family_of(each) == family_of(code)), code)
        old, ours, held = before.get(was, {}), after[code], current[code]
        facts = {name: (old if held.get(name) == ours.get(name) else held).get(name) for name in {*old, *held}}
        current = with_service(current, was, facts)
    return current
