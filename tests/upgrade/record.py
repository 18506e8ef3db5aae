"""Has a release write a small database on each engine, and keeps its backup and what it said about it.

    DATABASE_URL=postgres://… python -m tests.upgrade.record CHECKOUT NAME [--corrections]

CHECKOUT is the release, after `make install`. DATABASE_URL names any database on a server where one may be created.
"""

import argparse
import os
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psycopg

from tests.commands import fresh_environment, postgres_url

HERE = Path(__file__).resolve().parent
RELEASES = HERE / "releases"

# By path, since the release has a `tests` package of its own, whose helpers the story uses.
PROGRAM = """
from runpy import run_path
known = run_path({story!r})["write_database"](backup={backup!r})
run_path({snapshot!r})["save"](known, path={said!r})
"""
CORRECTIONS_PROGRAM = """
from runpy import run_path
run_path({corrections!r})["write_database"](backup={backup!r})
run_path({snapshot!r})["save_balances"](path={said!r})
"""


def record(checkout, program, stem, **settings):
    paths = {
        "story": HERE / "story.py",
        "corrections": HERE / "corrections_story.py",
        "snapshot": HERE / "snapshot.py",
        "backup": stem.with_suffix(".zip"),
        "said": stem.with_suffix(".json.gz"),
    }
    program = program.format_map({name: str(path) for name, path in paths.items()})
    with tempfile.TemporaryDirectory() as data_dir:
        environment = fresh_environment(data_dir, EMAIL_URL="dummymail://", **settings)
        for command in (["migrate"], ["shell", "-c", program]):
            manage = [checkout / ".venv/bin/python", "manage.py", *command, "-v0"]
            subprocess.run(manage, cwd=checkout, env=environment, check=True)


@contextmanager
def empty_postgres_database(name):
    """Yields its URL, and drops it afterwards."""
    with psycopg.connect(os.environ["DATABASE_URL"], autocommit=True) as server:
        server.execute(f'DROP DATABASE IF EXISTS "{name}"')
        server.execute(f'CREATE DATABASE "{name}"')
        try:
            yield postgres_url(name)
        finally:
            server.execute(f'DROP DATABASE "{name}"')


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("checkout", type=Path)
    parser.add_argument("name")
    parser.add_argument("--corrections", action="store_true", help="Records the story of credits and corrections.")
    arguments = parser.parse_args()
    checkout, folder, program = arguments.checkout.resolve(), RELEASES / arguments.name, PROGRAM
    if arguments.corrections:
        folder, program = folder / "corrections", CORRECTIONS_PROGRAM
    if folder.exists():
        parser.error(f"{arguments.name} is already recorded, and what a release wrote is never changed.")
    if not os.environ.get("DATABASE_URL", "").startswith("postgres"):
        parser.error("Set DATABASE_URL to a PostgreSQL database.")
    with tempfile.TemporaryDirectory(dir=HERE) as scratch, empty_postgres_database("sluice_release") as url:
        draft = Path(scratch, arguments.name)
        draft.mkdir()
        record(checkout, program, draft / "sqlite")
        record(checkout, program, draft / "postgresql", DATABASE_URL=url)
        folder.parent.mkdir(parents=True, exist_ok=True)
        draft.rename(folder)


if __name__ == "__main__":
    main()
