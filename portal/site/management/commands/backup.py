from argparse import ArgumentParser
from pathlib import Path

from django.utils import timezone

from portal.core.commands import SluiceCommand
from portal.site.backup import back_up


class Command(SluiceCommand):
    help = "Writes the database and every stored file to one ZIP file. Safe while Sluice is running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: object, file: Path, **options: object) -> None:
        files = back_up(path=file, now=timezone.now())
        self.stdout.write(f"Saved the database and the stored files ({files:,}) to {file}.")
