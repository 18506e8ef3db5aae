from argparse import ArgumentParser, ArgumentTypeError
from datetime import date

from portal.accounts.models import Wholesaler
from portal.core.commands import SluiceCommand
from portal.core.errors import RefusalError
from portal.core.months import parse_month


class MonthCommand(SluiceCommand):
    """A command that works on one wholesaler's month."""

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--wholesaler", required=True, metavar="CODE")
        parser.add_argument("--month", required=True, type=month_argument, metavar="YYYY-MM")

    def handle(self, *, wholesaler: str, month: date, **options: object) -> None:
        self.handle_month(wholesaler_coded(wholesaler), month)

    def handle_month(self, wholesaler: Wholesaler, month: date) -> None:
        raise NotImplementedError


def wholesaler_coded(code: str) -> Wholesaler:
    if not (wholesaler := Wholesaler.objects.filter(code=code.lower()).first()):
        raise RefusalError(f"There is no wholesaler with the code “{code}”.")
    return wholesaler


def month_argument(text: str) -> date:
    try:
        return parse_month(text)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from error
