"""The mutation command, on a toy project."""

import os
import subprocess
import sys
from textwrap import dedent

import pytest

from tests.commands import ROOT
from tests.mutation.edits import mutated, probed
from tests.mutation.population import population, sample
from tests.mutation.results import read_equivalent

ROLES = """
    class Role:
        DESK = "desk"
        FINANCE = "finance"
    PAYERS = (Role.FINANCE,)
"""
PRICING = """
    from functools import cache
    LIMIT = 500
    def needs_approval(pence):
        return pence > LIMIT
    @cache
    def fee():
        return 7
    def never_called(pence):
        return -pence
    def drain(items):
        while items:
            items.pop()
"""
TESTS = """
    from shop.pricing import drain, fee, needs_approval
    def test_the_fee_is_a_number():
        assert fee()
    def test_the_fee_is_seven():
        assert fee() == 7
    def test_a_large_sum_needs_approval():
        assert needs_approval(501)
    def test_draining_ends():
        drain([1])
"""


def write(root, files):
    for path, text in {"shop/__init__.py": "", "pytest.ini": "[pytest]", **files}.items():
        (root / path).parent.mkdir(parents=True, exist_ok=True)
        (root / path).write_text(dedent(text))
    return root


def mutate(root, *arguments):
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    command = [sys.executable, "-m", "tests.mutation", "--jobs=1", *arguments]
    return subprocess.run(command, cwd=root, env=environment, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("a < b <= c", ["a <= b <= c", "a < b < c"]),
        ("a and not b", ["a or not b", "a and b"]),
        ("max(a, b) * c", ["max(a, b) / c", "min(a, b) * c"]),
        ("x = Decimal('0.5'), 30", ["x = Decimal('1.5'), 30", "x = Decimal('0.5'), 31"]),
        ("x = rows.filter(day__lt=a)", ["x = rows.filter(day__lte=a)", "x = rows.filter()"]),
        ("x = rows.visible_to(user)", ["x = rows.all()"]),
        ("row.save()", ["pass"]),
        ("if late: raise Refusal(f'{a + 1}', 2)", ["if False: raise Refusal(f'{a + 1}', 2)"]),
        ("x = '£', Role.FINANCE", ["x = '£', Role.DESK"]),
        ("x = PAYERS", ["x = (*PAYERS, 'desk')"]),
        ("allow(Role.DESK, *PAYERS)", ["pass", "allow(Role.FINANCE, *PAYERS)", "allow(Role.DESK, *PAYERS[1:])"]),
        ("x: Literal[1, 2] = 'a' + b", []),
        ("logger.info('%s', a + b)", []),
    ],
)
def test_a_line_is_mutated_in_these_ways(tmp_path, line, expected):
    write(tmp_path, {"shop/roles.py": ROLES, "shop/pricing.py": line})
    mutations = [each for each in population(tmp_path) if each.path == "shop/pricing.py"]

    assert [mutated(line.encode(), [each]).decode() for each in mutations] == expected


def test_a_view_has_only_its_access_mutated_and_a_migration_nothing(tmp_path):
    code = "x = Role.DESK if a > b else None"
    write(tmp_path, {"shop/roles.py": ROLES, "shop/views.py": code, "shop/migrations/0002_ledger.py": code})

    found = [(each.path, each.operator) for each in population(tmp_path)]

    assert found == [("shop/roles.py", "role"), ("shop/views.py", "role")]


def test_a_seed_draws_the_same_sample_after_the_code_has_moved(tmp_path):
    def drawn(root, seed):
        return [each.id for each in sample(population(root), seed=seed, count=3)]

    before = write(tmp_path / "before", {"shop/pricing.py": PRICING})
    after = write(tmp_path / "after", {"shop/tariffs/pricing.py": "\n\n" + PRICING})

    assert drawn(before, 1) == drawn(after, 1) != drawn(after, 2)


def test_probes_change_nothing_and_log_only_what_ran(tmp_path):
    source = "def f(a, seen):\n    if a > 9:\n        return 0\n    seen.append(-a)\n    return min(a, 5) + 1\n"
    mutations, log, names, seen = population(write(tmp_path, {"shop/pricing.py": source})), tmp_path / "log", {}, []
    exec(probed(source.encode(), mutations, log), names)

    assert (names["f"](7, seen), seen) == (6, [-7])
    unreached = [(each.line, each.operator) for each in mutations if each.id not in log.read_text()]
    assert unreached == [(2, "guard"), (3, "constant")]


def test_a_mutation_said_to_change_nothing_needs_a_reason(tmp_path):
    with pytest.raises(SystemExit, match="no reason for abc"):
        read_equivalent(write(tmp_path, {"tests/mutation/equivalent.txt": "abc"}))


def test_it_scores_a_project_and_then_tries_its_survivors_against_new_tests(tmp_path):
    write(tmp_path, {"shop/pricing.py": PRICING, "tests/test_pricing.py": TESTS})

    # Caught: the limit, on import; the fee, by a test that gets it from the cache; and the endless loop.
    first = mutate(tmp_path, "--time-out=3").stdout
    assert "Caught: 3 of 5 (60%)" in first
    assert "-    return pence > LIMIT\n+    return pence >= LIMIT" in first
    assert (tmp_path / "shop/pricing.py").read_text() == dedent(PRICING)

    unreached = first.partition("Survived, as no test reaches it: ")[2].split()[0]
    at_the_limit = "from shop.pricing import *\ndef test_the_limit_needs_none(): assert not needs_approval(500)"
    write(tmp_path, {"tests/test_limit.py": at_the_limit, "tests/mutation/equivalent.txt": f"{unreached} Unused."})

    assert mutate(tmp_path, "--survivors").stdout.splitlines()[-3:] == [
        "Caught when the sample was first run: 3 of 5 (60%)",
        "Caught: 4 of 5 (80%)",
        "Caught, leaving out those that change nothing: 4 of 4 (100%)",
    ]


def test_a_test_that_fails_without_the_mutation_catches_nothing(tmp_path):
    # It passes on its first run, and never again.
    tests = f"""
        import os
        from shop.pricing import fee
        def test_once():
            fee()
            os.mkdir({str(tmp_path / ".ran")!r})
        def test_one(): assert fee()
        def test_two(): assert fee()
    """
    run = mutate(write(tmp_path, {"shop/pricing.py": "def fee(): return 7", "tests/test_pricing.py": tests}))

    assert "Caught: 0 of 1 (0%)" in run.stdout
    assert "fails on unmutated code: tests/test_pricing.py::test_once" in run.stdout
    assert run.returncode == 1
