"""Mutates a seeded sample of the code that decides money, dates or access, and prints what the tests miss.

Results are kept in var/mutation, so the same command on the same code resumes. The tests run on SQLite.
"""

import argparse
import hashlib
import os
import tempfile
from pathlib import Path

from tests.mutation.edits import diff
from tests.mutation.population import population, sample, within
from tests.mutation.results import EQUIVALENT, Finding, Results, read_equivalent, report
from tests.mutation.runner import Runner
from tests.mutation.sandbox import Sandbox

SUITE = ["-m", "not browser", "--ignore=tests/sweeps", "--ignore=tests/mutation"]


def parse_arguments():
    parser = argparse.ArgumentParser(prog="python -m tests.mutation", description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--only", default="*", metavar="PATTERN", help="draw only from the paths that match")
    parser.add_argument("--tests", nargs="+", default=[], metavar="PATH", help="use only these tests")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--time-out", type=float, default=60, help="seconds for a test, over five times its usual")
    parser.add_argument("--list", action="store_true", help="print the sample, and run nothing")
    parser.add_argument(
        "--survivors",
        nargs="*",
        metavar="ID",
        help="try the last run's survivors against the test files that have changed, or these against every test",
    )
    return parser.parse_args()


def digest(*parts):
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]


def digests(root):
    """Of each file that could bear on a test."""
    files = [file for file in sorted(root.glob("[!.]*/**/*")) if file.is_file() and file != root / EQUIVALENT]
    return {file.relative_to(root).as_posix(): digest(file.read_bytes()) for file in files if file.suffix != ".md"}


def draw(root, mutations, options):
    findings = {
        each.id: Finding(
            title=f"{each.path}:{each.line} ({each.operator})", diff=diff((root / each.path).read_bytes(), each)
        )
        for each in sample(mutations, seed=options.seed, count=options.count)
    }
    if not findings:
        raise SystemExit(f"There is nothing to mutate in {options.only}.")
    return Results(population=len(mutations), findings=findings)


def reopen(saved, mutations, ids):
    """The latest finished run among the `saved` files, ready for its survivors to be tried again."""
    latest_first = sorted(saved, key=lambda path: path.stat().st_mtime, reverse=True)
    runs = (Results.model_validate_json(path.read_text()) for path in latest_first)
    if not (results := next((run for run in runs if run.first_score), None)):
        raise SystemExit("No run with these options has finished, so there are no survivors.")
    if unknown := set(ids) - results.uncaught().keys():
        raise SystemExit(f"Not among the survivors: {', '.join(sorted(unknown))}.")
    present = {mutation.id for mutation in mutations}
    for id, finding in results.findings.items():
        finding.is_gone = id not in present and not finding.caught_by
        if id in ids:
            finding.passed = set()
    return results


def main(options, project, scratch):
    first = Sandbox(project, scratch / "0")  # All else is read from this copy, so the working tree may change.
    equivalent, files = read_equivalent(first.root), digests(first.root)
    mutations = within(population(first.root), options.only)
    name = f"{options.seed}-{options.count}-{digest(options.only, options.tests)}"
    path = project / "var" / "mutation" / f"{name}-{digest(files)}.json"
    if options.survivors is not None:
        results = reopen(path.parent.glob(f"{name}-*.json"), mutations, options.survivors)
    elif path.exists():
        results = Results.model_validate_json(path.read_text())
    else:
        results = draw(first.root, mutations, options)
    if options.list:
        print(*(f"{id} {finding.title}\n{finding.diff}\n" for id, finding in results.findings.items()), sep="\n")
        return 0

    results.forget_changed_tests(files)
    Runner(
        mutations=[mutation for mutation in mutations if mutation.id in results.findings],
        tests=first.collect([*SUITE, *options.tests]),
        results=results,
        sandboxes=[first, *(Sandbox(first.root, scratch / str(job)) for job in range(1, options.jobs))],
        save=lambda: results.save(path),
        time_out=options.time_out,
    ).run()
    results.first_score = results.first_score or results.score()
    results.save(path)
    print(*report(results, equivalent), sep="\n")
    return 1 if results.failing else 0


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="sluice-mutation-") as folder:
        try:
            raise SystemExit(main(parse_arguments(), Path.cwd(), Path(folder)))
        except KeyboardInterrupt:
            raise SystemExit("Stopped. The same command will resume.") from None
