"""The margin over base rate that late payment bears: finance's own, or else the tariff's, or else the default."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db import models

from charges.billing.models import Terms
from charges.tariffs.models import TariffYear
from charges.tariffs.queries import compiled, tariffs_between
from portal.accounts.models import Wholesaler

DEFAULT_PERCENT = Decimal("4.00")


class MarginSource(models.TextChoices):
    SETTINGS = "settings", "set in the billing settings"
    TARIFF = "tariff", "from the tariff"
    DEFAULT = "default", "the default, as no tariff gives one"


class Margin(NamedTuple):
    percent: Decimal
    source: MarginSource


def margins_between(wholesaler: Wholesaler, first: date, last: date) -> dict[date, Margin]:
    """Each margin of the period, by the day from which it applies."""
    if (own := Terms.of(wholesaler).interest_margin) is not None:
        return {first: Margin(own, MarginSource.SETTINGS)}
    margins: dict[date, Margin] = {}
    previous = None
    for span in tariffs_between(wholesaler, first, last):
        if (margin := _margin_of(span.year)) != previous:
            margins[span.first] = previous = margin
    return margins


def margin_on(wholesaler: Wholesaler, day: date) -> Margin:
    return margins_between(wholesaler, day, day)[day]


def _margin_of(year: TariffYear | None) -> Margin:
    percent = compiled(year).document.terms.late_payment_margin_percent if year else None
    if percent is None or percent < 0:
        return Margin(DEFAULT_PERCENT, MarginSource.DEFAULT)
    # Adding gives it at least two places, as finance's own has.
    return Margin(percent + Decimal("0.00"), MarginSource.TARIFF)
