"""What a process is, and what its hooks are given."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from enum import Enum, StrEnum, auto
from typing import ClassVar, NamedTuple

from django.core.exceptions import ImproperlyConfigured

from charges import engine
from charges.engine import Fact, FactFault, Finding, KnownFact, Service, Source, Tariff, Terms
from charges.engine.facts.wording import listed
from charges.supply.models import Meter
from charges.supply.queries import Allowance, WhatIf
from portal.accounts.access import Acting
from portal.accounts.models import User
from workorders.facts import Facts
from workorders.models import WorkOrder
from workorders.processes.notices import TariffNotice
from workorders.processes.questions import METER_SERIAL, Question
from workorders.processes.repeats import why_not_now
from workorders.processes.site import Site

REGISTRY: dict[str, "Process"] = {}
NO_METER = "This supply point has no meter."


class Heading(StrEnum):
    """What services are listed under, in this order."""

    METERS = "Meters and the register"
    CHARGES = "Charges and allowances"
    CONNECTION = "Disconnection and reconnection"
    OTHER = "Other services"


# By the part of the Wholesale-Retail Code, which is a process's letter.
_HEADINGS = {"B": Heading.METERS, "C": Heading.METERS, "H": Heading.CHARGES, "I": Heading.CONNECTION}


class RaisedBy(Enum):
    RETAILER = auto()
    WHOLESALER = auto()
    EITHER = auto()


@dataclass(frozen=True)
class Case:
    """A request as it stands, or would stand, against the register on `site.day`."""

    site: Site
    tariff: Tariff
    service: Service
    facts: Facts
    # None for a request that is only now being made.
    submitted_on: date | None = None
    order: WorkOrder | None = None

    @property
    def process(self) -> "Process":
        return process_for(self.service.process)

    @property
    def terms(self) -> Terms:
        return self.tariff.terms_for(self.service.code)

    @property
    def meter(self) -> Meter | None:
        """The meter that the request is bound to, or would be."""
        if self.order:
            return self.order.meter
        return self.site.meter(self.facts.get(METER_SERIAL.name, "")) if self.process.is_about_a_meter else None

    @property
    def retailer_id(self) -> int | None:
        """Whose request it is, or would be."""
        holder = self.order or self.site.period
        return holder.retailer_id if holder else None

    @property
    def request_day(self) -> date:
        return self.submitted_on or self.site.day

    @property
    def finding_fact(self) -> Fact:
        return self.tariff.programs[self.service.code].vocabulary[KnownFact.FINDING]

    @property
    def stated_finding(self) -> str:
        """The finding in the tariff's own words, which may be the service's default. Blank if there is none."""
        default = engine.default_of(self.finding_fact) if has_findings(self.tariff, self.service) else None
        return str(self.facts.get(KnownFact.FINDING) or default or "")

    @property
    def finding(self) -> Finding | None:
        """What the finding means. None if there is none, or the tariff does not say."""
        return self.tariff.meaning_of(self.stated_finding)

    @property
    def finding_label(self) -> str:
        return self.finding_fact.label_of(self.stated_finding)

    @property
    def is_finding_unclear(self) -> bool:
        """Whether there is a finding, and the process cannot tell from it whether to go ahead."""
        return bool(self.stated_finding) and not self.process.understands(self.finding)

    def missing(self, *questions: Question) -> list[FactFault]:
        """A fault for each of these that has no answer."""
        unanswered = [each.fact for each in questions if each.name not in self.facts]
        return [FactFault(fact.name, f"“{fact.label}” is needed.") for fact in unanswered]


@dataclass(frozen=True)
class Completion:
    """A request whose outcome is being put on the register, or taken off it. `day` is the day of the work."""

    order: WorkOrder
    case: Case
    day: date
    actor: User | None
    now: datetime

    @property
    def acting(self) -> Acting[User | None]:
        return {"actor": self.actor, "now": self.now}

    @property
    def reason(self) -> str:
        return f"{self.order}: {self.order.title}"

    @property
    def undo_reason(self) -> str:
        return f"{self.order} was revised"


class Stop(NamedTuple):
    """Why a request no longer holds. `choices` are the slugs of the actions that deal with it, the likeliest first."""

    reason: str
    choices: tuple[str, ...]
    # The work must not be done at all, as against having been overtaken by a change to the register.
    is_ban: bool = False
    # What has been done already can still be recorded.
    may_complete: bool = False


GIVING_UP = ("reject", "cancel")


@dataclass(frozen=True)
class BillEffect:
    """What a request would do to a year's bill. `problem` says why there is no figure, or no proposal."""

    what_if: WhatIf | None = None
    proposal: Allowance | None = None
    problem: str = ""
    # The services that the bill is for, in words, if it is not for them all.
    services: str = ""


