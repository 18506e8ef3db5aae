from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import timedelta
from itertools import product

from django.db import connection
from django.db.models import Count, Exists, Max, OuterRef, Sum

from charges.billing.checking import EVERYTHING, Scope
from charges.billing.models import Charge, ChargeBatch, Invoice, VatTreatment
from portal.core.batching import batched

GUARDED = ("allocation", "charge", "chargebatch", "explanation", "invoice", "invoiceline", "payment", "vattotal")
APPEND_ONLY = ("accountcodechange", "accrual", "closedmonth", "closedreport", "concession", "writeoff")
DATED = ("accountcodechange", "accrual", "invoice", "payment", "writeoff")
TRIGGERS = {
    "postgresql": "SELECT tgname FROM pg_trigger WHERE tgenabled <> 'D'",
    "sqlite": "SELECT name FROM sqlite_master WHERE type = 'trigger'",
}
BATCHES_PER_CHUNK = 5000


def guards_are_in_place(scope: Scope = EVERYTHING) -> Iterator[str]:
    with connection.cursor() as cursor:
        cursor.execute(TRIGGERS[connection.vendor])
        present = {name for (name,) in cursor.fetchall()}
    events = ("update", "delete", "truncate") if connection.vendor == "postgresql" else ("update", "delete")
    guards = [
        *product(GUARDED, events),
        *product(APPEND_ONLY, ("update", "delete")),
        *product(DATED, ["closed_insert"]),
        ("payment", "closed_update"),
    ]
    for name in (f"billing_{table}_no_{event}" for table, event in guards):
        if name not in present:
            yield f"The trigger {name} is missing or switched off."


def batches_add_up(scope: Scope = EVERYTHING) -> Iterator[str]:
    columns = [f"{treatment}_pence" for treatment in VatTreatment.values]
    in_scope = ChargeBatch.objects.filter(scope.where()).order_by("pk").values("pk", "line_count", *columns)
    for batches in batched(in_scope.iterator(), BATCHES_PER_CHUNK):
        charges = Charge.objects.filter(batch__in=[each["pk"] for each in batches])
        found: dict[int, Counter[str]] = defaultdict(Counter)
        for batch, vat, pence, count in charges.values_list("batch", "explanation__vat").annotate(
            Sum("amount_pence"), lines=Count("*")
        ):
            found[batch].update({f"{vat}_pence": pence, "line_count": count})
        for stored in batches:
            if any(found[stored["pk"]][column] != stored[column] for column in ("line_count", *columns)):
                yield f"The charges of {_named(ChargeBatch.objects.get(pk=stored['pk']))} do not add up to its totals."


def no_charge_is_loose(scope: Scope = EVERYTHING) -> Iterator[str]:
    """A loose charge has no wholesaler or month, and finding one reads the whole ledger. Only a full check looks."""
    loose = Charge.objects.filter(~Exists(ChargeBatch.objects.filter(pk=OuterRef("batch_id"))))
    if scope == EVERYTHING and (count := loose.count()):
        yield f"Charges that belong to no batch, and so would never be billed: {count:,}."


def nothing_was_passed_over(scope: Scope = EVERYTHING) -> Iterator[str]:
    """A batch is forgotten if an invoice that should have taken it took a later one, more than a day afterwards."""
    drafts = ChargeBatch.objects.unbilled().filter(scope.where()).values_list("wholesaler", "retailer", "kind", "month")
    for wholesaler, retailer, kind, month in list(drafts.distinct()):
        account = {"wholesaler": wholesaler, "retailer": retailer, "kind": kind}
        if invoice := Invoice.objects.from_ledger().filter(**account, month__gte=month).first():
            newest = invoice.batches.aggregate(newest=Max("id", default=0))["newest"]
            older = ChargeBatch.objects.unbilled().filter(**account, month=month, pk__lt=newest)
            for batch in older.filter(posted_at__lt=invoice.issued_at - timedelta(days=1)).iterator():
                yield f"{invoice} left out {_named(batch)}."


def _named(batch: ChargeBatch) -> str:
    return f"batch {batch.pk} ({batch.reference or batch.description})"
