"""What a tariff says besides its prices: hours, notice, service levels and conditions."""

from datetime import date, datetime, time
from decimal import Decimal
from enum import StrEnum
from itertools import combinations
from typing import Annotated, Literal, Self, get_args

from pydantic import BeforeValidator, Field, field_validator, model_validator

from charges.engine.meanings import TRADE_EFFLUENT, Supply, is_metered, is_sewerage
from charges.engine.schema.fields import Code, Day, Label, Number, Part, Prose, Short, added

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
Whole = Annotated[int, Field(ge=0, le=1000)]
AtLeastOne = Annotated[int, Field(ge=1, le=1000)]


class WorkingHours(Part):
    """One period of the working week."""

    start: time
    end: time
    days: list[Weekday] = list(WEEKDAYS[:5])

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        if self.start.tzinfo or self.end.tzinfo:
            raise ValueError("give working hours in local time, such as 08:00")
        if self.end <= self.start:
            raise ValueError("working hours must end after they start")
        return self

    def include(self, moment: datetime) -> bool:
        return WEEKDAYS[moment.weekday()] in self.days and self.start <= moment.time() < self.end


# A single period needs no list around it.
WorkingWeek = Annotated[
    list[WorkingHours], Field(min_length=1), BeforeValidator(lambda data: [data] if isinstance(data, dict) else data)
]


class Notice(Part):
    """The notice below which a cancelled visit is charged as aborted."""

    length: Whole
    unit: Literal["hours", "business_days"]


class DatedAmount(Part):
    amount: Number
    since: Day | None = None


class AllowanceCause(StrEnum):
    LEAK = "leak"
    FIRE_FIGHTING = "fire_fighting"
    METER_FAULT = "meter_fault"
    NON_RETURN = "non_return"
    SURFACE_WATER = "surface_water"
    OTHER = "other"

    @property
    def is_lasting(self) -> bool:
        """Whether it changes how a supply is charged from a day on. The rest take a volume off some past days."""
        return self in (AllowanceCause.NON_RETURN, AllowanceCause.SURFACE_WATER)

    def can_have(self, term: str) -> bool:
        if term in ("whose", "repair_within_weeks"):
            return self is AllowanceCause.LEAK
        if term == "more_than_percent":
            return self is AllowanceCause.NON_RETURN
        return not (self.is_lasting and term in ("claim_within_months", "longest_months"))


class LeakOwner(StrEnum):
    CUSTOMER = "customer"
    WHOLESALER = "wholesaler"


def takes_allowance(service: str, cause: AllowanceCause) -> bool:
    """Whether an allowance for this cause could make any difference to the service."""
    if cause is AllowanceCause.SURFACE_WATER:
        return is_sewerage(service)
    if cause is AllowanceCause.NON_RETURN:
        return is_sewerage(service) or service == TRADE_EFFLUENT
    return is_metered(service)


class AllowanceTerms(Part):
    """What is allowed for one cause, and within which limits. A limit that is None is not set."""

    cause: AllowanceCause
    # None: anybody's leak.
    whose: LeakOwner | None = None
    clause: Short = ""
    offered: bool = True
    # With none, a volume comes off every metered service, and a lasting change is to wastewater.
    services: list[Supply] = []
    # What the portal cannot know, and whoever claims has to confirm.
    conditions: list[Label] = []
    more_than_percent: Annotated[Number, Field(ge=0, lt=100)] | None = None
    repair_within_weeks: AtLeastOne | None = None
    claim_within_months: AtLeastOne | None = None
    longest_months: AtLeastOne | None = None
    backdating_months: Whole | None = None
    repeat_after_months: AtLeastOne | None = None
    # A change of occupier this recently lifts `repeat_after_months`.
    new_occupier_months: AtLeastOne | None = None
    # The desk may uphold a claim that breaks these terms, if it gives a reason.
    discretionary: bool = False
    note: Prose = ""

    @model_validator(mode="after")
    def _suits_its_cause(self) -> Self:
        for term, value in self:
            if value is not None and not self.cause.can_have(term):
                raise ValueError(f"an allowance for “{self.cause}” cannot have “{term}”")
        for service in self.services:
            if not takes_allowance(service, self.cause):
                raise ValueError(f"an allowance for “{self.cause}” would make no difference to “{service}”")
        if self.new_occupier_months and not self.repeat_after_months:
            raise ValueError("a change of occupier lifts the limit on how often, so give that limit too")
        return self

    @property
    def is_for_a_leak(self) -> bool:
        return self.cause is AllowanceCause.LEAK

    def overlaps(self, other: "AllowanceTerms") -> bool:
        """Whether one claim could fall under both. A lasting allowance can have other terms for each service."""
        if self.cause is not other.cause or (self.whose and other.whose and self.whose is not other.whose):
            return False
        are_apart = self.services and other.services and not set(self.services) & set(other.services)
        return not (self.cause.is_lasting and are_apart)


