"""Whether a request's charge still follows from its record, and if not, why."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from charges.billing.models import Charge, ChargeBatch, CreditRequest
from charges.billing.queries.sums import SubjectSums, sums_of
from charges.billing.subjects import Subject, history_of
from charges.engine import Line, Tariff
from charges.tariffs.models import TariffYear
from charges.tariffs.queries import Versions, compiled
from portal.core.money import to_pence
from workorders.business_days import Calendar
from workorders.models import WorkOrder
from workorders.pricing import CannotPriceError, Record, statement
from workorders.queries.context import calendar_for


def year_due(
    order: WorkOrder, versions: Versions | None = None, rebilling: TariffYear | None = None
) -> TariffYear | None:
    """The tariff version that a priced order's charges are due by. Give `versions` when asking about many."""
    day = order.submitted_on
    priced_by = {order.tariff_year_id, rebilling.pk if rebilling else None}
    return (versions or Versions(order.wholesaler_id, day, day)).due_on(day, priced_by) or order.tariff_year


def lines_due(record: Record, tariff: Tariff, calendar: Calendar) -> list[Line]:
    """What the ledger should hold for a request that has been charged."""
    return [] if record.order.is_undone else statement(record, tariff, calendar)


def price_of(batch: ChargeBatch) -> list[Charge]:
    """The lines of the job that this batch first charged, as they stand after every correction."""
    return history_of(Subject.of(batch)).due_charges


def sums_for(batch: ChargeBatch) -> SubjectSums:
    """What is due, conceded and billed for the job that this batch first charged."""
    return sums_of([Subject.of(batch)])[0]


def is_charged_as(batch: ChargeBatch, lines: Sequence[Line]) -> bool:
    charged = ((c.explanation.ref, c.explanation.vat, c.amount_pence) for c in price_of(batch))
    return _by_rate(charged) == _by_rate((line.ref, line.vat.value, to_pence(line.amount)) for line in lines)


def _by_rate(lines: Iterable[tuple[str, str, int]]) -> dict[tuple[str, str], int]:
    totals: dict[tuple[str, str], int] = defaultdict(int)
    for ref, vat, pence in lines:
        totals[ref, vat] += pence
    return totals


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
        lines = lines_due(
            Record.of(order), compiled(year_due(order) or order.tariff_year), calendar_for(order.wholesaler_id)
        )
    except CannotPriceError:
        return last
    return None if is_charged_as(order.batch, lines) else last
