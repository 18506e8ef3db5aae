"""The vocabulary of one tariff, and of each of its services."""

from collections.abc import Collection, Iterable, Mapping

from charges.engine.compiler.context import Faults, fact_named
from charges.engine.facts.answers import default_of, read_text
from charges.engine.facts.vocabulary import LATER_FACTS, VOCABULARY
from charges.engine.faults import Path, UnclearError
from charges.engine.meanings import KnownFact
from charges.engine.rules.formulas import SUBTOTAL
from charges.engine.schema.document import Band, Service, TariffDocument
from charges.engine.schema.facts import Choice, Fact, FactType, Source
from charges.engine.schema.seasons import Season

# Each tariff has its own values for these, so a service that does not use one takes any value.
_LOCAL: tuple[str, ...] = (KnownFact.BAND, KnownFact.AREA)


def vocabulary_of(document: TariffDocument) -> dict[str, Fact]:
    """The shared facts, with the document's own, its bands and its seasons."""
    vocabulary = VOCABULARY | {fact.name: fact for fact in document.facts}
    if document.bands:
        vocabulary[KnownFact.BAND] = _with_choices(vocabulary[KnownFact.BAND], document.bands)
    if document.seasons:
        vocabulary[KnownFact.SEASON] = _with_choices(VOCABULARY[KnownFact.SEASON], document.seasons)
    return vocabulary


def _with_choices(fact: Fact, listed: Iterable[Band | Season]) -> Fact:
    choices = {each.value: Choice(value=each.value, label=each.label) for each in listed}
    return fact.model_copy(update={"choices": list(choices.values())})


def check_declared_facts(vocabulary: Mapping[str, Fact], faults: Faults) -> None:
    for position, fact in enumerate(faults.document.facts):
        with faults.at("facts", position):
            shared = VOCABULARY.get(fact.name)
            if fact.source is Source.RUN and not (shared and shared.source is Source.RUN):
                raise UnclearError("The monthly run cannot fill in this fact. Give it another source.")
            if fact.name == KnownFact.SEASON and (fact.source is Source.RUN or faults.document.seasons):
                raise UnclearError("List the seasons under “seasons”, and remove this fact.")
            if shared and shared.type is not fact.type and (fact.name not in LATER_FACTS or fact.source is Source.RUN):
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
        vocabulary[KnownFact.BAND] = _with_choices(vocabulary[KnownFact.BAND], bands)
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
