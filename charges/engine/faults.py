"""What can be wrong with a tariff document, and where."""

from collections.abc import Iterable
from dataclasses import dataclass

Path = tuple[str | int, ...]

_NAMED_BY = {
    "rates": ("Rate", "ref"),
    "tables": ("Table", "name"),
    "rule_groups": ("Rule group", "name"),
    "services": ("Service", "code"),
    "examples": ("Example", "name"),
    "facts": ("Fact", "name"),
    "bands": ("Band", "value"),
    "seasons": ("Season", "value"),
    "cmos_codes": ("CMOS code", "code"),
}


@dataclass(frozen=True)
class Fault:
    """`path` leads into the document, `place` says the same in words, `line` is in its file."""

    message: str
    place: str = ""
    path: Path = ()
    line: int | None = None

    def __str__(self) -> str:
        where = ", ".join(filter(None, [f"Line {self.line}" if self.line else "", self.place]))
        return f"{where}: {self.message}" if where else self.message


class TariffError(ValueError):
    """A tariff that cannot be read or compiled, with every fault that was found."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(faults)
        super().__init__("\n".join(map(str, self.faults)))


class UnclearError(ValueError):
    """One test, formula or name in a tariff that cannot be understood."""


def place_of(path: Path, document: object) -> str:
    """“Service B1, rule 3” for a path into a document, or into the plain data of one."""
    words: list[str] = []
    for previous, step in zip(("", *path), path, strict=False):
        if isinstance(step, str):
            words.append(step.replace("_", " "))
        elif len(words) == 1 and previous in _NAMED_BY:
            noun, key = _NAMED_BY[str(previous)]
            name = _member(_member(_member(document, previous), step), key)
            words[-1] = f"{noun} {name if isinstance(name, str) else step + 1}"
        elif words:
            words[-1] = f"{words[-1].removesuffix('s')} {step + 1}"
    return ", ".join(words)


def _member(part: object, step: str | int) -> object:
    if isinstance(step, int):
        return part[step] if isinstance(part, list) and step < len(part) else None
    return part.get(step) if isinstance(part, dict) else getattr(part, step, None)
