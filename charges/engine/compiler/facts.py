"""The vocabulary of one tariff, and of each of its services."""

from collections.abc import Collection, Iterable, Mapping

from charges.engine.compiler.context import Faults, fact_named
from charges.engine.facts.answers import default_of, read_text
from charges.engine.facts.vocabulary import VOCABULARY
from charges.engine.faults import Path, UnclearError
from charges.engine.meanings import KnownFact
from charges.engine.rules.formulas import SUBTOTAL
from charges.engine.schema.document import Band, Service, TariffDocument
from charges.engine.schema.facts import Choice, Fact, FactType

# Each tariff has its own values for these, so a service that does not use one takes any value.
_LOCAL: tuple[str, ...] = (KnownFact.BAND, KnownFact.AREA)


def vocabulary_of(document: TariffDocument) -> dict[str, Fact]:
    """The shared facts, with the document's own and its bands."""
    vocabulary = VOCABULARY | {fact.name: fact for fact in document.facts}
    if document.bands:
        vocabulary[KnownFact.BAND] = _with_bands(vocabulary[KnownFact.BAND], document.bands)
    return vocabulary


def _with_bands(fact: Fact, bands: Iterable[Band]) -> Fact:
    choices = {band.value: Choice(value=band.value, label=band.label) for band in bands}
    return fact.model_copy(update={"choices": list(choices.values())})


def check_declared_facts(vocabulary: Mapping[str, Fact], faults: Faults) -> None:
    for position, fact in enumerate(faults.document.facts):
        with faults.at("facts", position):
            shared = VOCABULARY.get(fact.name)
            if shared and shared.type is not fact.type:
                raise UnclearError(f"Every tariff shares this fact: write “type: {shared.type}”.")
            if fact.name == SUBTOTAL:
                raise UnclearError(f"“{SUBTOTAL}” means the lines so far. Choose another name.")
            if (fact.type is FactType.CHOICE) != bool(fact.choices):
                raise UnclearError("A fact has choices if, and only if, its type is choice.")
            if (fact.type is FactType.LIST) != bool(fact.fields):
                raise UnclearError("A fact has fields if, and only if, its type is list.")
            if any(fact_named(vocabulary, name).type is FactType.LIST for name in fact.fields):
                raise UnclearError("A list cannot hold another list.")
            default_of(fact)


def service_vocabulary(
    service: Service, path: Path, shared: Mapping[str, Fact], reads: Collection[str], faults: Faults
) -> dict[str, Fact]:
    vocabulary = dict(shared)
    if bands := [band for band in faults.document.bands if service.code in band.services]:
        vocabulary[KnownFact.BAND] = _with_bands(vocabulary[KnownFact.BAND], bands)
    for name in _LOCAL:
        if name not in reads:
            vocabulary[name] = VOCABULARY[name]
    for name, values in service.choices.items():
        with faults.at(*path, "choices"):
            fact = fact_named(shared, name)
            if not fact.choices or not values:
                raise UnclearError(f"“{name}” has no choices to pick from.")
            by_value = {choice.value: choice for choice in reversed(fact.choices)}
            choices = [by_value[read_text(fact, value)] for value in values]
            vocabulary[name] = fact.model_copy(update={"choices": choices})
    for name, value in service.defaults.items():
        with faults.at(*path, "defaults"):
            fact = fact_named(vocabulary, name).model_copy(update={"default": value})
            default_of(fact)
            vocabulary[name] = fact
    return vocabulary
