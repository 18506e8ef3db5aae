"""Rates as a file writes them: sections of rows, `[ref, description, amount, more amounts…]`."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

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


def expand(sections: object, complain: Complain) -> Iterator[tuple[Path, dict[str, object]]]:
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


def _settings(given: dict[str, object], path: Path, complain: Complain, also: Sequence[str] = ()) -> dict[str, object]:
    for key in given:
        if key not in (*SETTINGS, *also):
            complain((*path, key), f"“{key[:40]}” is not one of: {', '.join(SETTINGS)}.")
    return {key: value for key, value in given.items() if key in SETTINGS}


def _row(row: object, path: Path, columns: dict[str, str], complain: Complain) -> Iterator[dict[str, object]]:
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


def _amount(cell: str) -> dict[str, object]:
    if cell in _WORDS:
        return {"status": _WORDS[cell]}
    if cell.startswith(_INFERRED):
        return {"status": RateStatus.INFERRED, "amount": cell.removeprefix(_INFERRED)}
    return {"amount": cell}


@dataclass
class _Row:
    ref: str
    description: str
    # By column; the row's own amount is under "".
    rates: dict[str, Rate]

    def setting(self, key: str) -> object:
        return getattr(next(iter(self.rates.values())), key)

    def heading_of(self, rate: Rate) -> str:
        opening = f"{self.description} ("
        fits = rate.description.startswith(opening) and rate.description.endswith(")")
        return rate.description[len(opening) : -1] if fits else ""

    def takes(self, rate: Rate) -> bool:
        ref, _, column = rate.ref.rpartition("/")
        is_new_column = ref == self.ref and column not in ("", *self.rates) and bool(self.heading_of(rate))
        return is_new_column and all(getattr(rate, key) == self.setting(key) for key in SETTINGS)


def gather(rates: Sequence[Rate]) -> list[dict[str, object]]:
    """The sections that `expand` turns back into exactly these rates, in this order."""
    sections: list[dict[str, object]] = []
    for _, rows in groupby(_rows(rates), key=lambda row: row.setting("group")):
        columns: dict[str, str] = {}
        batch: list[_Row] = []
        for row in rows:
            own = {name: row.heading_of(rate) for name, rate in row.rates.items() if name}
            merged = columns | own
            in_order = [name for name in merged if name in own] == list(own)
            if not in_order or not columns.items() <= merged.items():
                sections.append(_section(batch, columns))
                batch, merged = [], own
            batch.append(row)
            columns = merged
        sections.append(_section(batch, columns))
    return sections


def _rows(rates: Sequence[Rate]) -> list[_Row]:
    """Rates that follow each other and read as the columns of one row are put together."""
    rows: list[_Row] = []
    for rate in rates:
        ref, _, column = rate.ref.rpartition("/")
        stem, _, heading = rate.description.rpartition(" (")
        if rows and rows[-1].takes(rate):
            rows[-1].rates[column] = rate
        elif ref and column and stem and heading.endswith(")") and heading != ")":
            rows.append(_Row(ref, stem, {column: rate}))
        else:
            rows.append(_Row(rate.ref, rate.description, {"": rate}))
    return rows


def _section(batch: Sequence[_Row], columns: dict[str, str]) -> dict[str, object]:
    usual = {key: Counter(row.setting(key) for row in batch).most_common(1)[0][0] for key in SETTINGS}
    rows = []
    for row in batch:
        cells: list[object] = [_cell(row.rates.get(name)) for name in ("", *columns)]
        while cells[-1] == NO_RATE:
            cells.pop()
        own = {key: row.setting(key) for key in SETTINGS if row.setting(key) != usual[key]}
        rows.append(Row([row.ref, row.description, *cells, *([own] if own else [])]))
    said = {key: value for key, value in usual.items() if value != Rate.model_fields[key].default}
    return {**said, **({"columns": columns} if columns else {}), "rows": rows}


def _cell(rate: Rate | None) -> str:
    if rate is None:
        return NO_RATE
    if rate.amount is None:
        return rate.status.replace("_", " ")
    return (_INFERRED if rate.status is RateStatus.INFERRED else "") + plain(rate.amount)
