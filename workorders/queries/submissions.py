"""Judging a request before it is submitted. Nothing here writes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db.models import Q
from django.utils import timezone

from charges import engine
from charges.engine import FactFault, Outcome, Service, ServiceKind, Source, Status, Tariff
from charges.supply.models import SupplyPoint
from portal.accounts.models import Retailer, User
from portal.core.errors import RefusalError
from portal.core.money import to_pence
from workorders.facts import Facts, read_facts, refuse_any
from workorders.models import Channel, WorkOrder
from workorders.pricing import pricing_facts
from workorders.processes import DETAILS, Effect, may_raise, process_of, vocabulary_for
from workorders.processes.checks import Case, is_protected, submission_faults
from workorders.queries.context import Lookups, Schedule, Site
from workorders.states import DONE, OPEN

# Work finished this recently makes a new request for it look like a repeat.
RECENT = timedelta(days=30)

PARTICULARS = (
    "retailer_reference",
    "description",
    "contact_name",
    "contact_email",
    "contact_phone",
    "customer_name",
    "customer_phone",
    "may_contact_customer",
    "sensitive_customer",
)


@dataclass(frozen=True, kw_only=True)
class Submission:
    """`particulars` are the fields named in PARTICULARS. The same `key` from one retailer makes one request."""

    supply_point: SupplyPoint
    service: str
    facts: Mapping[str, Any] = field(default_factory=dict)
    particulars: Mapping[str, Any] = field(default_factory=dict)
    files: Sequence[File] = ()
    channel: Channel = Channel.PORTAL
    key: str = ""


@dataclass(frozen=True)
class Checked:
    """A sound submission. `outcomes` is empty when no tariff is in force."""

    retailer: Retailer
    schedule: Schedule
    service: Service
    facts: Facts
    particulars: dict[str, Any]
    outcomes: list[Outcome]
    duplicates: list[WorkOrder]

    @property
    def estimate_pence(self) -> int | None:
        """The most that any finding would cost, if every one has a price."""
        nets = [outcome.result.net for outcome in self.outcomes if outcome.result.net is not None]
        return to_pence(max(nets)) if nets and len(nets) == len(self.outcomes) else None


def check_submission(
    submission: Submission, *, actor: User | None, now: datetime, lookups: Lookups | None = None
) -> Checked:
    """Raises a RefusalError. Where several things can be wrong at once it is a FaultsError, which lists them all."""
    point, today = submission.supply_point, timezone.localdate(now)
    site, schedule = Site(point, today), (lookups or Lookups()).schedule(point.wholesaler, today)
    retailer = retailer_to_charge(site, actor)
    service = service_to_raise(schedule.tariff, submission.service, actor)
    facts = with_register_facts(site, schedule.tariff, service, _requested(schedule.tariff, service, submission.facts))
    particulars, faults = clean_particulars(submission.particulars)
    faults += submission_faults(Case(site, schedule.tariff, service, facts))
    outcomes = engine.outcomes(schedule.tariff, service.code, pricing_facts(schedule.tariff, facts))
    if not (any(not fault.fact for fault in faults) or is_protected(facts)) or not faults:
        faults += _price_faults(outcomes)
    if submission.channel == Channel.PORTAL and not submission.files and (needed := document_needed(service, facts)):
        faults.append(FactFault("files", f"Attach {needed}."))
    refuse_any(faults)
    duplicates = likely_duplicates(point, service.code, retailer, today)
    return Checked(retailer, schedule, service, facts, particulars, [] if schedule.gap else outcomes, duplicates)


def retailer_to_charge(site: Site, actor: User | None) -> Retailer:
    if actor and actor.wholesaler_id not in (None, site.point.wholesaler_id):
        raise RefusalError("There is no supply point with that SPID.", field="spid")
    if site.period is None or (actor and actor.retailer_id not in (None, site.period.retailer_id)):
        whose = "you" if actor and actor.retailer_id else "a retailer"
        raise RefusalError(f"Supply point {site.point} is not registered to {whose} on that day.", field="spid")
    return site.period.retailer


def work_service(tariff: Tariff, code: str) -> Service:
    offered = (each for each in tariff.services.values() if each.kind is ServiceKind.WORK)
    if service := next((each for each in offered if each.code.lower() == code.lower()), None):
        return service
    raise RefusalError(f"{tariff.document.title} has no service called “{code[:60]}”.", field="service")


def service_to_raise(tariff: Tariff, code: str, actor: User | None) -> Service:
    service = work_service(tariff, code)
    if not service.offered:
        raise RefusalError(f"This wholesaler does not offer “{service.name}”.", field="service")
    if actor and not may_raise(actor, service):
        whose = "the wholesaler" if actor.retailer_id else "a retailer"
        raise RefusalError(f"Only {whose} can raise “{service.name}”.", field="service")
    return service


def document_needed(service: Service | WorkOrder, facts: Mapping[str, Any]) -> str:
    """What has to be attached before the request can be accepted, if anything."""
    if process_of(service.process).for_non_payment:
        return "a copy of the final notice"
    return "the evidence that the customer asked earlier" if facts.get("earlier_request") else ""


def with_register_facts(site: Site, tariff: Tariff, service: Service, facts: Facts) -> Facts:
    """Adds what the register already knows and the price depends on."""
    process, reads = process_of(service.process), tariff.facts_of(service.code)
    from_register = [fact.name for fact in reads if fact.source is Source.SUPPLY_POINT]
    known = {name: site.facts[name] for name in from_register if name in site.facts}
    if process.for_non_payment and is_protected(facts):
        facts = {**facts, "protected_premises": True}
    if process.effect is Effect.EXCHANGE and (meter := site.meter(facts.get("meter_serial", ""))) and meter.size_mm:
        facts = {"meter_size_mm": str(meter.size_mm), **facts}
    return {**known, **facts} if process.effect is Effect.RETARIFF else {**facts, **known}


def likely_duplicates(point: SupplyPoint, service: str, retailer: Retailer, today: date) -> list[WorkOrder]:
    same = WorkOrder.objects.filter(supply_point=point, service=service, retailer=retailer)
    return list(same.filter(Q(state__in=OPEN) | Q(state__in=DONE, completed_on__gte=today - RECENT))[:5])


def clean_particulars(given: Mapping[str, Any]) -> tuple[dict[str, Any], list[FactFault]]:
    cleaned, faults = {}, []
    for name in PARTICULARS:
        if (value := given.get(name)) is not None:
            form_field = WorkOrder._meta.get_field(name).formfield()  # type: ignore[union-attr]
            try:
                cleaned[name] = form_field.clean(value) if form_field else value
            except ValidationError as error:
                faults.append(FactFault(name, " ".join(error.messages)))
    return cleaned, faults


def _requested(tariff: Tariff, service: Service, given: Mapping[str, Any]) -> Facts:
    """What the desk finds, and what the visits show, is not for the person asking to say."""
    vocabulary, asks = vocabulary_for(tariff, service.code), process_of(service.process).asks
    facts = read_facts(vocabulary, given)
    open_to_them = (Source.RETAILER, Source.SUPPLY_POINT)
    theirs = [name for name in facts if vocabulary[name].source in open_to_them or name == "out_of_hours"]
    stray = [name for name, value in facts.items() if value and name not in theirs]
    refuse_any([FactFault(name, f"“{vocabulary[name].label}” is for the wholesaler to record.") for name in stray])
    return {name: facts[name] for name in theirs if name in asks or name not in DETAILS}


def _price_faults(outcomes: Sequence[Outcome]) -> Iterator[FactFault]:
    """A job that needs a quotation is a sound request. So is one that lacks only what the desk will record."""
    results = [outcome.result for outcome in outcomes]
    if all(result.status is Status.REFUSED for result in results):
        yield FactFault("", results[0].message)
    for result in results:
        if result.status is Status.INVALID:
            faults = result.faults or [FactFault("", result.message)]
            yield from (fault for fault in faults if not _is_the_desks(fault.fact))


def _is_the_desks(name: str) -> bool:
    return name in engine.VOCABULARY and engine.VOCABULARY[name].source is Source.DESK
