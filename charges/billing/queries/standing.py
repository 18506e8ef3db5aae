"""What stands charged for a month of primary charges, which both runs and credit notes can reduce."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import date

from django.db.models import QuerySet, Sum

from charges.billing.models import Charge, ChargeBatch, InvoiceLine, Kind

OFFSET = "credit-offset"


@dataclass(frozen=True)
class Standing:
    """Net pence by explanation, which is to say by invoice line. `credited` is positive for money given back."""

    by_runs: Counter[int]
    credited: Counter[int]
    offset: Counter[int]

    def left_on(self, explanation_id: int) -> int:
        return self.by_runs[explanation_id] - self.credited[explanation_id]

    @property
    def left(self) -> int:
        return self.by_runs.total() - self.credited.total()

    def given_back_twice(self) -> dict[int, int]:
        """The part of each credit that takes its line, or else the month, below nothing."""
        credits = {explanation_id: pence for explanation_id, pence in sorted(self.credited.items()) if pence > 0}
        twice = {
            explanation_id: min(pence, max(-self.left_on(explanation_id), 0))
            for explanation_id, pence in credits.items()
        }
        for explanation_id, pence in credits.items():
            twice[explanation_id] += min(pence - twice[explanation_id], max(-self.left - sum(twice.values()), 0))
        return twice


def standing(wholesaler_id: int, retailer_id: int, month: date, *, among: Collection[int] | None = None) -> Standing:
    """Invoiced charges are read from their lines, so that the month's millions are not added up again."""
    account = {"wholesaler": wholesaler_id, "retailer": retailer_id, "kind": Kind.PRIMARY}
    lines = InvoiceLine.objects.filter(month=month, **{f"invoice__{name}": value for name, value in account.items()})
    unbilled = ChargeBatch.objects.unbilled().filter(month=month, **account).values_list("pk", "source")
    waiting = {pk: source for pk, source in unbilled if among is None or pk in among}
    offsets = ChargeBatch.objects.about(OFFSET, f"{month:%Y-%m}").filter(**account)

    by_runs, credited = _net_of(lines.filter(credits=None)), Counter[int]()
    credited.subtract(_net_of(lines.exclude(credits=None)))
    offset = _amounts_of(offsets.exclude(invoice=None).values_list("pk", flat=True))
    by_runs.subtract(offset)
    by_runs.update(_amounts_of(pk for pk, source in waiting.items() if source != OFFSET))
    offset.update(_amounts_of(pk for pk, source in waiting.items() if source == OFFSET))
    return Standing(by_runs, credited, offset)


def _net_of(lines: QuerySet[InvoiceLine]) -> Counter[int]:
    return Counter(dict(lines.order_by().values_list("explanation").annotate(Sum("net_pence"))))


def _amounts_of(batch_ids: Iterable[int]) -> Counter[int]:
    charges = Charge.objects.filter(batch__in=list(batch_ids))
    return Counter(dict(charges.values_list("explanation").annotate(Sum("amount_pence"))))
