"""What was really owed on an account's invoices on each past day, going by all that is known today."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date, timedelta

from django.db.models import F, Sum
from django.db.models.functions import Coalesce

from charges.billing.models import (
    Allocation,
    ChargeBatch,
    CreditKind,
    Dispute,
    Invoice,
    InvoiceLine,
    Payment,
    VatTreatment,
    WriteOff,
)
from charges.billing.models.ledger import INTEREST
from charges.billing.vat import VatRate


class Dated(Counter[date]):
    """Pence by day. An entry counts from the day after its own, which is thus the last to bear interest."""

    def before(self, day: date) -> int:
        return sum(pence for entered, pence in self.items() if entered < day)

    def still_to_come(self, day: date) -> int:
        return self.total() - self.before(day)


@dataclass
class _Debt:
    """An invoice and its reissues. When `unpaid` is below nothing, the difference is the account's unused money."""

    due_on: date
    unpaid: Dated = field(default_factory=Dated)
    overcharged: Dated = field(default_factory=Dated)
    corrected_down: Dated = field(default_factory=Dated)
    interest: Dated = field(default_factory=Dated)
    # Money that counts as paid from the due date, for the days that it really lay unused.
    used_later: Dated = field(default_factory=Dated)
    disputed_pence: int = 0

    def owed(self, day: date) -> int:
        unpaid = self.unpaid.before(day) - self._never_owed(day)
        return max(unpaid - max(self.interest.before(day), 0) - self.disputed_pence, 0)

    def spare(self, day: date) -> int:
        """What is free to cover other debts: money freed by a credit, and unused money that this debt never needed."""
        unpaid = self.unpaid.before(day)
        freed = max(-unpaid, 0)
        return freed + max(min(self._never_owed(day) - unpaid - freed, self.used_later.before(day) - freed), 0)

    def _never_owed(self, day: date) -> int:
        return self.overcharged.still_to_come(day) + max(self.corrected_down.still_to_come(day), 0)


class Debts:
    """One account, read in a fixed number of queries."""

    def __init__(self, wholesaler_id: int, retailer_id: int) -> None:
        self._parties = {"wholesaler": wholesaler_id, "retailer": retailer_id}
        self._documents = Invoice.objects.filter(**self._parties, voids=None)
        # By the id of each invoice's first version.
        self._debts: dict[int, _Debt] = {}
        # By the id of each credit note that says a sum was never owed, the debt that it credits.
        self._overcharges: dict[int, _Debt] = {}
        self._unused = Dated()
        self._read_documents()
        self._read_money()
        self._read_corrections()
        self._read_interest()

    @property
    def changes(self) -> set[date]:
        """Each day that may differ from the day before."""
        sums = (each for debt in self._debts.values() for each in (debt.unpaid, debt.corrected_down, debt.used_later))
        return {day + timedelta(1) for each in (self._unused, *sums) for day in each}

    def bearing_interest(self, invoice: Invoice, day: date) -> int:
        """For a day after it fell due: what was owed, less the unused money that older debts left to cover it."""
        first_id = invoice.first_id
        debt = self._debts[first_id]
        if not (owed := debt.owed(day)):
            return 0
        unused = self._unused.before(day) + sum(each.spare(day) for each in self._debts.values())
        older = sum(each.owed(day) for pk, each in self._debts.items() if (each.due_on, pk) < (debt.due_on, first_id))
        return max(owed - max(unused - older, 0), 0)

    def _read_documents(self) -> None:
        rows = self._documents.annotate(credited=Coalesce("credits__original", "credits")).order_by("id")
        for pk, original, issued_on, due_on, pence, credited, kind in rows.values_list(
            "pk", "original", "issued_on", "due_on", "gross_pence", "credited", "request__kind"
        ):
            if due_on and original:
                self._debts[original].due_on = due_on
            elif due_on:
                self._debts[pk] = _Debt(due_on, Dated({issued_on: pence}))
            elif credited and kind != CreditKind.GOODWILL:
                self._overcharges[pk] = debt = self._debts[credited]
                debt.unpaid[issued_on] += pence
                debt.overcharged[issued_on] -= pence
            else:
                self._unused[issued_on] -= pence
        disputes = Dispute.objects.filter(**self._parties, state=Dispute.State.OPEN)
        for first_id, pence in disputes.values_list(_first_id(), "gross_pence"):
            self._debts[first_id].disputed_pence += pence

    def _read_money(self) -> None:
        # A reversal takes its receipt's date, as a transfer does, so the account never had that money.
        payments = Payment.objects.filter(**self._parties)
        for day, pence in payments.values_list(Coalesce("reverses__received_on", "received_on"), "amount_pence"):
            self._unused[day] += pence
        allocations = Allocation.objects.filter(invoice__in=self._documents, credit_note__voids=None)
        for first_id, note, day, made_on, pence in allocations.values_list(
            _first_id(), "credit_note", "effective_on", "made_on", "amount_pence"
        ):
            if self._overcharges.get(note) is not (debt := self._debts[first_id]):
                debt.unpaid[day] -= pence
                self._unused[day] -= pence
                if made_on and not note:
                    debt.used_later[day] += pence
                    debt.used_later[made_on] -= pence
        write_offs = WriteOff.objects.filter(**self._parties)
        for first_id, day, pence in write_offs.values_list(_first_id(), "accounted_on", "amount_pence"):
            self._debts[first_id].unpaid[day] -= pence

    def _read_corrections(self) -> None:
        """A fall comes off the invoice that it corrects, until the later document that carries it gives it back.

        What is outside VAT is left out: a deposit that is returned was rightly owed.
        """
        batches = ChargeBatch.objects.filter(invoice__in=self._documents, corrects__invoice__lt=F("invoice"))
        totals = batches.values_list("corrects__invoice", "invoice", "invoice__issued_on", "vat_percent").annotate(
            Sum("standard_pence"), Sum("zero_pence")
        )
        for corrected, carrier, issued_on, percent, standard, zero in totals:
            if debt := self._debts.get(corrected):
                day = self._debts[carrier].due_on if carrier in self._debts else issued_on
                debt.corrected_down[day] -= standard + VatRate(VatTreatment.STANDARD, percent).on(standard) + zero

    def _read_interest(self) -> None:
        """Interest that an invoice carries bears none itself."""
        batches = ChargeBatch.objects.filter(source=INTEREST, invoice__in=self._documents.invoices())
        for first_id, pence in batches.values_list("invoice", "outside_scope_pence"):
            self._debts[first_id].interest[date.min] += pence
        credits = InvoiceLine.objects.filter(
            invoice__in=self._documents.exclude(credits=None), explanation__service=INTEREST
        )
        for first_id, note, issued_on, pence in credits.values_list(
            _first_id("invoice__credits"), "invoice", "invoice__issued_on", "net_pence"
        ):
            self._debts[first_id].interest[date.min if note in self._overcharges else issued_on] += pence


def _first_id(path: str = "invoice") -> Coalesce:
    return Coalesce(f"{path}__original", path)
