"""What stands charged for a retailer's month of primary charges, line by line."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

from django.db.models import Q, Sum

from charges.billing.models import Charge, ChargeBatch, InvoiceLine, Kind
from charges.billing.subjects.groups import OFFSET


@dataclass(frozen=True)
class Standing:
    """Net pence by explanation: the price, what credit notes gave back, and how much of that corrections have met."""

    by_runs: Counter[int]
    credited: Counter[int]
    offset: Counter[int]

    def left_on(self, explanation_id: int) -> int:
        return self.by_runs[explanation_id] - self.credited[explanation_id] + self.offset[explanation_id]

    @property
    def left(self) -> int:
        return self.by_runs.total() - self.credited.total() + self.offset.total()

    def given_back_twice(self) -> dict[int, int]:
        """The part of each line's credits that its corrections would otherwise have refunded again."""
        return {explanation_id: self.offset[explanation_id] for explanation_id in {*self.credited, *self.offset}}


def standing(wholesaler_id: int, retailer_id: int, month: date, *, among: Collection[int] | None = None) -> Standing:
    """`among` limits the unbilled batches that count."""
    account = {"wholesaler": wholesaler_id, "retailer": retailer_id, "kind": Kind.PRIMARY}
    batches = ChargeBatch.objects.filter(month=month, **account)
    if among is not None:
        batches = batches.filter(Q(invoice__isnull=False) | Q(pk__in=among))
    stands = Standing(Counter(), Counter(), Counter())
    rows = Charge.objects.filter(batch__in=batches).values_list("explanation", "explanation__concedes", "batch__source")
    for explanation, concedes, source, pence in rows.annotate(Sum("amount_pence")):
        (stands.offset if concedes or source == OFFSET else stands.by_runs)[concedes or explanation] += pence
    lines = InvoiceLine.objects.filter(month=month, **{f"invoice__{name}": value for name, value in account.items()})
    credits = lines.exclude(credits=None).order_by().values_list("explanation")
    stands.credited.subtract(dict(credits.annotate(Sum("net_pence"))))
    return stands
