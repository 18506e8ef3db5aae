"""The services that a supply point can take, and the facts that the register keeps for them."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import models

from charges.engine import VOCABULARY

# Each service's code, with the facts that price it.
Services = dict[str, dict[str, Any]]


class SupplyService(models.TextChoices):
    METERED_WATER = "metered-water", "Metered water"
    METERED_NON_POTABLE = "metered-non-potable", "Metered non-potable water"
    UNMEASURED_WATER = "unmeasured-water", "Unmeasured water"
    ASSESSED_WATER = "assessed-water", "Assessed water"
    METERED_WASTEWATER = "metered-wastewater", "Metered wastewater"
    UNMEASURED_WASTEWATER = "unmeasured-wastewater", "Unmeasured wastewater"
    ASSESSED_WASTEWATER = "assessed-wastewater", "Assessed wastewater"
    TRADE_EFFLUENT = "trade-effluent", "Trade effluent"


_NAMES = dict(SupplyService.choices)


def service_name(code: str) -> str:
    """A tariff may have supply services of its own, beyond the usual ones."""
    return _NAMES.get(code) or code.replace("-", " ").capitalize()


def stored_facts(facts: Mapping[str, Any]) -> dict[str, Any]:
    """Facts in one spelling, so that equal facts compare equal. A blank is left out, and so is a shared fact's “no”.

    A tariff's own fact keeps its “no”, since it may start as yes.
    """
    return {
        name: _stored(value)
        for name, value in sorted(facts.items())
        if value is not None and value != "" and not (value is False and name in VOCABULARY)
    }


def _stored(value: Any) -> Any:
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Decimal | int) and not isinstance(value, bool):
        return f"{Decimal(value).normalize():f}"
    return value
