from datetime import date

from django.utils import timezone

from charges.supply.models import Hold
from charges.supply.operations import charge_month
from portal.accounts.commands import MonthCommand
from portal.accounts.models import Wholesaler
from portal.core.errors import RefusalError

MAX_HOLDS_SHOWN = 100


class Command(MonthCommand):
    help = "Works out the month's primary charges. Run again, it bills only the differences."

    def handle_month(self, wholesaler: Wholesaler, month: date) -> None:
        run = charge_month(wholesaler=wholesaler, month=month, actor=None, now=timezone.now())
        self.stdout.write(f"{month:%B %Y}: {run.progress()}")
        holds = Hold.objects.for_wholesaler(wholesaler.pk).filter(tranche__month=month).select_related("supply_point")
        for hold in holds.filter(is_error=False).order_by("pk")[:MAX_HOLDS_SHOWN]:
            self.stderr.write(f"Not charged: {hold}", style_func=str)
        if errors := holds.filter(is_error=True).order_by("pk")[:MAX_HOLDS_SHOWN]:
            raise RefusalError("\n".join(f"Not charged: {hold}" for hold in errors))
