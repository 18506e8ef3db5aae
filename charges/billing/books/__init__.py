"""An audit of the whole ledger, which trusts no stored total."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

from django.db import connection, transaction

from charges.billing.books import documents, journal, ledger, settlement
from charges.billing.sources import all_sources

MAX_FAULTS_OF_A_KIND = 100

CHECKS = (
    ledger.guards_are_in_place,
    ledger.batches_add_up,
    ledger.no_charge_is_loose,
    ledger.nothing_was_passed_over,
    documents.numbers_run_unbroken,
    documents.documents_add_up,
    documents.one_version_stands,
    documents.each_charge_is_billed_once,
    documents.no_line_is_over_credited,
    settlement.nothing_is_over_allocated,
    settlement.allocations_stay_on_one_account,
    journal.journal_ties_out,
    journal.closed_months_stand,
)


def check_books() -> list[str]:
    """A sentence for each fault."""
    with _snapshot():
        checks = (*CHECKS, *(source.forgotten for source in all_sources()))
        return [fault for check in checks for fault in islice(check(), MAX_FAULTS_OF_A_KIND)]


@contextmanager
def _snapshot() -> Iterator[None]:
    """One moment's view of the database, which holds up no writer."""
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            yield
    else:
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")
