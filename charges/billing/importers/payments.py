import hashlib
from collections import Counter, defaultdict

from charges.billing.forms.payments import NewPaymentForm
from charges.billing.models import Invoice, Payment
from charges.billing.operations import record_payment
from charges.billing.queries.matching import Matcher
from portal.accounts.models import Wholesaler
from portal.accounts.roles import Role
from portal.core.batching import batched
from portal.core.money import to_pence
from portal.core.readers import CODE, POUNDS, Identifier, Text
from portal.files.registry import Importer, register
from portal.files.rows import Column, Row

BANK_KEY_PREFIX = "bank:"


@register
class Payments(Importer):
    kind = "payments"
    title = "Payments"
    description = (
        "A bank statement. Each receipt settles the invoices that its reference names, or waits to be matched."
    )
    roles = (Role.FINANCE,)
    other_columns = True
    columns = (
        Column.of(
            NewPaymentForm,
            "received_on",
            name="date",
            help="The day the money arrived.",
            aliases=("transaction date", "posting date", "received", "received on"),
        ),
        Column.of(
            NewPaymentForm,
            "amount",
            type=POUNDS,
            required=False,
            help="Money in. A row of money out, or with no amount, is passed over.",
            aliases=("paid in", "money in", "credit", "credit amount", "value"),
        ),
        Column.of(
            NewPaymentForm,
            "reference",
            type=Identifier(500),
            help="What the payer quoted: one or more invoice numbers.",
            aliases=("payment reference", "ref"),
        ),
        Column(
            "description",
            Text(500),
            "Searched for invoice numbers too.",
            aliases=("narrative", "details", "memo", "transaction description"),
        ),
        Column.of(NewPaymentForm, "payer", help="Who paid.", aliases=("name", "counter party", "counterparty")),
        Column("transaction_id", Identifier(100), "The bank's own id, if it gives one."),
        Column("wholesaler", CODE, "Whose account it is. Needed only where the file does not show that."),
    )

    def check(self, rows: list[Row]) -> None:
        if all(row["amount"] is None for row in rows):
            rows[0].error("amount", "No row has an amount. The column may be headed amount, paid in or credit.")
            return
        receipts = [row for row in rows if self._is_receipt(row)]
        matcher = Matcher(self.wholesalers.values())
        named = {row: matcher.invoices_in(_reference(row)) for row in receipts}
        usual = self._usual_wholesaler({invoices[0].wholesaler_id for invoices in named.values() if invoices})
        seen: Counter[str] = Counter()
        for row, invoices in named.items():
            if wholesaler := self._wholesaler(row, invoices, usual):
                # A bank may show two payments that are alike in every way. Each is known by its place among them.
                seen[digest := _digest(row, wholesaler)] += 1
                if seen[digest] > 1:
                    row.warn("amount", "An earlier row is the same. Both count, as two payments.")
                row.found = (wholesaler, f"{BANK_KEY_PREFIX}{digest}:{seen[digest]}")
                numbers = ", ".join(each.number for each in invoices if each.wholesaler_id == wholesaler.pk)
                row.note = f"Pays {numbers}" if numbers else "Will wait to be matched"
        _skip_recorded([row for row in receipts if row.found])

    def save(self, rows: list[Row]) -> None:
        for row in rows:
            wholesaler, key = row.found
            record_payment(
                wholesaler=wholesaler,
                amount_pence=to_pence(row["amount"]),
                received_on=row["date"],
                reference=_reference(row),
                payer=row["payer"] or "",
                key=key,
                from_bank=True,
                actor=self.actor,
                now=self.now,
            )

    def _is_receipt(self, row: Row) -> bool:
        if (row["amount"] or 0) <= 0:
            row.unchanged = True
            row.warn("amount", "This is not money in, so it is passed over.")
        elif row["date"] > self.today:
            row.error("date", "This date is in the future.")
        return not (row.unchanged or row.errors)

    def _usual_wholesaler(self, named: set[int]) -> Wholesaler | None:
        """A statement is one wholesaler's: the one whose invoices it names, or else the only one that has any."""
        parties = list(self.wholesalers.values())
        invoicing = [each for each in parties if each.invoices.exists()]
        return next(
            (some[0] for some in (parties, [p for p in parties if p.pk in named], invoicing) if len(some) == 1), None
        )

    def _wholesaler(self, row: Row, invoices: list[Invoice], usual: Wholesaler | None) -> Wholesaler | None:
        if code := row["wholesaler"]:
            if code not in self.wholesalers:
                row.error("wholesaler", f"There is no wholesaler with the code “{code}”.")
            return self.wholesalers.get(code)
        if not (usual or invoices):
            row.error("wholesaler", "Nothing shows which wholesaler was paid. Give its code in this column.")
        return usual or (invoices[0].wholesaler if invoices else None)


def _reference(row: Row) -> str:
    return " ".join(filter(None, [row["reference"], row["description"]]))[:500]


def _normalised(text: str | None) -> str:
    return "".join(filter(str.isalnum, text or "")).upper()


def _digest(row: Row, wholesaler: Wholesaler) -> str:
    parts = (
        wholesaler.pk,
        row["date"],
        to_pence(row["amount"]),
        _normalised(_reference(row)),
        _normalised(row["payer"]),
        row["transaction_id"],
    )
    return hashlib.sha256(repr(tuple(map(str, parts))).encode()).hexdigest()


def _skip_recorded(rows: list[Row]) -> None:
    """Skips the rows that an earlier statement recorded, or that somebody entered before the statement came."""
    keys: set[str] = set()
    entered = defaultdict(list)
    for days in batched({row["date"] for row in rows}):
        for payment in Payment.objects.filter(wholesaler__in={row.found[0] for row in rows}, received_on__in=days):
            keys.add(payment.key)
            if not payment.key.startswith(BANK_KEY_PREFIX):
                entered[payment.wholesaler_id, payment.received_on, payment.amount_pence].append(
                    _normalised(payment.reference)
                )
    for row in rows:
        wholesaler, key = row.found
        typed = entered[wholesaler.pk, row["date"], to_pence(row["amount"])]
        if key not in keys:
            # The bank adds words of its own to what the payer quoted.
            same = next((each for each in typed if each and each in _normalised(_reference(row))), None)
            if typed:
                row.warn(
                    "amount", f"{'This' if same else 'A'} payment of this amount on this day has been entered by hand."
                )
            if not same:
                continue
            typed.remove(same)
        row.unchanged, row.note = True, "Already recorded"
