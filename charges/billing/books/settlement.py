from collections.abc import Iterator

from django.db.models import BigIntegerField, F, Value
from django.db.models.functions import Coalesce

from charges.billing.models import Allocation, Invoice, Payment
from charges.billing.queries.balances import with_balances, with_unallocated


def nothing_is_over_allocated() -> Iterator[str]:
    for document in with_balances(Invoice.objects.all()).exclude(outstanding_pence=0).iterator():
        if not min(document.gross_pence, 0) <= document.outstanding_pence <= max(document.gross_pence, 0):
            yield f"What has been set against {document} does not fit its total."
    for payment in with_unallocated(Payment.objects.all()).exclude(unallocated_pence=0).iterator():
        if not 0 < payment.unallocated_pence <= payment.amount_pence:
            yield f"What payment {payment.pk} has settled does not fit its amount."


def allocations_stay_on_one_account() -> Iterator[str]:
    for party in ("wholesaler", "retailer"):
        allocations = Allocation.objects.alias(
            source=Coalesce(
                f"payment__{party}__id", f"credit_note__{party}__id", Value(0), output_field=BigIntegerField()
            ),
            target=Coalesce(f"invoice__{party}__id", f"refund__{party}__id", Value(0), output_field=BigIntegerField()),
        )
        for allocation in allocations.exclude(source=F("target")):
            yield f"{allocation} moves money from one {party} to another."
