from argparse import ArgumentParser
from collections.abc import Sequence
from datetime import date

from charges.billing.books import audit_books
from charges.billing.checking import Scope
from charges.billing.models import Invoice
from portal.accounts.commands import month_argument, wholesaler_coded
from portal.core.commands import SluiceCommand
from portal.core.errors import RefusalError
from portal.core.wording import count_of


class Command(SluiceCommand):
    help = "Prices everything again from its source, and holds that against the ledger, the credits and the documents."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--wholesaler", metavar="CODE", help="Check only this wholesaler.")
        parser.add_argument(
            "--month", action="extend", nargs="+", type=month_argument, metavar="YYYY-MM", help="Only these months."
        )

    def handle(self, *, wholesaler: str | None = None, month: Sequence[date] | None = None, **options: object) -> None:
        scope = Scope(None if wholesaler is None else wholesaler_coded(wholesaler).pk, month or ())
        report = audit_books(scope)
        for note in report.notes:
            self.stdout.write(f"Note: {note}")
        for fault in report.faults:
            self.stdout.write(fault)
        if report.faults:
            raise RefusalError(f"The books have {count_of(report.fault_count, 'fault')}.")
        checked = Invoice.objects.filter(scope.where()).count()
        self.stdout.write(f"The books are in order. Documents checked: {checked:,}.")
