"""A copy of the project, in which tests run on edited source. The working tree is never written to."""

import multiprocessing
import os
import shutil
import signal
import sys
import tempfile
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from importlib.util import cache_from_source
from itertools import groupby
from pathlib import Path

import pytest

NOT_COPIED = shutil.ignore_patterns(".git", ".venv", ".env", "var", "__pycache__", ".hypothesis", ".[!p]*_cache")
# Each run is forked from a process that has imported these, and none of the project. So a run starts quickly, and
# yet imports the mutated project afresh, with its module-level lines and with no cache left from an earlier run.
LIBRARIES = """
    pytest hypothesis.strategies playwright.sync_api django.test django.contrib.admin django.db.migrations.executor
    psycopg pydantic.main ruamel.yaml xlsxwriter fido2.server celery.app.base holidays urllib3 requests yaml
""".split()  # noqa: SIM905
SECONDS_TO_START = 30
FORKS = multiprocessing.get_context("forkserver")
FORKS.set_forkserver_preload([__name__, *LIBRARIES])


@dataclass
class Outcome:
    collected: list[str] = field(default_factory=list)
    passed: dict[str, float] = field(default_factory=dict)  # With the seconds that each took.
    failed: list[str] = field(default_factory=list)


class Reporter:
    """The pytest plugin that runs only the wanted tests, in their order, and reports on each as it ends."""

    def __init__(self, pipe, wanted):
        self.pipe, self.wanted, self.reports = pipe, wanted, []

    @pytest.hookimpl(wrapper=True)
    def pytest_collection_modifyitems(self, items):
        # Before other plugins, so that pytest-django still puts last the tests that empty the database.
        if self.wanted:
            by_id = {item.nodeid: item for item in items}
            items[:] = [by_id[test] for test in self.wanted if test in by_id]
        yield
        self.pipe.send(("collected", [item.nodeid for item in items]))

    def pytest_runtest_logstart(self, nodeid):
        self.reports = []
        self.pipe.send(("started", nodeid))

    def pytest_runtest_logreport(self, report):
        self.reports.append(report)

    def pytest_runtest_logfinish(self):
        if any(report.failed for report in self.reports):
            self.pipe.send(("failed", None))
        elif not any(report.skipped for report in self.reports):
            self.pipe.send(("passed", sum(report.duration for report in self.reports)))


def _run_pytest(root, scratch, output, arguments, wanted, pipe):
    os.setsid()
    with output.open("w") as file:
        os.dup2(file.fileno(), 1)
        os.dup2(file.fileno(), 2)
    original = Path(__file__).parents[2]
    sys.path[:] = [str(root), *(entry for entry in sys.path if Path(entry).resolve() not in (original, Path.cwd()))]
    for name in [name for name in sys.modules if name.partition(".")[0] == "tests"]:
        del sys.modules[name]
    os.chdir(root)
    for name in ("DATABASE_URL", "REDIS_URL", "PYTHONPATH", "PYTHONDONTWRITEBYTECODE", "PYTEST_ADDOPTS"):
        os.environ.pop(name, None)
    sys.dont_write_bytecode = False
    tempfile.tempdir = os.environ["TMPDIR"] = scratch
    code = pytest.main(["-q", "--tb=line", *arguments], plugins=[Reporter(pipe, wanted)])
    sys.stdout.flush()
    pipe.send(("ended", int(code)))


class Sandbox:
    def __init__(self, source, root):
        self.root = shutil.copytree(source, root, ignore=NOT_COPIED)
        self.output = root.with_suffix(".out")
        self.process = None

    @contextmanager
    def edited(self, mutations, edit):
        """Rewrites each file of `mutations` with `edit(source, its mutations)`, and then puts it back."""
        originals = {}
        try:
            for path, group in groupby(sorted(mutations, key=lambda each: each.path), key=lambda each: each.path):
                originals[path] = (self.root / path).read_bytes()
                self._write(path, edit(originals[path], list(group)))
            yield
        finally:
            for path, source in originals.items():
                self._write(path, source)

    def _write(self, path, source):
        (self.root / path).write_bytes(source)
        # Python would take an edit of the same length, within the same second, for no edit.
        Path(cache_from_source(self.root / path)).unlink(missing_ok=True)

    def collect(self, arguments):
        outcome = self._run(["--collect-only", *arguments], [], lambda test: 600)
        if outcome.failed or not outcome.collected:
            raise SystemExit(f"The tests could not be collected:\n{self.output.read_text()[-2000:]}")
        return outcome.collected

    def run(self, tests, *, patience, stop_at_failure=True):
        """Runs `tests`. A test fails if it crashes the process, or takes more than `patience(test)` seconds."""
        files = dict.fromkeys(test.partition("::")[0] for test in tests)
        return self._run([*files, *(["-x"] if stop_at_failure else [])], tests, patience)

    def _run(self, arguments, wanted, patience):
        receiver, sender = FORKS.Pipe(duplex=False)
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch, receiver:
            with sender:
                self.process = FORKS.Process(
                    target=_run_pytest, args=(self.root, scratch, self.output, arguments, wanted, sender)
                )
                self.process.start()
            try:
                # What goes wrong before any test has started, such as an import, is put down to the first.
                return _listen(receiver, wanted[0] if wanted else "", patience)
            finally:
                self.stop()
                self.process.join()

    def stop(self):
        """Ends the run that is under way, with any process that it started."""
        if self.process and self.process.is_alive():
            with suppress(ProcessLookupError):
                os.killpg(self.process.pid, signal.SIGKILL)


def _listen(pipe, test, patience):
    outcome = Outcome()
    with suppress(EOFError):
        while pipe.poll(patience(test) + (0 if outcome.collected else SECONDS_TO_START)):
            match pipe.recv():
                case "collected", tests:
                    outcome.collected = tests
                case "started", started:
                    test = started
                case "passed", seconds:
                    outcome.passed[test] = seconds
                case "failed", _:
                    outcome.failed.append(test)
                case "ended", code if outcome.failed or code in (
                    pytest.ExitCode.OK,
                    pytest.ExitCode.NO_TESTS_COLLECTED,
                ):
                    return outcome
                case "ended", _:
                    break
    outcome.passed.pop(test, None)
    outcome.failed.append(test)
    return outcome
