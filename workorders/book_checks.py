"""For `check_books`: each work order, priced again from its facts, visits, quotation and adjustments."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from django.db.models import Exists, OuterRef, Q, Sum
from django.db.models.functions import Coalesce

from charges.billing.checking import NOT_REBILLED, SAME_TOTAL, Finding, Note, Rebilling, Scope, agree, mispriced
from charges.billing.models import Charge, ChargeBatch, CreditRequest, Discrepancy
from charges.tariffs.models import TariffYear
from charges.tariffs.queries import Versions, compiled
from portal.accounts.models import Wholesaler
from portal.core.batching import batched
from portal.core.isolation import explain_failure
from portal.core.money import format_pence, to_pence
from portal.core.wording import long_date
from workorders.models import Pricing, WorkOrder
from workorders.pricing import SOURCE, Record
from workorders.queries.context import calendar_for
from workorders.queries.rebills import lines_due, year_due
from workorders.states import CHARGEABLE, DONE

ORDERS_PER_CHUNK = 500

# Pence, by the retailer, the rate's reference and the treatment for VAT.
Price = Counter[tuple[int, str, str]]


def check_orders(scope: Scope) -> Iterator[Finding]:
    orders = WorkOrder.objects.alias(month=Coalesce("batch__month", "completed_on")).filter(scope.where())
    for order in orders.filter(batch__reversal__isnull=False).iterator():
        yield f"Work order {order} points to charges that have been reversed."
    chargeable = orders.filter(Q(state__in=DONE) | ~Q(pricing=Pricing.NOT_DUE) | Q(batch__isnull=False))
    for wholesaler in Wholesaler.objects.filter(scope.where(day=None, wholesaler="pk")):
        check, its_own = OrderCheck(wholesaler), chargeable.filter(wholesaler=wholesaler).order_by("id")
        for some in batched(its_own.iterator(ORDERS_PER_CHUNK), ORDERS_PER_CHUNK):
            yield from check.findings(some)
    strays = ChargeBatch.objects.filter(scope.where(), source=SOURCE, reverses=None, reversal=None, corrects=None)
    for batch in strays.filter(~Exists(WorkOrder.objects.filter(batch=OuterRef("pk")))).iterator():
        yield f"Charges for {batch.subject} stand on the ledger, and are not that work order's price."


class OrderCheck:
    """Checks one wholesaler's orders, some at a time."""

    def __init__(self, wholesaler: Wholesaler) -> None:
        self._versions, self._calendar = Versions(wholesaler.pk), calendar_for(wholesaler)
        self._years = {year.pk: year for year in self._versions.years}
        self._rebilling = Rebilling(wholesaler.pk, SOURCE)

    def findings(self, orders: Sequence[WorkOrder]) -> Iterator[Finding]:
        charged, rebills, frozen = _on_ledger(orders), _unsettled_rebills(orders), _frozen(orders)
        for record in Record.of_each(orders):
            name = record.order.reference
            yield from _record_faults(record.order, charged[name])
            if name not in frozen:
                yield from self._price_findings(record, charged[name], rebills.get(name))

    def _price_findings(self, record: Record, charged: Price, rebill: CreditRequest | None) -> Iterator[Finding]:
        order, what = record.order, f"Work order {record.order}"
        year = self._year_of(order)
        due = self._due(record, year)
        if not isinstance(due, str) and agree(due, charged) and _is_settled(order):
            return
        if why := self._why_waiting(order):
            yield Note(what, why, None if isinstance(due, str) else due.total() - charged.total())
        elif isinstance(due, str):
            yield f"{what} was charged {format_pence(charged.total())}, is not held, and cannot be priced today. {due}"
        elif year and year.pk != order.tariff_year_id and due.total() == charged.total():
            yield Note(what, SAME_TOTAL, 0)
        elif rebill and _accounts_for(rebill, due, year):
            why = "its new price awaits approval." if rebill.is_pending else "its new price was rejected."
            yield Note(what, why, due.total() - charged.total())
        else:
            yield mispriced(what, due.total(), charged.total())

    def _why_waiting(self, order: WorkOrder) -> str:
        if order.pricing == Pricing.HELD:
            return f"it is held. {order.hold_reason}"
        if order.pricing == Pricing.WAITING:
            return "it is waiting to be priced."
        if order.state not in CHARGEABLE and not order.is_undone:
            return "it was reopened, and its charge stands until it is completed again."
        day = order.submitted_on
        return (
            NOT_REBILLED if self._rebilling.is_under_way(day, day) or order.reference in self._rebilling.stopped else ""
        )

    def _year_of(self, order: WorkOrder) -> TariffYear | None:
        if order.batch_id:
            return year_due(order, self._versions)
        # A correction does not reach a job that came to nothing.
        if order.pricing == Pricing.PRICED and order.tariff_year_id:
            return self._years.get(order.tariff_year_id)
        return self._versions.due_on(order.submitted_on)

    def _due(self, record: Record, year: TariffYear | None) -> Price | str:
        """Its price, or why it has none."""
        order, price = record.order, Price()
        if year is None:
            return f"There is no published tariff for {long_date(order.submitted_on)}."
        try:
            for line in lines_due(record, compiled(year), self._calendar):
                price[order.retailer_id, line.ref, line.vat.value] += to_pence(line.amount)
        except Exception as error:
            return explain_failure(order, error)
        return price


