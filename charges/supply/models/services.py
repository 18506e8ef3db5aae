"""The services that a supply point can take, and the facts that the register keeps for them."""

from collections.abc import Mapping
from decimal import Decimal

from django.db import models

from charges.engine import VOCABULARY, Supply, Tariff

# As the register keeps them: a flag, or else text.
StoredFacts = dict[str, str | bool]
# The portal's code for each service, with the facts that price it.
Services = dict[str, StoredFacts]
# As a caller gives them, not yet read.
GivenFacts = Mapping[str, object]
GivenServices = Mapping[str, GivenFacts]


class SupplyService(models.TextChoices):
    METERED_WATER = Supply.METERED_WATER.value, "Metered water"
    METERED_NON_POTABLE = Supply.METERED_NON_POTABLE.value, "Metered non-potable water"
    UNMEASURED_WATER = Supply.UNMEASURED_WATER.value, "Unmeasured water"
    ASSESSED_WATER = Supply.ASSESSED_WATER.value, "Assessed water"
    METERED_WASTEWATER = Supply.METERED_WASTEWATER.value, "Metered wastewater"
    UNMEASURED_WASTEWATER = Supply.UNMEASURED_WASTEWATER.value, "Unmeasured wastewater"
    ASSESSED_WASTEWATER = Supply.ASSESSED_WASTEWATER.value, "Assessed wastewater"
    TRADE_EFFLUENT = Supply.TRADE_EFFLUENT.value, "Trade effluent"


_NAMES = dict(SupplyService.choices)


def service_name(code: str, tariff: Tariff | None = None) -> str:
    """The tariff's name for a service, or failing that the portal's."""
    if tariff and code in tariff.services:
        return tariff.services[code].name
    return _NAMES.get(code) or code.replace("-", " ").capitalize()


def portal_code(code: str, tariff: Tariff | None) -> str:
    return tariff.portal_code(code) if tariff else code


def by_portal_code(services: Services, tariff: Tariff | None) -> Services:
    """Renames any service that was stored under its own code before the tariff said what it means."""
    return {portal_code(code, tariff): facts for code, facts in services.items()}


def stored_facts(facts: GivenFacts) -> StoredFacts:
    """Facts in one spelling, so that equal facts compare equal. A blank is left out, and so is a shared fact's “no”.

    A tariff's own fact keeps its “no”, since it may start as yes.
    """
    return {
        name: _stored(value)
        for name, value in sorted(facts.items())
        if value is not None and value != "" and not (value is False and name in VOCABULARY)
    }


def _stored(value: object) -> str | bool:
    if isinstance(value, bool):
        return value
    return f"{Decimal(value).normalize():f}" if isinstance(value, Decimal | int) else str(value)
