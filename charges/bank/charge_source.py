"""The bank's part in `check_books`, and in a refund. It posts no charges."""

from collections.abc import Iterator

from django.db.models import F, Max

from charges.bank.models import Statement, Transaction
from charges.bank.operations.matching import match_refund
from charges.bank.queries.coverage import total_pence
from charges.bank.queries.reconciliation import reconcile
from charges.billing.checking import Finding, Note, Scope
from charges.billing.models import Payment
from charges.billing.sources import CheckedSource
from portal.core.money import format_pence
from portal.core.wording import count_of, long_date
from portal.jobs.operations import enqueue


class BankSource(CheckedSource):
    name = "bank"

    def refunded(self, refund: Payment) -> None:
        """Its row may have come first. Looking is a job, since the account is locked and `lock_cash` comes before."""
        rows = Transaction.objects.filter(wholesaler=refund.wholesaler_id, amount_pence=refund.amount_pence)
        if rows.filter(set_aside="", by_hand=False).exists():
            enqueue(match_refund, payload={"wholesaler": refund.wholesaler_id}, wholesaler=refund.wholesaler)

    def check(self, scope: Scope) -> Iterator[Finding]:
        statements = Statement.objects.filter(scope.where(day="last_day"))
        for each in statements.exclude(opening_pence=None).select_related("wholesaler"):
            if (each.opening_pence or 0) + total_pence(
                each.lines.all(), "transaction__amount_pence"
            ) != each.closing_pence:
                yield f"The rows of {each.wholesaler}'s bank statement for {each.period} do not add up to its balances."
        matched = Transaction.objects.filter(scope.where(day="day"), payment__isnull=False)
        for row in matched.exclude(amount_pence=F("payment__amount_pence")).select_related("wholesaler"):
            yield f"At {row.wholesaler}'s bank, {row} is matched with a payment of another amount."
        ends = statements.values_list("wholesaler", "wholesaler__name").annotate(Max("last_day")).order_by("wholesaler")
        for wholesaler_id, name, day in ends:
            found, what = reconcile(wholesaler_id, day), f"The bank account of {name} on {long_date(day)}"
            # A statement that has yet to be imported is no fault in the books.
            if found and found.unexplained_pence:
                yield Note(what, f"{format_pence(found.unexplained_pence)} is unexplained. See the reconciliation.")
            if found and found.waiting:
                yield Note(what, f"finance has yet to explain {count_of(len(found.waiting), 'row')} of money out.")
