"""What a tariff says besides its prices: hours, notice, service levels and conditions."""

from datetime import date, datetime, time
from decimal import Decimal
from typing import Annotated, Literal, Self, get_args

from pydantic import BeforeValidator, Field, model_validator

from charges.engine.schema.fields import Code, Day, Number, Part, Prose

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
Whole = Annotated[int, Field(ge=0, le=1000)]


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
    note: Prose = ""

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
    note: Prose | None = None
