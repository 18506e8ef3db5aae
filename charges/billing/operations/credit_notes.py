from datetime import datetime
from decimal import Decimal

from django.utils import timezone

from charges.billing.models import Allocation, DocumentType, Invoice, InvoiceLine
from charges.billing.operations.documents import save_document, save_lines
from charges.billing.queries.balances import outstanding_pence
from charges.billing.queries.payouts import Credit
from charges.billing.vat import Sums
from portal.accounts.models import User
from portal.core.money import to_pounds
from portal.core.months import month_of

COPIED = (
    "explanation_id",
    "reference",
    "their_reference",
    "month",
    "starts_on",
    "ends_on",
    "vat",
    "vat_percent",
)


def issue_credit_note(invoice: Invoice, credit: Credit, reason: str, *, actor: User | None, now: datetime) -> Invoice:
    """Issues it at the invoice's own prices and rates of VAT. The caller holds the account's lock."""
    today = timezone.localdate(now)
    note = Invoice(
        wholesaler=invoice.wholesaler,
        retailer=invoice.retailer,
        type=DocumentType.CREDIT_NOTE,
        kind=invoice.kind,
        month=month_of(today),
        tax_point=today,
        credits=invoice,
        refers_to=[invoice.number],
        reason=reason,
    )
    save_document(note, {rate: Sums(-net, -vat) for rate, (net, vat) in credit.sums.items()}, actor=actor, now=now)
    save_lines(note, (_credit_line(*payout) for payout in credit.payouts))
    if settles := min(credit.gross_pence, outstanding_pence(invoice)):
        Allocation.objects.create(credit_note=note, invoice=invoice, amount_pence=settles, effective_on=today)
    return note


def _credit_line(line: InvoiceLine, spid: str, pence: int) -> InvoiceLine:
    quantity, price = (line.quantity, line.unit_price) if pence == line.net_pence else (Decimal(1), to_pounds(pence))
    copied = {name: getattr(line, name) for name in COPIED} | {"spid": spid or line.spid}
    return InvoiceLine(credits=line, quantity=-quantity, unit_price=price, net_pence=-pence, **copied)
