from charges.engine import Fact, FactType
from portal.core.readers.base import CellType
from portal.core.readers.dates import DATE
from portal.core.readers.numbers import Number
from portal.core.readers.words import IDENTIFIER, YES_NO, Choice


def reader_for(fact: Fact) -> CellType:
    """What reads an answer to a tariff's fact. The engine then holds the value against the fact's limits."""
    if fact.is_numeric:
        return Number(places=0 if fact.type is FactType.COUNT else None, unit=fact.unit)
    if fact.choices:
        return Choice({choice.value: choice.label for choice in fact.choices})
    return {FactType.FLAG: YES_NO, FactType.DATE: DATE}.get(fact.type, IDENTIFIER)
