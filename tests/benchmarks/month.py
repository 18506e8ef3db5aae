"""A month's run by two workers, beside a bare COPY of its lines: `python -m tests.benchmarks.month [--size N]`.

With `--books` it also runs the month again with 1% changed, and then checks the books.
"""

import argparse
import json
import os
import re
import subprocess
import time
from pathlib import Path
from typing import NamedTuple

from django.db import connection
from django.urls import reverse
from django.utils import timezone

from tests.commands import MANAGE
from tests.fixtures.database import truncation_allowed
from tests.harness import private_stack

COLUMNS = "batch_id, explanation_id, spid, starts_on, ends_on, quantity, days, days_in_year, amount_pence"


class Timing(NamedTuple):
    """Processor time is that of the workers, PostgreSQL and this process. Other work on the machine alters it less."""

    seconds: float
    processor: float

    def __str__(self):
        return f"{self.seconds:.2f} s ({self.processor:.2f} s of processor time)"


def processor_seconds(pid):
    """Of a process and its children, alive or ended."""
    try:
        ticks = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:15]
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    except OSError:
        return 0
    return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK") + sum(map(processor_seconds, children))


def timed(processes, work):
    def used():
        return time.process_time() + sum(processor_seconds(process.running.pid) for process in processes)

    processor, started = used(), time.perf_counter()
    result = work()
    return Timing(time.perf_counter() - started, used() - processor), result


def peak_megabytes(process):
    return int(re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{process.running.pid}/status").read_text())[1]) // 1024


def run_month(wholesaler, month, workers):
    from charges.supply.operations import start_run
    from portal.jobs.models import Job

    run = start_run(wholesaler=wholesaler, month=month, actor=None, now=timezone.now())
    waiting, polls = run.chunks.filter(done_at=None), 0
    while left := waiting.count():
        time.sleep(min(0.01 * left, 1))
        if (polls := polls + 1) % 50 == 0:
            assert all(worker.is_alive() for worker in workers), "a worker died"
            assert not Job.objects.filter(state="failed").exists(), "a chunk failed"
    return run.progress()


def time_bare_copy(stack):
    """Empties the ledger's table, as it was before the run, and writes the same lines back, ready encoded."""
    path = stack.directory / "lines"
    with connection.cursor() as cursor:
        export = f"COPY (SELECT {COLUMNS} FROM billing_charge ORDER BY id) TO STDOUT (FORMAT BINARY)"
        with path.open("wb") as file, cursor.copy(export) as copy:
            file.writelines(copy)
        with truncation_allowed():
            cursor.execute("TRUNCATE billing_charge CASCADE")
        cursor.execute("CHECKPOINT")

        def write_back():
            statement = f"COPY billing_charge ({COLUMNS}) FROM STDIN (FORMAT BINARY)"
            with path.open("rb") as file, cursor.copy(statement) as copy:
                while block := file.read(1 << 17):
                    copy.write(block)

        return timed([stack.postgres], write_back)[0]


def time_invoices(stack, wholesaler, month, net_pence):
    from charges.billing.operations import invoice_month

    timing, outcome = timed(
        [stack.postgres], lambda: invoice_month(wholesaler=wholesaler, month=month, actor=None, now=timezone.now())
    )
    assert sum(invoice.net_pence for invoice in outcome.issued) == net_pence, outcome
    print(f"Issuing {len(outcome.issued)} invoices: {timing}")


def time_run_again(stack, workers, wholesaler, size):
    """By new workers, as the first run was."""
    from tests.benchmarks.market import MONTH, change_reads

    for worker in workers:
        worker.stop()
    workers = stack.start_workers(len(workers))
    changed = change_reads(size // 100)
    connection.cursor().execute("CHECKPOINT")
    timing, progress = timed([stack.postgres, *workers], lambda: run_month(wholesaler, MONTH, workers))
    assert 0.9 * changed <= progress.lines <= 3 * changed, (changed, progress)
    print(f"The same month again, with {changed:,} reads changed: {timing} for {progress.lines:,} lines")
    return timing


def time_check_books(stack):
    """The whole command, in a process of its own. Gives its timing, and its peak memory in megabytes."""

    def check():
        with subprocess.Popen([*MANAGE, "check_books"], stdout=subprocess.PIPE, text=True) as child:
            said = child.stdout.read()
            _, status, usage = os.wait4(child.pid, 0)
        assert (status, said.startswith("The books are in order")) == (0, True), said
        time.sleep(0.1)  # Until PostgreSQL has collected the connection's process, and so its time.
        return usage

    timing, usage = timed([stack.postgres], check)
    timing, megabytes = (
        timing._replace(processor=timing.processor + usage.ru_utime + usage.ru_stime),
        usage.ru_maxrss // 1024,
    )
    print(f"check_books: {timing}, and {megabytes} MB at its peak")
    return timing, megabytes


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=100_000)
    parser.add_argument("--plain", action="store_true", help="Leave out pairs, sub-meters, seasons and yearly blocks.")
    parser.add_argument("--again", action="store_true", help="Also run the month a second time.")
    parser.add_argument("--invoice", action="store_true", help="Also issue the month's invoices.")
    parser.add_argument("--books", action="store_true", help="Also run it again with 1%% changed, and check the books.")
    parser.add_argument("--figures", type=Path, help="With --books, a file to write the figures to, as JSON.")
    options = parser.parse_args()
    with private_stack() as stack:
        from tests.benchmarks.market import MIX, MONTH, STRUCTURES_MIX, seed

        wholesaler = seed(options.size, structures=not options.plain)
        workers = stack.start_workers(2)
        reverse("supply:runs")  # A web process, which starts runs, has its routes loaded already.
        connection.cursor().execute("CHECKPOINT")
        everything = [stack.postgres, *workers]
        print(f"{options.size:,} supply points: {MIX}" + ("" if options.plain else f"; {STRUCTURES_MIX}"))

        run, progress = timed(everything, lambda: run_month(wholesaler, MONTH, workers))
        assert (progress.supply_points, progress.held) == (options.size, 0), progress
        print(f"The run, by two new workers: {run} for {progress.lines:,} lines")
        if options.again:
            again, nothing = timed(everything, lambda: run_month(wholesaler, MONTH, workers))
            assert nothing.lines == 0, nothing
            print(f"The same month again, which posts nothing: {again}")
        print(f"Each worker's peak memory: {', '.join(f'{peak_megabytes(worker)} MB' for worker in workers)}")

        bare = time_bare_copy(stack)
        print(f"A bare COPY of the same lines: {bare}")
        print(f"The run takes {run.seconds / bare.seconds:.2f} times as long as the COPY")
        if options.invoice:
            time_invoices(stack, wholesaler, MONTH, progress.net_pence)
        if options.books:
            again = time_run_again(stack, workers, wholesaler, options.size)
            check, megabytes = time_check_books(stack)
            if options.figures:
                figures = {"run": run, "copy": bare, "again": again, "check": check, "megabytes": megabytes}
                options.figures.write_text(json.dumps(figures))


if __name__ == "__main__":
    main()
