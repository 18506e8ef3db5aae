"""Every operation that can lower what a retailer owes passes the second-person rule, or is exempt for a reason.

`operations.txt` says which. The source is held to it, by following the names that each function uses.
"""

import ast
from collections import defaultdict
from functools import cache
from importlib import import_module
from pathlib import Path

import pytest
from django.apps import apps
from django.utils.module_loading import module_has_submodule

ROOT = Path(__file__).parents[3]
WRITERS = {"write_batches", "save_document", "save_write_off", "draw", "store_usage", "finish_change", "queue_pricing"}
RULE = {"authorise", "approve", "reject", "withdraw"}
GUARDED, HARMLESS = "passes the rule", "lowers nothing"


def read_table():
    table, heading = {}, None
    for line in Path(__file__).with_name("operations.txt").read_text().splitlines():
        if line.startswith(" "):
            table |= dict.fromkeys(line.split(), heading)
        elif line and not line.startswith("#"):
            heading = line
    return table


@cache
def names_in_functions():
    """For each function at the top of a module, the names that it uses. Functions with one name count as one."""
    used = defaultdict(set)
    for path in (path for package in ("charges", "workorders") for path in (ROOT / package).rglob("*.py")):
        if not {"migrations", "views", "api", "admin", "engine"} & set(path.parts[len(ROOT.parts) :]):
            for function in ast.parse(path.read_text()).body:
                if isinstance(function, ast.FunctionDef):
                    used[_name(path, function.name)] |= {_name(path, name) for name in _names_in(function)}
    return used


def _name(path, name):
    return f"{path}:{name}" if name.startswith("_") else name


def _names_in(function):
    for node in (node for statement in function.body for node in ast.walk(statement)):
        if isinstance(node, ast.Name):
            yield node.id
        elif isinstance(node, ast.Attribute) and getattr(node.value, "id", "") in ("operations", "supply", "billing"):
            yield node.attr


def reached_from(name, graph):
    found, waiting = {name}, [name]
    while waiting:
        new = graph.get(waiting.pop(), set()) - found
        found |= new
        waiting += new
    return found


def operations():
    for app in apps.get_app_configs():
        if app.name.startswith(("charges", "workorders")) and module_has_submodule(app.module, "operations"):
            module = import_module(f"{app.name}.operations")
            own = [name for name, each in vars(module).items() if getattr(each, "__module__", "") == module.__name__]
            yield from (name for name in getattr(module, "__all__", own) if name in names_in_functions())


def mislabelled(table, graph):
    reached = {name: reached_from(name, graph) for name in table}
    unguarded = {name for name in table if table[name] == GUARDED and not reached[name] & RULE}
    return unguarded | {name for name in table if table[name] == HARMLESS and reached[name] & WRITERS}


def test_every_operation_is_listed_and_each_exemption_has_its_reason():
    table = read_table()
    assert set(table) == set(operations())
    assert all(each.startswith("exempt: ") for each in set(table.values()) - {GUARDED, HARMLESS})


def test_the_source_agrees_with_the_list():
    assert mislabelled(read_table(), names_in_functions()) == set()


@pytest.mark.parametrize("name", ["record_refund", "write_off_debt", "end_recurring_item"])
def test_one_that_stops_asking_is_found(name):
    graph = names_in_functions()
    found = mislabelled(read_table(), graph | {name: graph[name] - {"authorise"}})
    # Notice is given by ending the item.
    assert found == {name} | ({"give_notice"} if name == "end_recurring_item" else set())


def test_one_that_starts_writing_off_is_found():
    assert mislabelled(read_table(), names_in_functions() | {"hold_draft": {"save_write_off"}}) == {"hold_draft"}
