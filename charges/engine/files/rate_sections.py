"""Rates as a file writes them: sections of rows, `[ref, description, amount, more amounts…]`."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import Any

from charges.engine.faults import Path
from charges.engine.files.nodes import Row
from charges.engine.schema.fields import plain
from charges.engine.schema.rates import Rate, RateStatus

# What a section says for all its rows, and a row can say for itself.
SETTINGS = ("group", "clause", "unit", "vat", "recurrence", "deposit", "parameter", "note")
NO_RATE = "n/a"
_WORDS = {"missing": RateStatus.MISSING, "on application": RateStatus.ON_APPLICATION}
_INFERRED = "inferred "

Complain = Callable[[Path, str], None]


def expand(sections: Any, complain: Complain) -> Iterator[tuple[Path, dict[str, Any]]]:
    """Each rate's fields, with the path of the row that gave it."""
    if not isinstance(sections, list):
        complain(("rates",), "“rates” must be a list of sections, each with its rows.")
        return
    for position, section in enumerate(sections):
        path: Path = ("rates", position)
        rows = section.get("rows") if isinstance(section, dict) else None
        if not isinstance(rows, list):
            complain(path, "A section of rates needs a list of “rows”.")
            continue
        columns = section.get("columns", {})
        if not isinstance(columns, dict) or not all(isinstance(v, str) for v in columns.values()):
            complain(path, "Write “columns” as names and headings: {abortive: abortive visit}.")
            continue
        settings = _settings(section, path, complain, also=("rows", "columns"))
        for number, row in enumerate(rows):
            row_path = (*path, "rows", number)
            for rate in _row(row, row_path, columns, complain):
                yield row_path, settings | rate


def _settings(given: dict[str, Any], path: Path, complain: Complain, also: Sequence[str] = ()) -> dict[str, Any]:
    for key in given:
        if key not in (*SETTINGS, *also):
            complain((*path, key), f"“{key[:40]}” is not one of: {', '.join(SETTINGS)}.")
    return {key: value for key, value in given.items() if key in SETTINGS}


def _row(row: Any, path: Path, columns: dict[str, str], complain: Complain) -> Iterator[dict[str, Any]]:
    cells = list(row) if isinstance(row, list) else []
    settings = _settings(cells.pop(), path, complain) if cells and type(cells[-1]) is dict else {}
    if not 3 <= len(cells) <= 3 + len(columns) or not all(isinstance(c, str) for c in cells):
        shape = ", ".join(["ref", "description", "amount", *columns])
        complain(path, f"Write the row as [{shape}]. Put any text with a comma in quotes.")
        return
    ref, description, *amounts = cells
    names = [(ref, description)]
    names += [(f"{ref}/{name}", f"{description} ({heading})") for name, heading in columns.items()]
    for (its_ref, its_description), cell in zip(names, amounts, strict=False):
        if cell != NO_RATE:
            yield {"ref": its_ref, "description": its_description, **_amount(cell), **settings}


def _amount(cell: str) -> dict[str, Any]:
    if cell in _WORDS:
        return {"status": _WORDS[cell]}
    if cell.startswith(_INFERRED):
        return {"status": RateStatus.INFERRED, "amount": cell.removeprefix(_INFERRED)}
    return {"amount": cell}


def gather(rates: Sequence[Rate]) -> list[dict[str, Any]]:
    """The sections that `expand` turns back into exactly these rates, in this order."""
    sections: list[dict[str, Any]] = []
    for _, rows in groupby(_rows(rates), key=lambda row: row[0].group):
        columns: dict[str, str] = {}
        batch: list[tuple[Rate, dict[str, Rate]]] = []
        for main, others in rows:
            own = {name: _heading(main, rate) for name, rate in others.items()}
            merged = columns | own
            in_order = [name for name in merged if name in own] == list(own)
            if not in_order or not columns.items() <= merged.items():
                sections.append(_section(batch, columns))
                batch, merged = [], own
            batch.append((main, others))
            columns = merged
        sections.append(_section(batch, columns))
    return sections


def _rows(rates: Sequence[Rate]) -> list[tuple[Rate, dict[str, Rate]]]:
    """Each rate, with those that follow it and read as its further columns."""
    rows: list[tuple[Rate, dict[str, Rate]]] = []
    for rate in rates:
        row_ref, _, column = rate.ref.rpartition("/")
        if rows and column and column not in rows[-1][1]:
            main, others = rows[-1]
            alike = all(getattr(rate, key) == getattr(main, key) for key in SETTINGS)
            if row_ref == main.ref and alike and _heading(main, rate):
                others[column] = rate
                continue
        rows.append((rate, {}))
    return rows


def _heading(main: Rate, other: Rate) -> str:
    opening = f"{main.description} ("
    fits = other.description.startswith(opening) and other.description.endswith(")")
    return other.description[len(opening) : -1] if fits else ""


def _section(batch: Sequence[tuple[Rate, dict[str, Rate]]], columns: dict[str, str]) -> dict[str, Any]:
    usual = {}
    for key in SETTINGS:
        values = [getattr(main, key) for main, _ in batch]
        usual[key] = max(dict.fromkeys(values), key=values.count)
    rows = []
    for main, others in batch:
        cells: list[Any] = [_cell(main), *(_cell(others.get(name)) for name in columns)]
        while cells[-1] == NO_RATE:
            cells.pop()
        own = {key: getattr(main, key) for key in SETTINGS if getattr(main, key) != usual[key]}
        rows.append(Row([main.ref, main.description, *cells, *([own] if own else [])]))
    said = {key: value for key, value in usual.items() if value != Rate.model_fields[key].default}
    return {**said, **({"columns": columns} if columns else {}), "rows": rows}


def _cell(rate: Rate | None) -> str:
    if rate is None:
        return NO_RATE
    if rate.amount is None:
        return rate.status.replace("_", " ")
    return (_INFERRED if rate.status is RateStatus.INFERRED else "") + plain(rate.amount)
