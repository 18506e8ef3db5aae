"""Compiling a table, with a grid written out as one row for each cell."""

from collections.abc import Mapping

from charges.engine.compiler.context import Faults, fact_named
from charges.engine.facts.answers import no_such
from charges.engine.faults import Path
from charges.engine.rules.lookups import ENDINGS, NONE, Lookup
from charges.engine.schema.facts import Fact
from charges.engine.schema.fields import NUMBER
from charges.engine.schema.rates import Rate
from charges.engine.schema.rules import Condition, Table


def compile_table(
    table: Table,
    path: Path,
    rates: Mapping[str, Rate],
    vocabulary: Mapping[str, Fact],
    faults: Faults,
) -> Lookup:
    named = [*table.by, table.across] if table.across else table.by
    for name in named:
        with faults.at(*path):
            fact_named(vocabulary, name)
    if table.name in rates:
        faults.add(path, f"A rate is also called “{table.name}”. Give the table another name.")
    if bool(table.across) != bool(table.headings):
        faults.add(path, "Give “across” and “headings” together, or neither.")
        return Lookup(table, (), ())
    if not all(name in vocabulary for name in named):
        return Lookup(table, (), ())

    columns = [
        faults.checks((*path, "headings"), vocabulary, [Condition(fact=table.across, test=test)])
        for test in table.headings
    ] or [()]
    rows = []
    for position, row in enumerate(table.rows):
        row_path, width = (*path, "rows", position), len(table.by) + len(columns)
        if len(row) != width:
            faults.add(row_path, f"The row has {len(row)} cells, and needs {width}.")
            continue
        tests = (Condition(fact=name, test=test) for name, test in zip(table.by, row, strict=False))
        checks = faults.checks(row_path, vocabulary, tests)
        for column, answer in zip(columns, row[len(table.by) :], strict=True):
            if fault := _fault_in(answer, table, rates):
                faults.add(row_path, fault)
            rows.append((checks + column, answer))
    return Lookup(table, tuple(named), tuple(rows))


def _fault_in(answer: str, table: Table, rates: Mapping[str, Rate]) -> str:
    if answer == NONE or answer in ENDINGS:
        return ""
    if table.gives == "number":
        return "" if NUMBER.fullmatch(answer) else f"“{answer}” is not a number."
    if answer in rates or any(ref.startswith(f"{answer}/") for ref in rates):
        return ""
    return no_such("rate", answer, rates)
