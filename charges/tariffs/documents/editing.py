"""Changing one part of a document."""

import hashlib
import json
from collections.abc import Sequence
from typing import Any

from pydantic import ValidationError

from charges import engine
from charges.engine import Fault, TariffDocument, TariffError
from portal.core.errors import RefusalError

Path = Sequence[str | int]
# A part of a document as JSON holds it. Only the schema knows its shape.
Data = dict[str, Any]


class FaultyTariffError(RefusalError):
    """A tariff file, sheet or form that is refused whole, with the place and the cause of each fault."""

    def __init__(self, faults: Sequence[Fault]) -> None:
        super().__init__("\n".join(map(str, faults)))
        self.faults = faults


def read_tariff(content: bytes) -> TariffDocument:
    try:
        return engine.read_yaml(content)
    except TariffError as error:
        raise FaultyTariffError(error.faults) from None


def validated(data: Data) -> TariffDocument:
    try:
        return TariffDocument.model_validate(data)
    except ValidationError as error:
        raise FaultyTariffError(engine.faults_in(error, data)) from None


def revalidated(document: TariffDocument) -> TariffDocument:
    """For a document made with `model_copy`, which checks nothing."""
    return validated(document.model_dump(mode="json"))


def part_at(data: Any, path: Path) -> Any:
    """Raises LookupError if there is nothing there."""
    for step in path:
        data = data[step]
    return data


def list_in(document: TariffDocument, section: str) -> Data:
    """One of the document's lists by itself. Unlike the whole document, this has it even if it is empty."""
    return {section: [part.model_dump(mode="json") for part in getattr(document, section)]}


def with_part(document: TariffDocument, path: Path, changes: Data) -> TariffDocument:
    """The part at `path` takes the changes. One past the end of a list, it is added."""
    data = document.model_dump(mode="json")
    if path and isinstance(siblings := part_at(data, path[:-1]), list) and path[-1] == len(siblings):
        siblings.append(changes)
    else:
        part_at(data, path).update(changes)
    return validated(data)


def without_part(document: TariffDocument, path: Path) -> TariffDocument:
    data = document.model_dump(mode="json")
    del part_at(data, path[:-1])[path[-1]]
    return validated(data)


def with_part_moved(document: TariffDocument, path: Path, *, by: int) -> TariffDocument:
    data = document.model_dump(mode="json")
    siblings, position = part_at(data, path[:-1]), int(path[-1])
    siblings.insert(max(0, position + by), siblings.pop(position))
    return validated(data)


def fingerprint(part: object) -> str:
    """Of a part as JSON holds it. A form carries one, to notice that what it shows has since been changed."""
    return hashlib.sha256(json.dumps(part, sort_keys=True).encode()).hexdigest()
