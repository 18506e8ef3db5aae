"""An analyst's slips, each made in one part of a tariff document."""

import random
import re
from decimal import Decimal
from itertools import islice, zip_longest
from typing import NamedTuple

from charges.tariffs.documents.editing import validated

NUMBER = re.compile(r"(?<![\w.])[0-9]+(?:\.[0-9]+)?")
UNITS = ("each", "year", "month", "day", "week", "quarter", "m³")
EDGE_FACTORS = tuple(map(Decimal, ("0.1", "0.5", "0.9", "1.1", "2", "10")))
POINT_FACTORS = tuple(map(Decimal, ("0.01", "0.1", "10", "100")))
REMOVE = object()


class Damage(NamedTuple):
    """`noun` and `name` say which part it is in."""

    kind: str
    noun: str
    name: str
    detail: str
    path: tuple
    value: object = REMOVE

    def __str__(self):
        return f"{self.noun} {self.name}: {self.detail}"

    def done_to(self, document):
        parent = data = document.model_dump(mode="json")
        for step in self.path[:-1]:
            parent = parent[step]
        if self.value is REMOVE:
            del parent[self.path[-1]]
        else:
            parent[self.path[-1]] = self.value
        return validated(data)


def deleted_rules(document, _facts, _rng):
    for section, noun, key in (("services", "Service", "code"), ("rule_groups", "Rule group", "name")):
        for position, part in enumerate(getattr(document, section)):
            for n in range(len(part.rules)):
                yield noun, getattr(part, key), f"rule {n + 1} deleted", (section, position, "rules", n)


def dropped_rows(document, _facts, _rng):
    for position, table in enumerate(document.tables):
        for n, row in enumerate(table.rows):
            yield "Table", table.name, f"row {', '.join(row)} dropped", ("tables", position, "rows", n)


def moved_edges(document, facts, rng):
    """Of the bands of yearly use, and of the ranges in tables."""

    def moved(edge):
        return f"{(Decimal(edge) * rng.choice(EDGE_FACTORS)).normalize():f}"

    for position, band in enumerate(document.bands):
        for key in ("from_m3", "to_m3"):
            if edge := getattr(band, key):
                new = moved(edge)
                yield "Band", band.value, f"{key} {edge} became {new}", ("bands", position, key), new
    for position, table in enumerate(document.tables):
        for n, row in enumerate(table.rows):
            for column, (name, test) in enumerate(zip(table.by, row, strict=False)):
                is_range = facts[name].is_numeric and re.search("to|over|under|least", test)
                for edge in NUMBER.finditer(test) if is_range else ():
                    new = test[: edge.start()] + moved(edge[0]) + test[edge.end() :]
                    yield "Table", table.name, f"“{test}” became “{new}”", ("tables", position, "rows", n, column), new


def changed_units(document, _facts, rng):
    for position, rate in enumerate(document.rates):
        unit = rng.choice([unit for unit in UNITS if unit != rate.unit])
        yield "Rate", rate.ref, f"unit {rate.unit} became {unit}", ("rates", position, "unit"), unit


def shifted_points(document, _facts, rng):
    for position, rate in enumerate(document.rates):
        if rate.amount:
            amount = f"{rate.amount * rng.choice(POINT_FACTORS):f}"
            yield "Rate", rate.ref, f"{rate.amount} became {amount}", ("rates", position, "amount"), amount


KINDS = {
    "delete a rule": deleted_rules,
    "drop a row": dropped_rows,
    "move an edge": moved_edges,
    "change a unit": changed_units,
    "shift a point": shifted_points,
}


def damages(tariff, *, seed, count):
    """All different, and the kinds in turn for as long as each has more."""
    rng, piles = random.Random(f"{seed} {tariff.key}"), []
    for kind, every in KINDS.items():
        piles.append([Damage(kind, *each) for each in every(tariff.document, tariff.facts, rng)])
        rng.shuffle(piles[-1])
    return list(islice((damage for turn in zip_longest(*piles) for damage in turn if damage), count))
