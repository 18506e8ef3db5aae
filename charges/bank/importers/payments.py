from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache

from charges.bank.formats import COLUMNS, read_statement
from charges.bank.formats.columns import reference_of
from charges.bank.importers.balances import Entry
from charges.bank.importers.drafts import Draft, account_of
from charges.bank.importers.preview import add_notes, summary_of
from charges.bank.models import StatementFormat, Transaction
from charges.bank.operations import match_waiting, save_statement
from charges.bank.queries.accounts import is_account_of
from charges.billing.models import Terms
from charges.billing.queries.matching import Matcher
from portal.accounts.models import Wholesaler
from portal.accounts.roles import Role
from portal.files.reading.mapping import Mapping
from portal.files.registry import Importer, register
from portal.files.rows import Problem, Row, Sheet

WHOLE_OR_NOTHING = "A statement with balances is imported whole, so every row must be right."


@register
class Payments(Importer):
    kind = "payments"
    title = "Payments"
    description = (
        "A bank statement: CSV, Excel, camt.053, BAI2 or MT940. Each receipt settles the invoices that its reference "
        "names, or waits to be matched."
    )
    roles = (Role.FINANCE,)
    other_columns = True
    columns = COLUMNS

    format = StatementFormat.TABLE
    drafts: Sequence[Draft] = ()

    def read(self, content: bytes, mappings: Sequence[Mapping] = ()) -> Sheet:
        self.format, sheet = read_statement(content, mappings)
        return sheet

    def check_sheet(self, sheet: Sheet) -> None:
        entries = self._entries([row for row in sheet.rows if not row.errors])
        has_balances = any(each.balance_pence is not None for each in entries)
        statements = self._by_statement(entries)
        self.drafts = [] if has_balances and not sheet.is_sound else [Draft(*each) for each in statements]
        if refusal := next((each.refusal for each in self.drafts if each.refusal), None):
            row, column, message = refusal
            sheet.errors.append(
                Problem(message, row.number if sheet.is_table else None, column if sheet.is_table else "")
            )
            return
        self._check_rows()
        if has_balances and not sheet.is_sound:
            sheet.errors.append(Problem(WHOLE_OR_NOTHING))
        elif self.drafts:
            sheet.summary = summary_of(self.drafts)
            sheet.is_new_record = any(each.is_new for each in self.drafts)

    def save(self, rows: list[Row]) -> None:
        """Saves the statements whole: their rows that were held before, too."""
        new = [each for each in self.drafts if each.is_new]
        for draft in new:
            draft.statement.format, draft.statement.file_name = self.format, self.file_name[:200]
            lines = [line for row, line in zip(draft.rows, draft.lines, strict=True) if not row.errors]
            save_statement(statement=draft.statement, lines=lines, actor=self.actor, now=self.now)
        for wholesaler in dict.fromkeys(each.statement.wholesaler for each in new):
            match_waiting(wholesaler=wholesaler, actor=self.actor, now=self.now)

    def _entries(self, rows: list[Row]) -> list[Entry]:
        """Those that have money or a balance."""
        entries = [Entry.of(row) for row in rows]
        for row, label, pence, _ in entries:
            if label:
                row.unchanged = row.asks_nothing = True
            elif not pence:
                row.unchanged = True
                row.warn("amount", "This has no amount, so it is passed over.")
            elif row["date"] > self.today:
                row.error("date", "This date is in the future.")
        return [each for each in entries if not each.row.errors and (each.pence or each.balance_pence is not None)]

    def _by_statement(self, entries: list[Entry]) -> list[tuple[Wholesaler, list[Entry]]]:
        invoices_in = cache(Matcher(self.wholesalers.values()).invoices_in)

        def named_by(row: Row) -> Wholesaler | None:
            return next((each.wholesaler for each in invoices_in(reference_of(row))), None)

        rows = [each.row for each in entries]
        usual = self._whose_account(rows) or self._only(set(filter(None, map(named_by, rows)))) or self._invoicing()
        statements = defaultdict(list)
        for entry in entries:
            code = entry.row["wholesaler"]
            if wholesaler := self.wholesalers.get(code) if code else usual or named_by(entry.row):
                statements[wholesaler, entry.row["statement"]].append(entry)
            elif code:
                entry.row.error("wholesaler", f"There is no wholesaler with the code “{code}”.")
            else:
                entry.row.error("wholesaler", "Nothing shows which wholesaler was paid. Give its code in this column.")
        return [(key[0], some) for key, some in statements.items() if any(each.row["date"] for each in some)]

    def _whose_account(self, rows: list[Row]) -> Wholesaler | None:
        if only := self._only(set(self.wholesalers.values())):
            return only
        account = next(filter(None, map(account_of, rows)), "")
        known = Terms.objects.filter(wholesaler__in=self.wholesalers.values()).exclude(account_number="")
        return self._only({each.wholesaler for each in known if account and is_account_of(each, account)})

    def _invoicing(self) -> Wholesaler | None:
        return self._only({each for each in self.wholesalers.values() if each.invoices.exists()})

    @staticmethod
    def _only(wholesalers: set[Wholesaler]) -> Wholesaler | None:
        return next(iter(wholesalers)) if len(wholesalers) == 1 else None

    def _check_rows(self) -> None:
        new: dict[Wholesaler, list[tuple[Row, Transaction]]] = defaultdict(list)
        digests = set()
        taken: set[Transaction] = set()
        for draft in self.drafts:
            # A file of many statements may hold one twice.
            draft.is_new &= (key := (draft.statement.wholesaler, draft.statement.digest)) not in digests
            digests.add(key)
            draft.find_held_rows(taken)
            new[draft.statement.wholesaler] += draft.new_rows
        for wholesaler, rows in new.items():
            _warn_of_twins([row for row, each in rows if each.amount_pence > 0])
            add_notes(wholesaler, rows, self.today)


def _warn_of_twins(rows: list[Row]) -> None:
    seen: Counter[frozenset[object]] = Counter()
    for row in rows:
        seen[cells := frozenset(row.values.items())] += 1
        if seen[cells] > 1:
            row.warn("amount", "An earlier row is the same. Both count, as two payments.")
