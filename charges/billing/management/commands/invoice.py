import json
import sys
from argparse import ArgumentParser
from contextlib import redirect_stdout
from datetime import date
from typing import Any

from django.utils import timezone

from charges.billing.operations import invoice_month
from charges.billing.tasks import send_document
from portal.accounts.models import Wholesaler
from portal.core.commands import SluiceCommand, month_argument
from portal.core.errors import RefusalError
from portal.core.money import to_pounds
from portal.jobs.mail import deliver_email
from portal.jobs.operations import run_pending


class Command(SluiceCommand):
    help = "Prices what is waiting, issues what is unbilled, and prints a JSON line for each document issued."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--wholesaler", required=True, metavar="CODE")
        parser.add_argument("--month", required=True, type=month_argument, metavar="YYYY-MM")

    def handle(self, *, wholesaler: str, month: date, **options: Any) -> None:
        if not (party := Wholesaler.objects.filter(code=wholesaler.lower()).first()):
            raise RefusalError(f"There is no wholesaler with the code “{wholesaler}”.")
        outcome = invoice_month(wholesaler=party, month=month, actor=None, now=timezone.now())
        for document in outcome.issued:
            money = {name: str(to_pounds(getattr(document, f"{name}_pence"))) for name in ("net", "vat", "gross")}
            named = {"number": document.number, "retailer": document.retailer.code, "kind": document.kind}
            self.stdout.write(json.dumps(named | money))
        # With no mail server, emails are printed. Standard output is for the documents alone.
        with redirect_stdout(sys.stderr):
            run_pending(send_document, deliver_email)
        if outcome.failures:
            raise RefusalError("\n".join([str(outcome), *map(str, outcome.failures)]))
        self.stderr.write(str(outcome), style_func=str)
