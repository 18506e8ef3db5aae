from datetime import date, timedelta
from decimal import Decimal

from django.db.models import Q, QuerySet

from charges.billing.models import Charge, ChargeBatch, RecurringItem
from charges.billing.models.recurring import RECURRING
from charges.engine import ITEM_SERVICE, KnownFact, Line, Rate, Recurrence, price
from charges.tariffs.models import TariffYear, YearKind
from charges.tariffs.queries import NoTariffError, compiled, tariff_in_force
from portal.accounts.models import Wholesaler
from portal.core.errors import RefusalError
from portal.core.months import add_months

MONTHS_IN_PERIOD = {Recurrence.MONTHLY: 1, Recurrence.HALF_YEARLY: 6, Recurrence.YEARLY: 12}


def period_start(item: RecurringItem, index: int) -> date:
    """The first day of a period. It is counted from the item's start, so the 31st does not drift to the 28th."""
    if item.period == RecurringItem.Period.WEEKLY:
        return item.starts_on + timedelta(weeks=index)
    return add_months(item.starts_on, index * MONTHS_IN_PERIOD[Recurrence(item.period)])


def price_item(
    wholesaler: Wholesaler,
    ref: str,
    quantity: Decimal,
    day: date,
    *,
    field: str | None = None,
    year: TariffYear | None = None,
) -> tuple[TariffYear, Line]:
    """One period's price, by `year` or else the tariff in force on `day`."""
    year = year or tariff_in_force(wholesaler, day)
    result = price(compiled(year), ITEM_SERVICE, {KnownFact.REF: ref, KnownFact.QUANTITY: quantity})
    if not result.is_priced:
        raise RefusalError(result.message, field=field)
    return year, result.lines[0]


def rates_on_offer(wholesaler: Wholesaler, day: date) -> list[Rate]:
    """The recurring rates and the deposits of the tariff in force, or failing that of the latest one."""
    try:
        year: TariffYear | None = tariff_in_force(wholesaler, day)
    except NoTariffError:
        year = TariffYear.objects.published().filter(wholesaler=wholesaler, kind=YearKind.WHOLESALE).first()
    rates = compiled(year).rates.values() if year else ()
    return [rate for rate in rates if rate.amount is not None and (rate.deposit or rate.recurrence != Recurrence.ONCE)]


def charges_for(item: RecurringItem) -> QuerySet[Charge]:
    """The item's charges, newest first, back to the work order that opened it."""
    batches = [*ChargeBatch.objects.about(RECURRING, item.reference).values_list("pk", flat=True)]
    job, refs = item.job_batches, [item.ref, *([item.deposit.explanation.ref] if item.deposit else [])]
    charges = Charge.objects.filter(batch__in=[*batches, *job])
    return charges.filter(Q(batch__in=batches) | Q(explanation__ref__in=refs)).order_by("-id")
