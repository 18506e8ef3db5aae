from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path

from django.db import transaction
from django.utils import timezone

from charges.engine import MAX_BYTES, Fault, Slip
from charges.tariffs.documents.differences import CHANGED
from charges.tariffs.documents.editing import read_tariff
from charges.tariffs.documents.standing_out import Change
from charges.tariffs.models import TariffYear
from charges.tariffs.operations import load_tariff, shipped_files
from charges.tariffs.queries.periods import periods_of
from charges.tariffs.queries.shipped import mend_for
from charges.tariffs.queries.unpriced import Unpriced
from portal.core.commands import SluiceCommand
from portal.core.errors import RefusalError
from portal.core.wording import long_date

MEND_ON_OFFER = "  Its file has since been mended. A tariff admin can take that as a correction, under Tariff years."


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
        parser.add_argument(
            "--bring-forward",
            action="store_true",
            help="Lets a file backdate changes that are already published for a later day.",
        )

    def handle(
        self, *, files: list[Path], effective_from: date | None, bring_forward: bool, verbosity: int, **_: object
    ) -> None:
        now, said, faults = timezone.now(), [], []
        with transaction.atomic():
            for position, path in enumerate(files or shipped_files()):
                warnings: list[Fault] = []
                try:
                    year, is_new = load_tariff(
                        content=_read(path),
                        name=path.name,
                        # An upgrade's files never replace what an operator has published, unless they are named.
                        correct=bool(files) and not _is_superseded(path, files[position + 1 :]),
                        effective_from=effective_from,
                        bring_forward=bring_forward,
                        warn=warnings.extend,
                        now=now,
                    )
                except RefusalError as refusal:
                    faults += [f"{path.name}: {fault}" for fault in refusal.message.splitlines()]
                    continue
                said.append(f"{year.key}: {'published' if is_new else 'already published'}, version {year.version}")
                if is_new and year.is_correction:
                    said += _periods_in_words(year)
                elif not files and not is_new and mend_for(year):
                    said.append(MEND_ON_OFFER)
                # A correction's changes are listed above, and what is doubtful in a shipped file is in its notes.
                kinds = (Unpriced, Slip, *(() if year.is_correction else (Change,))) if files else (Unpriced,)
                said += [f"  Warning: {fault}" for fault in warnings if isinstance(fault, kinds)]
            if faults:
                raise RefusalError("\n".join(["Nothing was loaded.", *faults]))
        if verbosity:
            self.stdout.write("\n".join(said))


def _periods_in_words(correction: TariffYear) -> Iterator[str]:
    for period in periods_of(correction):
        yield f"  {long_date(period.first)} to {long_date(period.last)}, version {period.year.version}:"
        for kind, place, before, after, *_ in (changes := period.changes()):
            is_brief = kind == CHANGED and "\n" not in before + after
            yield f"    {place}: {f'from {before} to {after}' if is_brief else kind.lower()}"
        if not changes:
            yield "    No change. What was published for these days still holds."


def _is_superseded(path: Path, later: Sequence[Path]) -> bool:
    """Two files for one year would otherwise undo each other every time that the command is run."""
    return bool(later) and _key_of(path) in map(_key_of, later)


def _key_of(path: Path) -> object:
    try:
        return read_tariff(_read(path)).key
    except RefusalError:
        return path  # Loading it says what is wrong.


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise RefusalError(f"The file cannot be read: {error.strerror}.") from error
