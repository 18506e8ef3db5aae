"""The Wholesale-Retail Code's processes. Each is a subclass of `base.Process`, in a module of `codes`."""

from importlib import import_module
from pkgutil import iter_modules

from charges.engine import Fact, Source, Tariff
from charges.supply.models.services import SERVICE_NAMES
from workorders.processes import codes
from workorders.processes.base import (
    REGISTRY,
    BillEffect,
    Case,
    Completion,
    Heading,
    RaisedBy,
    Stop,
    TermsCheck,
    may_raise,
    obstacle,
    process_for,
    who_raises,
)
from workorders.processes.questions import Question
from workorders.processes.register import NEW_SERVICE
from workorders.processes.site import Site

__all__ = [
    "DETAILS",
    "REGISTRY",
    "RESULTS",
    "BillEffect",
    "Case",
    "Completion",
    "Heading",
    "Question",
    "RaisedBy",
    "Site",
    "Stop",
    "TermsCheck",
    "may_raise",
    "obstacle",
    "process_for",
    "vocabulary_for",
    "who_raises",
]

for _module in iter_modules(codes.__path__):
    import_module(f"{codes.__name__}.{_module.name}")


def _own_facts(source: Source) -> dict[str, Fact]:
    facts = (question.fact for _, process in sorted(REGISTRY.items()) for question in process.asks + process.records)
    return {fact.name: fact for fact in facts if fact.source is source}


# Facts that no price depends on: those asked of whoever raises a request, and those that the desk records.
DETAILS, RESULTS = _own_facts(Source.RETAILER), _own_facts(Source.DESK)


def vocabulary_for(tariff: Tariff, service: str) -> dict[str, Fact]:
    """Every fact that a request for this service can hold."""
    program = tariff.programs.get(service)
    vocabulary = {**DETAILS, **RESULTS, **(program.vocabulary if program else tariff.facts)}
    if own_codes := {each.code: each.name for each in tariff.document.services if each.means}:
        vocabulary[NEW_SERVICE.name] = NEW_SERVICE.offering(SERVICE_NAMES | own_codes).fact
    return vocabulary
