import json
from datetime import date

from django.utils import timezone

from charges.billing.operations import invoice_month
from charges.billing.tasks import send_document
from portal.accounts.commands import MonthCommand
from portal.accounts.models import Wholesaler
from portal.core.errors import RefusalError
from portal.core.money import to_pounds
from portal.jobs.mail import deliver_email
from portal.jobs.operations import run_pending


class Command(MonthCommand):
    help = "Prices what is waiting, issues each draft that is not held, and prints a JSON line for each document."

    def handle_month(self, wholesaler: Wholesaler, month: date) -> None:
        outcome = invoice_month(wholesaler=wholesaler, month=month, actor=None, now=timezone.now())
        for document in outcome.issued:
            money = {name: str(to_pounds(getattr(document, f"{name}_pence"))) for name in ("net", "vat", "gross")}
            named = {"number": document.number, "retailer": document.retailer.code, "kind": document.kind}
            self.stdout.write(json.dumps(named | money))
        for hold in outcome.holds:
            self.stderr.write(str(hold), style_func=str)
        run_pending(send_document, deliver_email)
        if failures := [*outcome.pricing_failures, *map(str, outcome.failures)]:
            raise RefusalError("\n".join([str(outcome), *failures]))
        self.stderr.write(str(outcome), style_func=str)
