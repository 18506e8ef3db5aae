"""An audit of the books, which prices everything again from its source and trusts no stored total."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from django.db import connection, transaction

from charges.billing.books import concessions, credits, documents, journal, ledger, settlement, waiting
from charges.billing.checking import EVERYTHING, Finding, Note, Scope
from charges.billing.sources import all_sources

MAX_FAULTS_OF_A_KIND = 100

Check = Callable[[Scope], Iterable[Finding]]

CHECKS: tuple[Check, ...] = (
    ledger.guards_are_in_place,
    ledger.batches_add_up,
    ledger.no_charge_is_loose,
    ledger.nothing_was_passed_over,
    documents.numbers_run_unbroken,
    documents.documents_add_up,
    documents.one_version_stands,
    documents.each_charge_is_billed_once,
    documents.no_line_is_over_credited,
    credits.credits_agree_with_their_requests,
    credits.credit_notes_were_requested,
    concessions.subjects_are_billed_what_is_left,
    concessions.groups_are_billed_what_is_left,
    settlement.nothing_is_over_allocated,
    settlement.transfers_add_up_to_nothing,
    settlement.allocations_stay_on_one_account,
    journal.journal_ties_out,
    journal.closed_months_stand,
    waiting.undecided_discrepancies,
    waiting.undecided_corrections,
    waiting.held_drafts,
)


@dataclass
class Report:
    """It keeps the first hundred faults and notes of each check, and counts them all."""

    faults: list[str] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    fault_count: int = 0
    note_count: int = 0

    def add(self, findings: Iterable[Finding]) -> None:
        last_fault, last_note = self.fault_count + MAX_FAULTS_OF_A_KIND, self.note_count + MAX_FAULTS_OF_A_KIND
        unlisted_pence = 0
        for finding in findings:
            if isinstance(finding, Note):
                self.note_count += 1
                if self.note_count <= last_note:
                    self.notes.append(finding)
                else:
                    unlisted_pence += finding.pence or 0
            else:
                self.fault_count += 1
                if self.fault_count <= last_fault:
                    self.faults.append(finding)
        if self.note_count > last_note:
            self.notes.append(Note(f"{self.note_count - last_note:,} more", "not listed.", unlisted_pence))


def audit_books(scope: Scope = EVERYTHING) -> Report:
    """Finds what is wrong, and what is only waiting. It writes nothing."""
    report = Report()
    with _snapshot():
        for check in (*CHECKS, *(source.check for source in all_sources())):
            report.add(check(scope))
    return report


def check_books(scope: Scope = EVERYTHING) -> list[str]:
    """A sentence for each fault."""
    return audit_books(scope).faults


@contextmanager
def _snapshot() -> Iterator[None]:
    """One moment's view of the database, which holds up no writer."""
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
    else:
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")