def _is_settled(order: WorkOrder) -> bool:
    return (order.state in CHARGEABLE or order.is_undone) and order.pricing not in (Pricing.WAITING, Pricing.HELD)


def _accounts_for(rebill: CreditRequest, due: Price, year: TariffYear | None) -> bool:
    """Whether it asked for today's price. One that was asked under an earlier version cannot be compared."""
    asked_under = rebill.replacement["details"].get("tariff_year")
    return asked_under != (year and year.pk) or sum(row[-1] for row in rebill.replacement["rows"]) == due.total()


def _record_faults(order: WorkOrder, charged: Price) -> Iterator[str]:
    if order.state in DONE and order.pricing == Pricing.NOT_DUE:
        yield f"Work order {order} is completed, but is neither priced nor waiting to be."
    if order.pricing == Pricing.PRICED and not order.batch_id and order.net_pence != 0:
        yield f"Work order {order} has a price that is not on the ledger."
    if order.batch_id and order.net_pence != charged.total():
        yield f"Work order {order} has a price that differs from its charges."


def _on_ledger(orders: Sequence[WorkOrder]) -> dict[str, Price]:
    standing = ChargeBatch.objects.filter(source=SOURCE, subject__in=_references(orders), reverses=None, reversal=None)
    rows = Charge.objects.filter(batch__in=standing, explanation__concedes=None)
    totals = rows.values_list("batch__subject", "batch__retailer", "explanation__ref", "explanation__vat")
    prices: dict[str, Price] = defaultdict(Counter)
    for reference, retailer, ref, vat, pence in totals.annotate(Sum("amount_pence")):
        prices[reference][retailer, ref, vat] = pence
    return prices


def _unsettled_rebills(orders: Sequence[WorkOrder]) -> dict[str, CreditRequest]:
    """Each order's last rebill, unless it was given."""
    references = {order.batch_id: order.reference for order in orders if order.batch_id}
    last = {each.rebills_id: each for each in CreditRequest.objects.filter(rebills__in=references).order_by("id")}
    return {references[pk]: each for pk, each in last.items() if pk and each.state != CreditRequest.State.GIVEN}


def _frozen(orders: Sequence[WorkOrder]) -> set[str]:
    rows = Discrepancy.objects.held_back().filter(source=SOURCE, subject__in=_references(orders), explanation=None)
    return set(rows.values_list("subject", flat=True))


def _references(orders: Sequence[WorkOrder]) -> list[str]:
    return [order.reference for order in orders]
