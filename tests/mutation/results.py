"""What is known so far of one sample, as it is saved and as it is reported."""

from pathlib import Path

from pydantic import BaseModel

EQUIVALENT = Path("tests/mutation/equivalent.txt")


class Finding(BaseModel):
    """What the tests have made of one mutation."""

    title: str
    diff: str
    is_reached: bool = False
    covering: set[str] = set()
    passed: set[str] = set()
    caught_by: str | None = None
    is_controlled: bool = False  # The test that caught it has since passed without it.
    is_gone: bool = False  # Its code has been rewritten since the sample was drawn.


class Results(BaseModel):
    population: int
    findings: dict[str, Finding]
    test_files: dict[str, str] = {}  # Their digests.
    measured: set[str] = set()
    seconds: dict[str, float] = {}  # For each test that passes on unmutated code.
    failing: set[str] = set()
    first_score: str | None = None

    def save(self, path):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.with_suffix(".draft").write_text(self.model_dump_json())
        path.with_suffix(".draft").replace(path)

    def uncaught(self):
        return {id: each for id, each in self.findings.items() if not each.caught_by and not each.is_gone}

    def forget_changed_tests(self, test_files):
        """Makes the tests of each file that has changed count as never run. A catch stands."""
        unchanged = {path for path, digest in test_files.items() if self.test_files.get(path) == digest}
        self.measured = {test for test in self.measured if test.partition("::")[0] in unchanged} - self.failing
        self.seconds = {test: seconds for test, seconds in self.seconds.items() if test in self.measured}
        self.failing, self.test_files = set(), test_files
        for finding in self.findings.values():
            finding.covering &= self.measured
            finding.passed &= self.measured

    def discredit(self, test):
        """Leaves out a test that fails on unmutated code, and takes back its catches."""
        self.failing.add(test)
        self.seconds.pop(test, None)
        for finding in self.findings.values():
            if finding.caught_by == test:
                finding.caught_by, finding.is_controlled = None, False

    def score(self, equivalent=()):
        """A mutation listed as changing nothing is left out only if it survived."""
        caught = sum(bool(finding.caught_by) for finding in self.findings.values())
        total = caught + len(self.uncaught().keys() - equivalent)
        return f"{caught} of {total} ({100 * caught // total}%)" if total else "0 of 0"


def read_equivalent(root):
    """Maps the id of each mutation that changes nothing to the reason."""
    lines = (root / EQUIVALENT).read_text().splitlines() if (root / EQUIVALENT).exists() else []
    rows = [line.split(maxsplit=1) for line in lines if line.strip() and not line.startswith("#")]
    if unexplained := [row[0] for row in rows if len(row) < 2]:
        raise SystemExit(f"{EQUIVALENT} gives no reason for {', '.join(unexplained)}.")
    return dict(rows)


def report(results, equivalent):
    for id, finding in results.uncaught().items():
        verdict = "Survived" if finding.is_reached else "Survived, as no test reaches it"
        verdict = f"Changes nothing ({equivalent[id]})" if id in equivalent else verdict
        yield f"\n{verdict}: {id} {finding.title}\n{finding.diff}"
    yield ""
    for id, finding in results.findings.items():
        if finding.is_gone:
            yield f"Not counted, as its code has been rewritten: {id} {finding.title}"
        elif finding.caught_by and id in equivalent:
            yield f"Listed as changing nothing, but caught: {id} {finding.title}"
    for test in sorted(results.failing):
        yield f"Not used, as it fails on unmutated code: {test}"
    yield f"Drawn from {results.population:,} mutations, and tried against {len(results.seconds):,} tests."
    if results.first_score != results.score():
        yield f"Caught when the sample was first run: {results.first_score}"
    yield f"Caught: {results.score()}"
    yield f"Caught, leaving out those that change nothing: {results.score(equivalent)}"
