from argparse import ArgumentParser
from datetime import date
from typing import Any

from django.utils import timezone

from charges.supply.models import Hold
from charges.supply.operations import charge_month
from portal.accounts.models import Wholesaler
from portal.core.commands import SluiceCommand, month_argument
from portal.core.errors import RefusalError

MOST_HOLDS_SHOWN = 100


class Command(SluiceCommand):
    help = "Works out the month's primary charges. Run again, it bills only the differences."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--wholesaler", required=True, metavar="CODE")
        parser.add_argument("--month", required=True, type=month_argument, metavar="YYYY-MM")

    def handle(self, *, wholesaler: str, month: date, **options: Any) -> None:
        if not (party := Wholesaler.objects.filter(code=wholesaler.lower()).first()):
            raise RefusalError(f"There is no wholesaler with the code “{wholesaler}”.")
        run = charge_month(wholesaler=party, month=month, actor=None, now=timezone.now())
        self.stdout.write(f"{month:%B %Y}: {run.progress()}")
        holds = Hold.objects.for_wholesaler(party.pk).filter(tranche__month=month).select_related("supply_point")
        for hold in holds.order_by("pk")[:MOST_HOLDS_SHOWN]:
            self.stderr.write(f"Not charged: {hold}", style_func=str)
