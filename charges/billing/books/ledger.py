from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import timedelta
from itertools import product

from django.db import connection
from django.db.models import Count, Exists, Max, OuterRef, Sum

from charges.billing.models import Charge, ChargeBatch, Invoice, VatTreatment

GUARDED = ("allocation", "charge", "chargebatch", "explanation", "invoice", "invoiceline", "payment", "vattotal")
PERIOD_RECORDS = ("accountcodechange", "accrual", "closedmonth", "closedreport", "writeoff")
DATED = ("accountcodechange", "accrual", "invoice", "payment", "writeoff")
TRIGGERS = {
    "postgresql": "SELECT tgname FROM pg_trigger WHERE tgenabled <> 'D'",
    "sqlite": "SELECT name FROM sqlite_master WHERE type = 'trigger'",
}
BATCHES_PER_CHUNK = 5000


def guards_are_in_place() -> Iterator[str]:
    with connection.cursor() as cursor:
        cursor.execute(TRIGGERS[connection.vendor])
        present = {name for (name,) in cursor.fetchall()}
    events = ("update", "delete", "truncate") if connection.vendor == "postgresql" else ("update", "delete")
    guards = [
        *product(GUARDED, events),
        *product(PERIOD_RECORDS, ("update", "delete")),
        *product(DATED, ["closed_insert"]),
        ("payment", "closed_update"),
    ]
    for name in (f"billing_{table}_no_{event}" for table, event in guards):
        if name not in present:
            yield f"The trigger {name} is missing or switched off."


def batches_add_up() -> Iterator[str]:
    columns = [f"{treatment}_pence" for treatment in VatTreatment.values]
    last = 0
    while batches := list(
        ChargeBatch.objects.filter(pk__gt=last).order_by("pk").values("pk", "line_count", *columns)[:BATCHES_PER_CHUNK]
    ):
        charges = Charge.objects.filter(batch__gt=last, batch__lte=(last := batches[-1]["pk"]))
        found: dict[int, Counter[str]] = defaultdict(Counter)
        for batch, vat, pence, count in charges.values_list("batch", "explanation__vat").annotate(
            Sum("amount_pence"), lines=Count("*")
        ):
            found[batch].update({f"{vat}_pence": pence, "line_count": count})
        for stored in batches:
            if any(found[stored["pk"]][column] != stored[column] for column in ("line_count", *columns)):
                yield f"The charges of {_named(ChargeBatch.objects.get(pk=stored['pk']))} do not add up to its totals."


def no_charge_is_loose() -> Iterator[str]:
    if count := Charge.objects.filter(~Exists(ChargeBatch.objects.filter(pk=OuterRef("batch_id")))).count():
        yield f"Charges that belong to no batch, and so would never be billed: {count:,}."


def nothing_was_passed_over() -> Iterator[str]:
    """A batch is forgotten if an invoice that should have taken it took a later one, more than a day afterwards."""
    drafts = ChargeBatch.objects.unbilled().values_list("wholesaler", "retailer", "kind", "month").distinct()
    for wholesaler, retailer, kind, month in list(drafts):
        account = {"wholesaler": wholesaler, "retailer": retailer, "kind": kind}
        if invoice := Invoice.objects.from_ledger().filter(**account, month__gte=month).first():
            newest = invoice.batches.aggregate(newest=Max("id", default=0))["newest"]
            older = ChargeBatch.objects.unbilled().filter(**account, month=month, pk__lt=newest)
            for batch in older.filter(posted_at__lt=invoice.issued_at - timedelta(days=1)).iterator():
                yield f"{invoice} left out {_named(batch)}."


def _named(batch: ChargeBatch) -> str:
    return f"batch {batch.pk} ({batch.reference or batch.description})"
