"""For `check_books`: each month that was run, priced again from the reads, the register and the tariff."""

from collections.abc import Iterator
from itertools import groupby

from charges.billing.checking import Finding, Scope
from charges.supply.book_checks.months import MonthCheck, registered_since_the_run, totals_that_differ
from charges.supply.book_checks.reads import MeterReads
from charges.supply.models import Tranche
from charges.supply.models.bulk import pause_gc


def check_months(scope: Scope) -> Iterator[Finding]:
    """Holds one range of supply points in memory at a time, and fetches its reads once for all of its months."""
    yield from totals_that_differ(scope)
    yield from registered_since_the_run(scope)
    tranches = Tranche.objects.filter(scope.where()).order_by("wholesaler", "first_id", "month")
    for _, months in groupby(tranches.iterator(), lambda each: (each.wholesaler_id, each.first_id)):
        yield from _check_range(list(months))


@pause_gc()
def _check_range(tranches: list[Tranche]) -> list[Finding]:
    reads = MeterReads(max(tranches, key=lambda each: each.last_id))
    return [*reads.faults(), *(finding for each in tranches for finding in MonthCheck(each, reads).findings())]