@dataclass(frozen=True)
class TermsCheck:
    """How a claim stands against its tariff's `terms`, in sentences. `unanswered` are the labels of questions."""

    terms: str = ""
    broken: Sequence[str] = ()
    unanswered: Sequence[str] = ()
    is_discretionary: bool = False

    @property
    def needs_exception(self) -> bool:
        return bool(self.broken) and self.is_discretionary

    @property
    def verdict(self) -> str:
        if not self.broken:
            return ""
        ending = "can be upheld only as an exception" if self.is_discretionary else "cannot be upheld"
        return f"As it stands, this claim {ending}."

    @property
    def still_needed(self) -> str:
        labels = listed(f"“{label}”" for label in self.unanswered)
        return f"It cannot be upheld until the wholesaler has an answer to {labels}." if labels else ""


class Process:
    """What a request asks, checks, records and changes, besides the facts that price it.

    A subclass that sets `code` serves every service whose `process` is that code. This class itself serves the rest,
    which are only priced. Only `apply` and `undo` write.
    """

    code: ClassVar[str] = ""
    raised_by: ClassVar[RaisedBy] = RaisedBy.RETAILER
    # Whether the supply point must, or must not, have a meter.
    metered: ClassVar[bool | None] = None
    is_about_a_meter: ClassVar[bool] = False
    # The facts about the meter that the register answers, whatever the request says.
    meter_facts: ClassVar[tuple[str, ...]] = ()
    has_visits: ClassVar[bool] = True
    has_test: ClassVar[bool] = False
    # Of the terms that only some processes read, those that a service of this one may state.
    own_terms: ClassVar[tuple[str, ...]] = ()

    asks: ClassVar[tuple[Question, ...]] = ()
    records: ClassVar[tuple[Question, ...]] = ()

    # The findings that it understands. With no `proceeds_on`, it proceeds on any that is not in `stops_on`.
    proceeds_on: ClassVar[tuple[Finding, ...]] = ()
    stops_on: ClassVar[tuple[Finding, ...]] = ()

    changes_register: ClassVar[bool] = False
    # A decision is about the days up to its request. Work on site is about the day that it is done.
    is_decision: ClassVar[bool] = False
    # By the field that the register blames in a refusal, the question to show it beside.
    register_fields: ClassVar[Mapping[str, str]] = {}

    def __init_subclass__(cls) -> None:
        if code := vars(cls).get("code"):
            if code in REGISTRY:
                raise ImproperlyConfigured(f"Two processes have the code {code}.")
            REGISTRY[code] = cls()

    # Asking

    def heading(self, service: Service) -> Heading:
        """What the service is listed under. One that is only priced still belongs to its part of the Code."""
        return _HEADINGS.get(service.process[:1], Heading.OTHER)

    def request_questions(self, case: Case) -> Iterable[Question]:
        """What the request's form asks, given the answers so far."""
        return self.asks

    def outcome_questions(self, case: Case) -> Iterable[Question]:
        """What the completion's form asks, unless the finding stops the request."""
        return self.records

    def reword(self, case: Case, question: Question) -> Question:
        """One of the tariff's questions, as this process puts it."""
        return question

    def file_columns(self, tariff: Tariff) -> list[Fact]:
        """The facts that a blank file of these requests has a column for."""
        return [question.fact for question in self.asks]

    def on_register(self, case: Case) -> Facts:
        """The register's values for the facts that the request can change. A form starts from them."""
        return {}

    def suggestions(self, case: Case, today: date) -> Facts:
        """Answers to offer the desk on completion."""
        return {}

    def with_register_facts(self, case: Case) -> Facts:
        """The request's facts, with what the register knows and the price depends on."""
        priced_by = (
            fact.name for fact in case.tariff.facts_of(case.service.code) if fact.source is Source.SUPPLY_POINT
        )
        return case.facts | {name: case.site.facts[name] for name in priced_by if name in case.site.facts}

    def document_needed(self, facts: Facts) -> str:
        """What has to be attached before the request can be accepted, if anything."""
        return ""

    # Checking

    def obstacle(self, case: Case) -> str:
        """Why the supply point cannot have this service on `site.day`, whatever the answers."""
        if case.site.period is None:
            return "This supply point has no retailer on that day."
        return self.meter_obstacle(case) or why_not_now(
            case.site.point, case.service.code, case.terms, case.request_day, case.order
        )

    def meter_obstacle(self, case: Case) -> str:
        if self.metered is None or self.metered == case.site.has_meter:
            return ""
        return NO_METER if self.metered else "This supply point already has a meter."

    def prohibition(self, case: Case) -> str:
        """Why the answers so far rule the request out. A form shows it in place of a price."""
        return ""

    def check(self, case: Case) -> Iterable[FactFault]:
        """What is wrong with the answers. It can be asked at any point in a request's life."""
        return ()

    def check_terms(self, case: Case) -> TermsCheck | None:
        """How the request stands against limits that the desk decides by. Both sides are shown it."""
        return None

    def stop(self, case: Case) -> Stop | None:
        """Why a request that passed its checks when it was submitted cannot go ahead on `site.day`."""
        reason = self.obstacle(case) or next((fault.message for fault in self.check(case)), "")
        advice = " If it was done all the same, complete it leaving the supply point as it is." * (
            self.changes_register and not self.is_decision
        )
        return Stop(reason + advice, (*GIVING_UP, "complete")) if reason else None

    def stop_afterwards(self, case: Case) -> Stop | None:
        """Why work that has changed the register should not stand on `site.day`."""
        return None

    def check_relied_on(self, case: Case) -> None:
        """Refuses an amendment or an undoing, once it is saved, that leaves another request without its grounds."""

    def check_new(self, case: Case) -> Iterable[FactFault]:
        """What is wrong with a request that passes `check`, and matters only when it is submitted."""
        return ()

    def check_outcome(self, case: Case) -> Iterable[FactFault]:
        """What is wrong with what the desk recorded, unless the finding stops the request."""
        return ()

    # Deciding

    def understands(self, finding: Finding | None) -> bool:
        return not self.proceeds_on or finding in self.proceeds_on + self.stops_on

    def proceeds(self, case: Case) -> bool:
        """Whether the outcome so far lets the request go ahead."""
        is_stopped = case.finding in self.stops_on or case.facts.get(KnownFact.WORK_IMPRACTICAL)
        return not (is_stopped or case.is_finding_unclear)

    def withdrawn_answers(self, case: Case) -> set[str]:
        """The facts of an earlier completion that have no place in this outcome."""
        recorded = {question.name for question in self.records}
        if self.proceeds(case):
            return recorded - {question.name for question in self.outcome_questions(case)}
        of_register = {name for name, fact in case.tariff.facts.items() if fact.source is Source.SUPPLY_POINT}
        return recorded | (of_register - set(case.tariff.programs[case.service.code].reads))

    def outcome_in_words(self, case: Case) -> str:
        """The sentence that the timeline gives for the completion."""
        return f"{case.finding_label}." if case.stated_finding else ""

    def bill_effect(self, case: Case, today: date) -> BillEffect | None:
        """What the request would do to a year's primary charges, if it can change them."""
        return None

    def notice(self, case: Case, retailer_id: int, today: date) -> TariffNotice | None:
        """What the retailer has to be told of a change that the wholesaler makes to its charges."""
        return None

    # Changing the register

    def can_apply(self, order: WorkOrder) -> bool:
        """Whether completing this request may still change the register."""
        return self.changes_register and (self.is_decision or not order.took_effect or bool(order.applied))

    def apply(self, completion: Completion) -> str:
        """Brings the register into line with the outcome, in place of any earlier one, and says what it did.

        It keeps in `order.applied` what it will need to do that again, and to undo it.
        """
        return ""

    def undo(self, completion: Completion) -> str:
        """Takes back what `apply` did and says so, or refuses. It leaves what anybody else has changed since."""
        return ""


_ONLY_PRICED = Process()


def process_for(code: str) -> Process:
    return REGISTRY.get(code, _ONLY_PRICED)


def obstacle(site: Site, tariff: Tariff, service: Service) -> str:
    """Why this supply point cannot have this service at all."""
    return process_for(service.process).obstacle(Case(site, tariff, service, {}))


def who_raises(service: Service) -> RaisedBy:
    return RaisedBy.WHOLESALER if service.wholesaler_only else process_for(service.process).raised_by


def may_raise(user: User, service: Service) -> bool:
    if user.is_retailer:
        return who_raises(service) is not RaisedBy.WHOLESALER
    return user.is_desk and who_raises(service) is not RaisedBy.RETAILER


def has_findings(tariff: Tariff, service: Service) -> bool:
    return KnownFact.FINDING in service.choices or KnownFact.FINDING in tariff.programs[service.code].reads
