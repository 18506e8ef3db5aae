"""Whether a request's charge still follows from its record, and if not, why."""

from collections.abc import Sequence

from charges.billing.models import ChargeBatch, CreditRequest
from charges.engine import Line
from charges.tariffs.queries import compiled
from portal.core.money import to_pence
from workorders.models import WorkOrder
from workorders.pricing import CannotPriceError, Record, statement
from workorders.queries.context import calendar_for


def is_charged_as(batch: ChargeBatch, lines: Sequence[Line]) -> bool:
    charged = batch.charges.order_by("id").values_list("explanation__ref", "explanation__vat", "amount_pence")
    return list(charged) == [(line.ref, line.vat.value, to_pence(line.amount)) for line in lines]


def pending_rebill(order: WorkOrder) -> CreditRequest | None:
    if order.batch_id is None:
        return None
    return CreditRequest.objects.filter(rebills=order.batch_id, state=CreditRequest.State.PENDING).first()


def unsettled_rebill(order: WorkOrder) -> CreditRequest | None:
    """One that awaits approval, or one that was rejected and has left the record and the charge at odds."""
    if order.batch is None or order.tariff_year is None:
        return None
    last = CreditRequest.objects.filter(rebills=order.batch).order_by("id").last()
    if last is None or last.is_pending:
        return last
    try:
        lines = statement(Record.of(order), compiled(order.tariff_year), calendar_for(order.wholesaler_id))
    except CannotPriceError:
        return last
    return None if is_charged_as(order.batch, lines) else last
