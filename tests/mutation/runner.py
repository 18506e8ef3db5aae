"""Decides each mutation of a sample, in four steps.

1. The suite runs once, unmutated, with a probe at each mutation's place. That shows which tests cover which mutation.
2. Each mutation runs alone against a few seconds of its covering tests, the nearest and quickest first.
3. Those still uncaught are applied together, and face every test that they have not passed. That costs one run of the
   suite however many they are, and includes tests that depend on a line without running it, through a cache or an
   import. A failure counts only for a mutation that causes it alone. Two mutations that hid each other would both be
   reported as survivors, so the score can err only downwards.
4. Each test that caught something runs again unmutated. If it fails, its catches are taken back.
"""

import threading
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from queue import SimpleQueue

from tests.mutation.edits import mutated, probed
from tests.mutation.population import words_in

SECONDS_ALONE = 5
TESTS_IN_A_BATCH = 150


@cache
def _words(path):
    return {word.removesuffix("s") for word in words_in(path)}


def first_tests(mutation, finding, seconds):
    """The tests that are likeliest to catch a mutation soon, up to `SECONDS_ALONE` of them."""
    subject = _words(mutation.path) | {mutation.operator}

    def is_named_for_it(test):
        name = _words(test.partition("::")[0].rpartition("/")[2])
        return bool(name & ({"role"} if mutation.operator == "role" else _words(mutation.path.rpartition("/")[2])))

    def cost(test):
        nearness = len(subject & _words(test.partition("::")[0])) + 3 * is_named_for_it(test)
        return (seconds[test] + 0.05) / 3**nearness, test

    near = finding.covering | set(filter(is_named_for_it, seconds) if mutation.on_import else ())
    chosen, spent = [], 0
    for test in sorted(near & seconds.keys(), key=cost):
        if spent < SECONDS_ALONE:
            chosen.append(test)
            spent += seconds[test]
    return [test for test in chosen if test not in finding.passed]


def compatible_groups(mutations):
    """Splits mutations so that no two in a group rewrite the same text."""
    groups = []
    for mutation in mutations:
        group = next((group for group in groups if not any(map(mutation.overlaps, group))), None)
        if group is None:
            groups.append(group := [])
        group.append(mutation)
    return groups


