"""From a tariff file to a document, with a line number for each fault."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from charges.engine.compiler.document import compile_tariff
from charges.engine.facts.wording import sentence
from charges.engine.faults import Fault, Path, TariffError, place_of
from charges.engine.files import nodes, rate_sections
from charges.engine.schema.document import TariffDocument
from charges.engine.schema.fields import FORMS

MAX_FAULTS = 200
_CAUSES = {
    "missing": "This is needed",
    "extra_forbidden": "This key is not known here: check its spelling",
    "model_type": "This must be a set of keys and values",
    "dict_type": "This must be a set of keys and values",
    "list_type": "This must be a list",
    "string_type": "This must be text",
    "string_too_short": "This cannot be empty",
    "bool_parsing": "This must be yes or no",
    "int_parsing": "This must be a whole number",
    "date_from_datetime_parsing": "This must be a date such as 2030-04-01",
    "time_parsing": "This must be a time such as 08:00",
}


class _File:
    """A tariff file as plain data, with its rates as one list, and the line that each part of it is on."""

    def __init__(self, source: str | bytes) -> None:
        data, self.lines, self.faults = nodes.parse(source)
        if not isinstance(data, dict):
            raise TariffError([Fault("This is not a tariff file: it should start with “code:”.")])
        rates = list(rate_sections.expand(data.get("rates", []), self._complain))
        self.data = {**data, "rates": [rate for _, rate in rates]}
        self.rate_paths = dict(enumerate(path for path, _ in rates))

    def with_line(self, fault: Fault) -> Fault:
        match fault.path:
            case ("rates", int(position), *_):
                return replace(fault, line=self._line_of(self.rate_paths.get(position, ("rates",))))
        return replace(fault, line=self._line_of(fault.path))

    def _complain(self, path: Path, message: str) -> None:
        self.faults.append(Fault(message, "Rates", path[:1], self._line_of(path)))

    def _line_of(self, path: Path) -> int | None:
        """The line of the nearest enclosing part that the file has."""
        return next((self.lines[path[:n]] for n in range(len(path), -1, -1) if path[:n] in self.lines), None)


def read_yaml(source: str | bytes, *, references: bool = True) -> TariffDocument:
    """Raises TariffError with the line and the cause of every fault.

    With `references` off, a document that names an unknown rate or fact is still read.
    """
    file = _File(source)
    faults = file.faults
    document: TariffDocument | None
    try:
        document = TariffDocument.model_validate(file.data)
    except ValidationError as error:
        faults += map(file.with_line, faults_in(error, file.data))
        document = _salvaged(file.data, error)
    if references and document:
        try:
            compile_tariff(document)
        except TariffError as error:
            faults += map(file.with_line, error.faults)
    if faults or document is None:
        raise TariffError(_in_order(faults))
    return document


def with_lines(faults: Iterable[Fault], source: str | bytes) -> list[Fault]:
    """Gives the faults of a document the lines of the file that it was read from."""
    return _in_order(map(_File(source).with_line, faults))


def _in_order(faults: Iterable[Fault]) -> list[Fault]:
    return sorted(faults, key=lambda fault: fault.line or 0)[:MAX_FAULTS]


def _salvaged(data: dict[str, Any], error: ValidationError) -> TariffDocument | None:
    """The document with stand-ins for its faulty rates and rules, so that the rest can be checked too."""
    for detail in error.errors():
        match detail["loc"]:
            case ("rates", int(position), *_):
                ref = data["rates"][position]["ref"]
                data["rates"][position] = {"ref": ref, "description": ref, "status": "missing"}
            case ("services" | "rule_groups" as section, int(position), "rules", int(number), *_):
                data[section][position]["rules"][number] = {"refuse": "Faulty"}
    try:
        return TariffDocument.model_validate(data)
    except ValidationError:
        return None


def faults_in(error: ValidationError, data: object) -> list[Fault]:
    """The schema's complaints about `data`, in plain words."""
    return [
        Fault(_cause(detail), place_of(detail["loc"], data), detail["loc"]) for detail in error.errors()[:MAX_FAULTS]
    ]


def _cause(detail: ErrorDetails) -> str:
    if detail["type"] == "string_pattern_mismatch":
        return f"“{detail['input'][:40]}” must be {FORMS[detail['ctx']['pattern']]}."
    message = detail["msg"].removeprefix("Value error, ").replace("Input should", "This should")
    return sentence(_CAUSES.get(detail["type"], message))