class Terms(Part):
    working_hours: WorkingWeek = [WorkingHours(start=time(9), end=time(17))]
    cancellation_notice: Notice = Notice(length=24, unit="hours")
    service_level_business_days: Whole = 22
    # The refs of the hourly rates that quotations use.
    labour_rates: list[Code] = []
    overtime_percent: Number = Decimal(0)
    # None: the tariff does not say.
    quotation_valid_months: Whole | None = None
    missed_appointment_payments: list[DatedAmount] = []
    # Points over base rate. None: the tariff does not say.
    late_payment_margin_percent: Number | None = None
    # The same service cannot be asked for again at a supply point within this many months.
    repeat_after_months: Whole = 0
    assessed_needs_impractical_meter: bool = False
    # How long before its application a change of tariff can start. None: no limit.
    backdating_months: Whole | None = None
    backdating_with_evidence: bool = False
    # Given for a scheme that bills end customers: its results then show VAT and a gross total.
    vat_percent: Number | None = None
    # With none, the tariff sets no limit on an H1. With any, a cause that is not listed earns nothing.
    allowances: list[AllowanceTerms] = added([])
    # The wholesaler pays for this service only once at any premises.
    paid_once: bool = added(False)
    # The supply point must have been on the register for this long.
    registered_months: Whole = added(0)
    # A recurring charge runs to a month's end, with this much notice before the next. None: it can end on any day.
    ending_notice_business_days: Whole | None = added(None)
    # What a recurring service must deliver in a month, in words. A month that falls short is free.
    monthly_standard: Short = added("")
    note: Prose = ""

    @field_validator("allowances")
    @classmethod
    def _one_for_each_claim(cls, allowances: list[AllowanceTerms]) -> list[AllowanceTerms]:
        for one, other in combinations(allowances, 2):
            if one.overlaps(other):
                raise ValueError(f"two allowances for “{one.cause}” would cover the same claim")
        return allowances

    def is_working_time(self, moment: datetime) -> bool:
        """Whether a local time is in working hours. Bank holidays are the caller's to leave out."""
        return any(hours.include(moment) for hours in self.working_hours)

    def missed_appointment_payment(self, on: date) -> Decimal | None:
        payments = sorted(self.missed_appointment_payments, key=lambda p: p.since or date.min)
        return next((p.amount for p in reversed(payments) if (p.since or date.min) <= on), None)

    def changed_by(self, changes: "ServiceTerms") -> "Terms":
        return self.model_copy(update={name: v for name, v in changes if v is not None})


class ServiceTerms(Part):
    """The terms in which one service differs from its tariff year."""

    working_hours: WorkingWeek | None = None
    cancellation_notice: Notice | None = None
    service_level_business_days: Whole | None = None
    labour_rates: list[Code] | None = None
    overtime_percent: Number | None = None
    quotation_valid_months: Whole | None = None
    missed_appointment_payments: list[DatedAmount] | None = None
    repeat_after_months: Whole | None = None
    assessed_needs_impractical_meter: bool | None = None
    backdating_months: Whole | None = None
    backdating_with_evidence: bool | None = None
    paid_once: bool | None = added(None)
    registered_months: Whole | None = added(None)
    ending_notice_business_days: Whole | None = added(None)
    monthly_standard: Short | None = added(None)
    note: Prose | None = None