class Runner:
    def __init__(self, *, mutations, tests, results, sandboxes, save, time_out):
        self.mutations, self.tests, self.results = mutations, tests, results
        self.sandboxes, self.save, self.time_out = sandboxes, save, time_out
        self.lock, self.is_stopping = threading.Lock(), False

    def run(self):
        self._share("Finding the covering tests", self._measure, self._batches(set(self.tests) - self.results.measured))
        while True:
            if len(self.results.failing) >= len(self.results.seconds):
                output = self.sandboxes[0].output.read_text()[-2000:]
                raise SystemExit(f"The tests fail on unmutated code, so there is no score:\n{output}")
            self._share("Trying each mutation alone", self._try_alone, self._open())
            unrun = {test for mutation in self._open() for test in self._unrun(mutation, self.tests)}
            self._share("Trying the uncaught against the other tests", self._try_together, self._batches(unrun))
            findings = self.results.findings.values()
            catchers = {each.caught_by for each in findings if each.caught_by and not each.is_controlled}
            if not catchers:
                return
            self._share("Running the tests that caught them unmutated", self._control, [sorted(catchers)])

    def _open(self):
        uncaught = self.results.uncaught()
        return [each for each in self.mutations if each.id in uncaught and uncaught[each.id].is_reached]

    def _unrun(self, mutation, tests):
        passed = self.results.findings[mutation.id].passed
        return [test for test in tests if test in self.results.seconds and test not in passed]

    def _batches(self, wanted):
        tests = [test for test in self.tests if test in wanted]
        return [tests[start : start + TESTS_IN_A_BATCH] for start in range(0, len(tests), TESTS_IN_A_BATCH)]

    def _share(self, title, step, items):
        """Calls `step(sandbox, item)` for each item, in as many threads as there are sandboxes."""
        idle = SimpleQueue()
        for sandbox in self.sandboxes:
            idle.put(sandbox)

        def work(item):
            sandbox = idle.get()
            try:
                step(sandbox, item)
            finally:
                idle.put(sandbox)

        with ThreadPoolExecutor(len(self.sandboxes)) as pool:
            try:
                for done, _ in enumerate(pool.map(work, items), 1):
                    print(f"{title}: {done} of {len(items)}", flush=True)
            except BaseException:
                self.is_stopping = True
                pool.shutdown(wait=False, cancel_futures=True)
                for sandbox in self.sandboxes:
                    sandbox.stop()
                raise

    def _run(self, sandbox, tests, mutations=(), edit=mutated, **options):
        def patience(test):
            return self.time_out + 5 * self.results.seconds.get(test, 120)

        with sandbox.edited(mutations, edit):
            outcome = sandbox.run(tests, patience=patience, **options)
        if self.is_stopping:  # The run was killed, which is no catch.
            raise InterruptedError
        return outcome

    def _measure(self, sandbox, tests):
        log = sandbox.root.with_suffix(".reached")
        while tests:
            log.write_text("")
            outcome = self._run(sandbox, tests, self.mutations, partial(probed, log=log), stop_at_failure=False)
            # A test that kills the process leaves the rest of its batch to be run again.
            is_cut_short = outcome.failed and outcome.collected
            done = {*outcome.passed, *outcome.failed} if is_cut_short else set(tests)
            with self.lock:
                for id, _, test in (line.partition(" ") for line in log.read_text(encoding="utf-8").splitlines()):
                    self.results.findings[id].is_reached = True
                    self.results.findings[id].covering.add(test)
                self.results.seconds = self.results.seconds | outcome.passed
                self.results.failing |= set(outcome.failed) | (done - set(outcome.collected))
                self.results.measured |= done
                self.save()
            tests = [test for test in tests if test not in done]

    def _try(self, sandbox, mutations, tests):
        """Runs tests until one fails, and returns that one. It is a catch if there is only the one mutation."""
        outcome = self._run(sandbox, tests, mutations)
        failed = outcome.failed[0] if outcome.failed else None
        with self.lock:
            for mutation in mutations:
                finding = self.results.findings[mutation.id]
                finding.passed.update(outcome.passed if failed else tests)
                if failed and len(mutations) == 1:
                    finding.caught_by = failed
            self.save()
        return failed

    def _try_alone(self, sandbox, mutation):
        if tests := first_tests(mutation, self.results.findings[mutation.id], self.results.seconds):
            self._try(sandbox, [mutation], tests)

    def _try_together(self, sandbox, batch):
        while waiting := [mutation for mutation in self._open() if self._unrun(mutation, batch)]:
            group = compatible_groups(waiting)[0]
            unrun = {test for mutation in group for test in self._unrun(mutation, batch)}
            failed = self._try(sandbox, group, [test for test in batch if test in unrun])
            if failed and len(group) > 1:
                self._find_the_cause(sandbox, group, failed)

    def _find_the_cause(self, sandbox, group, test):
        findings = self.results.findings
        suspects = [mutation for mutation in group if test not in findings[mutation.id].passed]
        suspects.sort(key=lambda each: (test not in findings[each.id].covering, not each.on_import))
        for mutation in suspects:
            if findings[mutation.id].caught_by or self._try(sandbox, [mutation], [test]):
                return

    def _control(self, sandbox, tests):
        outcome = self._run(sandbox, tests, stop_at_failure=False)
        with self.lock:
            for test in outcome.failed or set(tests) - outcome.passed.keys():
                self.results.discredit(test)
            for finding in self.results.findings.values():
                finding.is_controlled |= finding.caught_by in outcome.passed
            self.save()
