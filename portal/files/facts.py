"""Any pricing fact may be a column."""

from collections.abc import Iterable

from charges.engine import Fact, FactType, Source
from portal.core.readers import IDENTIFIER, CellType, reader_for
from portal.files.rows import Column


def fact_columns(facts: Iterable[Fact]) -> list[Column]:
    """A column for each fact, whose values go in `row.facts`.

    Give it the facts of every tariff that the file could meet. Where they differ over a fact, the column takes what
    any of them would, and the engine judges each row against its own tariff.
    """
    versions: dict[str, list[Fact]] = {}
    for fact in facts:
        if fact.type is not FactType.LIST and fact.source not in (Source.RULES, Source.RUN):
            versions.setdefault(fact.name, []).append(fact)
    return [
        Column(name, _type_of(same), f"{same[0].label}. {same[0].help}".strip(), aliases=(same[0].label,), is_fact=True)
        for name, same in versions.items()
    ]


def _type_of(versions: list[Fact]) -> CellType:
    fact = versions[0]
    if any(version.type is not fact.type for version in versions):
        return IDENTIFIER
    choices = {choice.value: choice for version in versions for choice in version.choices}
    return reader_for(fact.model_copy(update={"choices": list(choices.values())}))
