from argparse import ArgumentParser
from pathlib import Path

from portal.core.commands import SluiceCommand
from portal.site.backup import restore


class Command(SluiceCommand):
    help = "Restores a backup into an empty database of the same kind."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: object, file: Path, **options: object) -> None:
        files = restore(path=file)
        self.stdout.write(f"Restored the database and the stored files ({files:,}). Now run migrate and check_books.")
