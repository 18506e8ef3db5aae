import gc
import sys
from argparse import ArgumentParser
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from django.utils import timezone

from charges.tariffs.management.json_lines import answers
from charges.tariffs.models import TariffYear
from charges.tariffs.queries.prices import PriceList
from portal.core.commands import SluiceCommand
from portal.core.errors import RefusalError


class Command(SluiceCommand):
    help = "Prices JSON Lines against the published tariff years, and writes one result a line, in order."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", nargs="?", metavar="FILE", help="Standard input, if it is left out.")

    def handle(self, *, file: str | None, **_: object) -> None:
        prices = PriceList(TariffYear.objects.all(), today=timezone.localdate())
        # Everything loaded so far lasts as long as the process, so the collector need not keep looking at it.
        gc.freeze()
        gc.enable()
        with _opened(file) as source:
            for text in answers(source, prices):
                self.stdout.write(text, ending="")
                self.stdout.flush()


def _opened(file: str | None) -> Any:
    try:
        return nullcontext(sys.stdin.buffer) if file in (None, "-") else Path(file).open("rb")
    except OSError as error:
        raise RefusalError(f"{file} cannot be read: {error.strerror}.") from error
