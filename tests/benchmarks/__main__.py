"""Runs the benchmarks one after another, each in a process and on services of its own."""

import argparse
import subprocess
import sys

USUAL = [
    *("month --invoice", "month --size 1000000 --books", "month_limits"),
    *("reads", "pricing_queue", "price", "pages", "invoices"),
]
WHOLE_MARKET = "month --size 2600000 --invoice"

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--market", action="store_true", help="Also charge and invoice 2,600,000 supply points.")

for benchmark in [*USUAL, WHOLE_MARKET] if parser.parse_args().market else USUAL:
    print(f"\n== {benchmark}", flush=True)
    subprocess.run([sys.executable, "-m", *f"tests.benchmarks.{benchmark}".split()], check=True)
