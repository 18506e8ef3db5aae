"""The margin over base rate that late payment bears: finance's own, or else the tariff's, or else the default."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple, TypeVar

from django.db import models

from charges.billing.models import MarginChange, Terms
from charges.tariffs.models import TariffYear
from charges.tariffs.queries import compiled, tariffs_between
from portal.accounts.models import Wholesaler

DEFAULT_PERCENT = Decimal("4.00")

T = TypeVar("T")


class MarginSource(models.TextChoices):
    SETTINGS = "settings", "set in the billing settings"
    TARIFF = "tariff", "from the tariff"
    DEFAULT = "default", "the default, as no tariff gives one"


class Margin(NamedTuple):
    percent: Decimal
    source: MarginSource


def own_margins(wholesaler: Wholesaler) -> dict[date, Decimal | None]:
    """Finance's own, by the day from which each applies, oldest first. None follows the tariff."""
    changes = list(MarginChange.objects.filter(wholesaler=wholesaler))
    days = [date.min, *(each.starts_on for each in changes)]
    percents = [*(each.former_percent for each in changes), Terms.of(wholesaler).interest_margin]
    return dict(zip(days, percents, strict=True))


def margins_between(wholesaler: Wholesaler, first: date, last: date) -> dict[date, Margin]:
    """Each margin of the period, by the day from which it applies."""
    own = own_margins(wholesaler)
    tariffs = {span.first: span.year for span in tariffs_between(wholesaler, first, last)}
    margins: dict[date, Margin] = {}
    previous = None
    for day in sorted({first, *(day for day in (*own, *tariffs) if first < day <= last)}):
        percent = in_force(own, day)
        margin = _margin_of(in_force(tariffs, day)) if percent is None else Margin(percent, MarginSource.SETTINGS)
        if margin != previous:
            margins[day] = previous = margin
    return margins


def in_force(dated: Mapping[date, T], day: date) -> T:
    """The value that started most recently, on `day` or before."""
    return dated[max(starts for starts in dated if starts <= day)]


def margin_on(wholesaler: Wholesaler, day: date) -> Margin:
    return margins_between(wholesaler, day, day)[day]


def _margin_of(year: TariffYear | None) -> Margin:
    percent = compiled(year).document.terms.late_payment_margin_percent if year else None
    if percent is None or percent < 0:
        return Margin(DEFAULT_PERCENT, MarginSource.DEFAULT)
    # Adding gives it at least two places, as finance's own has.
    return Margin(percent + Decimal("0.00"), MarginSource.TARIFF)
