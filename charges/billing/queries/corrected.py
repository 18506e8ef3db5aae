"""The earlier invoices that billed what a correction changes."""

from django.db.models import Exists, OuterRef, Q
from django.db.models.functions import Coalesce

from charges.billing.models import Charge, ChargeBatch
from charges.billing.models.ledger import ChargeBatchQuerySet, ChargeQuerySet
from charges.billing.subjects.history import LATER


def invoices_corrected_by(batches: ChargeBatchQuerySet, carrier_id: int = LATER) -> dict[int, ChargeQuerySet]:
    """By the id of each invoice before the one that carries these batches, their rows that correct it.

    A row corrects the invoice that first billed its subject, and each that has since billed a change to the same line.
    """
    correcting = batches.exclude(corrects=None, reverses=None)
    rows = Charge.objects.filter(batch__in=correcting)
    firsts = correcting.annotate(first=Coalesce("reverses__invoice", "corrects__invoice")).filter(first__lt=carrier_id)
    first_ids = set(firsts.values_list("first", flat=True).distinct())
    tests = {pk: Q(batch__in=firsts.filter(first=pk).values("pk")) for pk in first_ids}
    since = ChargeBatch.objects.filter(corrects__in=correcting.values("corrects"), invoice__lt=carrier_id)
    for pk in set(since.values_list("invoice", flat=True).distinct()):
        same_line = Charge.objects.filter(
            batch__invoice=pk,
            batch__corrects=OuterRef("batch__corrects"),
            explanation=OuterRef("explanation"),
            spid=OuterRef("spid"),
            starts_on__lte=OuterRef("ends_on"),
            ends_on__gte=OuterRef("starts_on"),
        )
        if rows.filter(Exists(same_line)).exists():
            tests[pk] = tests.get(pk, Q()) | Q(Exists(same_line))
    return {pk: rows.filter(test) for pk, test in tests.items()}
