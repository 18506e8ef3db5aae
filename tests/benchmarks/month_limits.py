"""A month's run, its re-run and `check_books`, against their limits: `python -m tests.benchmarks.month_limits`.

Each ratio is taken within one round, on services of its own, and the median of the rounds is held to the limit.
The limits were set for a market with no pairs, sub-meters, seasons or yearly blocks, so it is run on that.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from tests.benchmarks.month import Timing

# What is compared, its limit, and its ratio in one round.
LIMITS = [
    ("The first run, to the COPY", 3.5, lambda t: t["run"].seconds / t["copy"].seconds),
    ("The run with 1% changed, to the first", 1, lambda t: t["again"].seconds / t["run"].seconds),
    (
        "check_books, to the two runs, in processor time",
        2,
        lambda t: t["check"].processor / (t["run"].processor + t["again"].processor),
    ),
]


def one_round(size):
    """Gives its timings by name, and the peak memory of `check_books`."""
    with tempfile.TemporaryDirectory() as directory:
        path = Path(directory) / "figures.json"
        month = [sys.executable, "-m", "tests.benchmarks.month", "--size", str(size), "--books", "--figures", path]
        subprocess.run([*month, "--plain"], check=True)
        figures = json.loads(path.read_text())
    megabytes = figures.pop("megabytes")
    return {name: Timing(*each) for name, each in figures.items()}, megabytes


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=100_000)
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    rounds, peaks = zip(*(one_round(options.size) for _ in range(options.rounds)), strict=True)

    print(f"\nThe medians of {options.rounds}, for {options.size:,} supply points")
    for name in rounds[0]:
        print(f"{name}: {Timing(*map(median, zip(*(each[name] for each in rounds), strict=True)))}")
    for what, limit, ratio_of in LIMITS:
        ratios = sorted(map(ratio_of, rounds))
        verdict = "within" if median(ratios) <= limit else "OVER"
        print(f"{what}: {median(ratios):.2f} ({ratios[0]:.2f} to {ratios[-1]:.2f}), {verdict} the limit of {limit}")
    print(f"The peak memory of check_books: {max(peaks)} MB")


if __name__ == "__main__":
    main()
