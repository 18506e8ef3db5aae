import json
from argparse import ArgumentParser
from pathlib import Path

from django.core.management.base import CommandError
from django.utils import timezone

from portal.core.commands import SluiceCommand
from portal.core.wording import count_of
from portal.files.importing import check_file, import_file
from portal.files.limits import read_within_limit
from portal.files.registry import IMPORTERS
from portal.files.rows import Sheet


class Command(SluiceCommand):
    help = "Imports a CSV file or a workbook: every row or, if any has an error, none."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("kind", choices=sorted(IMPORTERS))
        parser.add_argument("file", type=Path)
        parser.add_argument("--check", action="store_true", help="Save nothing, and print each row as understood.")

    def handle(self, *args: object, kind: str, file: Path, check: bool, **options: object) -> None:
        importer = IMPORTERS[kind](actor=None, now=timezone.now())
        content = _read(Path(file))
        if check:
            sheet = check_file(importer=importer, content=content)
            for row in sheet.rows:
                self.stdout.write(json.dumps(row.as_understood()))
        else:
            name = Path(file).name.encode(errors="replace").decode()
            sheet = import_file(importer=importer, content=content, name=name)
        self._report_problems(sheet)
        if not check:
            saved = sheet.saved_count
            self.stdout.write(f"{importer.title}: {saved:,} saved, {len(sheet.rows) - saved:,} unchanged.")

    def _report_problems(self, sheet: Sheet) -> None:
        for warning in sheet.all_warnings():
            self.stderr.write(f"Warning: {warning}", self.style.WARNING)
        errors = list(sheet.all_errors())
        for error in errors:
            self.stderr.write(str(error))
        if errors:
            saved = f"The other {sheet.saved_count:,} new rows were" if sheet.saved_count else "Nothing was"
            raise CommandError(f"The file has {count_of(len(errors), 'error')}. {saved} saved.")


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return read_within_limit(file)
    except OSError as error:
        raise CommandError(f"{path} cannot be read: {error.strerror}.") from error
