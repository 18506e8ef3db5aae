"""Judging a request before it is submitted. Nothing here writes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db.models import Q
from django.forms import fields_for_model
from django.utils import timezone

from charges import engine
from charges.engine import FactFault, KnownFact, Outcome, Service, ServiceKind, Source, Status, Tariff
from charges.supply.models import SupplyPoint
from portal.accounts.models import Retailer, User
from portal.core.errors import RefusalError
from workorders.facts import Facts, read_facts, refuse_any
from workorders.models import Channel, WorkOrder
from workorders.pricing import pricing_facts
from workorders.pricing.ranges import PriceRange
from workorders.processes import Case, Site, TermsCheck, may_raise, process_for, vocabulary_for
from workorders.processes.notices import TariffNotice
from workorders.queries.context import Lookups, Schedule
from workorders.queries.forecast import first_forecast
from workorders.states import DONE, OPEN

# Work finished this recently makes a new request for it look like a repeat.
RECENT = timedelta(days=30)
# The same request from the same person, this soon, is the same form sent again.
SENT_AGAIN_WITHIN = timedelta(minutes=30)
NO_ESTIMATE = PriceRange(None, None, "")

PARTICULARS = (
    "retailer_reference",
    "description",
    "contact_name",
    "contact_email",
    "contact_phone",
    "customer_name",
    "customer_phone",
    "customer_email",
    "access_notes",
    "may_contact_customer",
    "sensitive_customer",
)
_PARTICULAR_FIELDS = fields_for_model(WorkOrder, PARTICULARS)


@dataclass(frozen=True, kw_only=True)
class Submission:
    """`particulars` are the fields named in PARTICULARS. The same `key` from one retailer makes one request."""

    supply_point: SupplyPoint
    service: str
    facts: Mapping[str, object] = field(default_factory=dict)
    particulars: Mapping[str, object] = field(default_factory=dict)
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
    particulars: dict[str, object]
    outcomes: list[Outcome]
    duplicates: list[WorkOrder]
    estimate: PriceRange = NO_ESTIMATE
    case: Case | None = None

    @property
    def estimate_pence(self) -> int | None:
        return self.estimate.highest_pence

    @property
    def notice(self) -> TariffNotice | None:
        return self.case.process.notice(self.case, self.retailer.pk, self.case.site.day) if self.case else None

    @property
    def terms_check(self) -> TermsCheck | None:
        return self.case.process.check_terms(self.case) if self.case else None


def check_submission(
    submission: Submission, *, actor: User | None, now: datetime, lookups: Lookups | None = None
) -> Checked:
    """Checks a submission, and raises a RefusalError if it is unsound. A FaultsError lists several faults at once."""
    point, today, lookups = submission.supply_point, timezone.localdate(now), lookups or Lookups()
    site, schedule = Site(point, today), lookups.schedule(point.wholesaler, today)
    retailer = retailer_to_charge(site, actor)
    service = service_to_raise(schedule.tariff, submission.service, actor)
    facts = with_register_facts(site, schedule.tariff, service, _requested(schedule.tariff, service, submission.facts))
    particulars, faults = clean_particulars(submission.particulars)
    case = Case(site, schedule.tariff, service, facts)
    faults += _process_faults(case)
    outcomes = engine.outcomes(schedule.tariff, service.code, pricing_facts(schedule.tariff, facts))
    if all(fault.fact for fault in faults) and not case.process.prohibition(case):
        faults += _price_faults(outcomes, schedule.tariff)
    if submission.channel == Channel.PORTAL and not submission.files and (needed := document_needed(service, facts)):
        faults.append(FactFault("files", f"Attach {needed}."))
    refuse_any(faults)
    duplicates = likely_duplicates(point, service.code, retailer, today)
    estimate = NO_ESTIMATE._replace(basis=schedule.gap) if schedule.gap else _estimate(case, lookups)
    outcomes = [] if schedule.gap else outcomes
    return Checked(retailer, schedule, service, facts, particulars, outcomes, duplicates, estimate, case)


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


def document_needed(service: Service | WorkOrder, facts: Facts) -> str:
    """What has to be attached before the request can be accepted, if anything."""
    return process_for(service.process).document_needed(facts)


def with_register_facts(site: Site, tariff: Tariff, service: Service, facts: Facts) -> Facts:
    """Adds what the register already knows and the price depends on."""
    return process_for(service.process).with_register_facts(Case(site, tariff, service, facts))


def likely_duplicates(point: SupplyPoint, service: str, retailer: Retailer, today: date) -> list[WorkOrder]:
    same = WorkOrder.objects.filter(supply_point=point, service=service, retailer=retailer)
    return list(same.filter(Q(state__in=OPEN) | Q(state__in=DONE, completed_on__gte=today - RECENT))[:5])


def already_submitted(submission: Submission, *, actor: User, now: datetime) -> WorkOrder | None:
    """The open request that this person has just made with the very same answers."""
    same = WorkOrder.objects.visible_to(actor).filter(supply_point=submission.supply_point, service=submission.service)
    recent = same.open().filter(raised_by=actor, submitted_at__gte=now - SENT_AGAIN_WITHIN, **submission.particulars)
    if not (candidates := list(recent)):
        return None
    facts = check_submission(submission, actor=actor, now=now).facts
    return next((order for order in candidates if order.facts == facts), None)


def clean_particulars(given: Mapping[str, object]) -> tuple[dict[str, object], list[FactFault]]:
    cleaned, faults = {}, []
    for name in PARTICULARS:
        if (value := given.get(name)) is not None:
            try:
                cleaned[name] = _PARTICULAR_FIELDS[name].clean(value)
            except ValidationError as error:
                faults.append(FactFault(name, " ".join(error.messages)))
    return cleaned, faults


def _requested(tariff: Tariff, service: Service, given: Mapping[str, object]) -> Facts:
    """What the desk finds, and what the visits show, is not for the person asking to say."""
    vocabulary, asks = vocabulary_for(tariff, service.code), {each.name for each in process_for(service.process).asks}
    facts = read_facts(vocabulary, given)
    open_to_them = (Source.RETAILER, Source.SUPPLY_POINT)
    theirs = [name for name in facts if vocabulary[name].source in open_to_them or name == KnownFact.OUT_OF_HOURS]
    stray = [name for name, value in facts.items() if value and name not in theirs]
    refuse_any([FactFault(name, f"“{vocabulary[name].label}” is for the wholesaler to record.") for name in stray])
    return {name: facts[name] for name in theirs if name in asks or name in tariff.facts}


def _estimate(case: Case, lookups: Lookups) -> PriceRange:
    """The rows of a file mostly ask for the same few jobs."""
    job = (case.tariff, case.service.code, repr(pricing_facts(case.tariff, case.facts)))
    if job not in lookups.estimates:
        lookups.estimates[job] = first_forecast(case).range
    return lookups.estimates[job]


def _process_faults(case: Case) -> list[FactFault]:
    if reason := case.process.obstacle(case):
        return [FactFault("", reason)]
    return list(case.process.check(case)) or list(case.process.check_new(case))


def _price_faults(outcomes: Sequence[Outcome], tariff: Tariff) -> Iterator[FactFault]:
    """A job that needs a quotation is a sound request. So is one that lacks only what the desk will record."""
    results = [outcome.result for outcome in outcomes]
    for_the_desk = {name for name, fact in tariff.facts.items() if fact.source is Source.DESK}
    if all(result.status is Status.REFUSED for result in results):
        yield FactFault("", results[0].message)
    for result in results:
        if result.status is Status.INVALID:
            faults = result.faults or [FactFault("", result.message)]
            yield from (fault for fault in faults if fault.fact not in for_the_desk)
