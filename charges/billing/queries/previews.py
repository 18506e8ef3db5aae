"""What a credit would do if it were given now, for the person who asks for it, upholds it or approves it."""

from dataclasses import dataclass

from django.db.models import QuerySet

from charges.billing.models import Concession, CreditKind, CreditRequest, Dispute, Invoice, InvoiceLine
from charges.billing.queries.concessions import Amounts, amounts_of, kind_for, part_queried
from charges.billing.queries.payouts import Credit, work_out_credit
from charges.billing.vat import Sums, total
from portal.core.errors import ConflictError


@dataclass(frozen=True)
class Preview:
    """Before VAT, what is agreed is on the credit note, on the next invoice, met by a fall, or beyond the charge."""

    invoice: Invoice
    kind: str
    credit: Credit
    is_whole: bool

    @property
    def concessions(self) -> list[Concession]:
        return sorted((each for _, each in self.credit.concessions), key=lambda each: (each.line.position, each.spid))

    @property
    def note(self) -> Sums:
        return total(self.credit.sums.values())

    @property
    def later_pence(self) -> int:
        """How far the next invoice moves, whichever way."""
        return abs(self.credit.later.net_pence)

    @property
    def beyond_pence(self) -> int:
        """What cannot be given, because the charge has less than that left."""
        return max(self.credit.agreed.net_pence - self.credit.met_pence - self.credit.given_pence, 0)

    @property
    def left_alone(self) -> QuerySet[InvoiceLine]:
        """The lines that a credit of the whole invoice does not touch."""
        touched = {line.position for line, _ in self.credit.lines} | {each.line.position for each in self.concessions}
        lines = self.invoice.lines.select_related("explanation").exclude(net_pence=0)
        return lines.exclude(position__in=touched) if self.is_whole else lines.none()


def preview_credit(
    *, invoice: Invoice, amounts: Amounts | None = None, kind: str = "", since_invoice_id: int | None = None
) -> Preview:
    """Works out what `request_credit` would do with the same arguments, and saves nothing."""
    kind = kind_for(amounts, kind)
    return Preview(invoice, kind, work_out_credit(invoice, amounts, kind, since_invoice_id), amounts is None)


def preview_approval(request: CreditRequest) -> Preview:
    if not request.is_pending:
        raise ConflictError(f"This credit has already been {request.get_state_display().lower()}.")
    if request.rebills_id or not request.invoice:
        raise ConflictError("This is a new price, and no credit note. The next invoice will carry the difference.")
    return preview_credit(
        invoice=request.invoice,
        amounts=amounts_of(request),
        kind=request.kind,
        since_invoice_id=request.last_invoice_id,
    )


def preview_upholding(*, dispute: Dispute, net_pence: int | None = None) -> Preview:
    if not dispute.is_open:
        raise ConflictError(f"This query has already been {dispute.state}.")
    return preview_credit(
        invoice=dispute.invoice,
        amounts=part_queried(dispute, net_pence),
        kind=CreditKind.OVERCHARGE,
        since_invoice_id=dispute.last_invoice_id,
    )
