from argparse import ArgumentParser
from datetime import date
from pathlib import Path

from django.db import transaction
from django.utils import timezone

from charges.engine import MAX_BYTES
from charges.tariffs.operations import load_tariff, shipped_files
from portal.core.commands import SluiceCommand
from portal.core.errors import RefusalError


class Command(SluiceCommand):
    help = "Checks, loads and publishes tariff files: by default, those shipped. If one is faulty, none is loaded."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="*", type=Path, metavar="FILE")
        parser.add_argument(
            "--effective-from",
            type=date.fromisoformat,
            metavar="YYYY-MM-DD",
            help="When a file that corrects a published year takes effect. By default, from the year's first day.",
        )

    def handle(self, *, files: list[Path], effective_from: date | None, verbosity: int, **_: object) -> None:
        now, said, faults = timezone.now(), [], []
        with transaction.atomic():
            for path in files or shipped_files():
                try:
                    # An upgrade's files never replace what an operator has published, unless they are named.
                    year, is_new = load_tariff(
                        content=_read(path), name=path.name, correct=bool(files), effective_from=effective_from, now=now
                    )
                    said.append(f"{year.key}: {'published' if is_new else 'already published'}, version {year.version}")
                except RefusalError as refusal:
                    faults += [f"{path.name}: {fault}" for fault in refusal.message.splitlines()]
            if faults:
                raise RefusalError("\n".join(["Nothing was loaded.", *faults]))
        if verbosity:
            self.stdout.write("\n".join(said))


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise RefusalError(f"The file cannot be read: {error.strerror}.") from error
