"""The services that a supply point can take, and the facts that the register keeps for them."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from charges.engine import VOCABULARY, Supply, Tariff

# As the register keeps them: a flag, a bulk supply's list of customers, or else text.
Stored = str | bool | list[dict[str, Any]]
StoredFacts = dict[str, Stored]
# The portal's code for each service, with the facts that price it.
Services = dict[str, StoredFacts]
# As a caller gives them, not yet read.
GivenFacts = Mapping[str, object]
GivenServices = Mapping[str, GivenFacts]

# The portal's names for its own codes.
SERVICE_NAMES = {code.value: code.replace("-", " ", 1).capitalize() for code in Supply} | {
    Supply.METERED_NON_POTABLE.value: "Metered non-potable water",
    Supply.BULK_SUPPLY.value: "Bulk supply",
}


def service_name(code: str, tariff: Tariff | None = None) -> str:
    """The tariff's name for a service, or failing that the portal's."""
    if tariff and code in tariff.services:
        return tariff.services[code].name
    return SERVICE_NAMES.get(code) or code.replace("-", " ").capitalize()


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


def _stored(value: object) -> Stored:
    if isinstance(value, list):
        return [stored_facts(entry) for entry in value]
    if isinstance(value, bool):
        return value
    return f"{Decimal(value).normalize():f}" if isinstance(value, Decimal | int) else str(value)
