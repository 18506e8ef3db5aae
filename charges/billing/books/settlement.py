from collections.abc import Iterator
from datetime import date

from django.db.models import BigIntegerField, F, Sum, Value
from django.db.models.functions import Coalesce

from charges.billing.checking import EVERYTHING, Scope
from charges.billing.models import Allocation, Invoice, Payment
from charges.billing.queries.balances import owed_from, with_balances, with_unallocated
from portal.core.money import format_pence
from portal.core.wording import long_date


def nothing_is_over_allocated(scope: Scope = EVERYTHING) -> Iterator[str]:
    for document in with_balances(Invoice.objects.filter(scope.where())).exclude(outstanding_pence=0).iterator():
        if not min(document.gross_pence, 0) <= document.outstanding_pence <= max(document.gross_pence, 0):
            yield f"What has been set against {document} does not fit its total."
    payments = Payment.objects.filter(scope.where(day="received_on"))
    for payment in with_unallocated(payments).exclude(unallocated_pence=0).iterator():
        is_refund = payment.amount_pence < 0 and not (payment.reverses_id or payment.part_of_id)
        least = payment.amount_pence if is_refund and owed_from(payment, date.max) else 0
        if not least <= payment.unallocated_pence <= max(payment.amount_pence, 0):
            yield f"What payment {payment.pk} has settled does not fit its amount."


def transfers_add_up_to_nothing(scope: Scope = EVERYTHING) -> Iterator[str]:
    transfers = Payment.objects.filter(scope.where(day="accounted_on")).exclude(part_of=None)
    totals = transfers.values_list("part_of", "accounted_on").annotate(pence=Sum("amount_pence"))
    for receipt, day, pence in totals.exclude(pence=0):
        yield f"The transfers of payment {receipt} on {long_date(day)} add up to {format_pence(pence)}, not to nothing."


def allocations_stay_on_one_account(scope: Scope = EVERYTHING) -> Iterator[str]:
    in_scope = Allocation.objects.filter(
        scope.where(day="effective_on", wholesaler="invoice__wholesaler")
        | scope.where(day="effective_on", wholesaler="refund__wholesaler")
    )
    for party in ("wholesaler", "retailer"):
        allocations = in_scope.alias(
            source=Coalesce(
                f"payment__{party}__id", f"credit_note__{party}__id", Value(0), output_field=BigIntegerField()
            ),
            target=Coalesce(f"invoice__{party}__id", f"refund__{party}__id", Value(0), output_field=BigIntegerField()),
        )
        for allocation in allocations.exclude(source=F("target")):
            yield f"{allocation} moves money from one {party} to another."
