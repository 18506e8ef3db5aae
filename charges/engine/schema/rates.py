from enum import StrEnum
from typing import Self

from pydantic import model_validator

from charges.engine.schema.fields import Code, Label, Number, Part, Prose, Short


class Vat(StrEnum):
    STANDARD = "standard"
    ZERO = "zero"
    OUTSIDE_SCOPE = "outside_scope"


class RateStatus(StrEnum):
    PUBLISHED = "published"
    INFERRED = "inferred"
    MISSING = "missing"
    ON_APPLICATION = "on_application"


class Recurrence(StrEnum):
    ONCE = "once"
    WEEKLY = "weekly"
    MONTHLY = "monthly"
    HALF_YEARLY = "half_yearly"
    YEARLY = "yearly"


class Rate(Part):
    """One printed figure. A further column of row `2.01` has a ref such as `2.01/abortive`."""

    ref: Code
    description: Label
    amount: Number | None = None
    status: RateStatus = RateStatus.PUBLISHED
    unit: Short = "each"
    vat: Vat = Vat.STANDARD
    clause: Short = ""
    group: Short = ""
    recurrence: Recurrence = Recurrence.ONCE
    deposit: bool = False
    # A share, a volume or a strength rather than a price: an uplift leaves it alone.
    parameter: bool = False
    note: Prose = ""

    @model_validator(mode="after")
    def _amount_fits_status(self) -> Self:
        has_figure = self.status in (RateStatus.PUBLISHED, RateStatus.INFERRED)
        if has_figure and self.amount is None:
            raise ValueError("give an amount, or mark the rate as missing or on application")
        if not has_figure and self.amount is not None:
            raise ValueError("a rate that is missing or on application has no amount")
        return self
