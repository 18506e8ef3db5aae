"""Kills, freezes and restarts private services while work is under way, then checks that nothing is lost or doubled."""

import argparse
import shutil
import sys

from tests.harness import private_stack

SETTINGS = {"SLUICE_SWEEP_SECONDS": "1", "SLUICE_RUN_CHUNK_SIZE": "200"}


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.drills", description=__doc__)
    parser.add_argument("--faults", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1, help="Chooses the faults' order and timing.")
    parser.add_argument("--logs", metavar="DIRECTORY", help="Keep each service's log here.")
    options = parser.parse_args()
    with private_stack(**SETTINGS) as stack:
        from tests.drills.drill import run_drill

        try:
            failures = run_drill(stack, faults=options.faults, seed=options.seed)
        finally:
            if options.logs:
                data = shutil.ignore_patterns("postgres", "data")
                shutil.copytree(stack.directory, options.logs, ignore=data, dirs_exist_ok=True)
    sys.exit(f"The drill failed: {'; '.join(failures)}." if failures else 0)


if __name__ == "__main__":
    main()
