"""Credits: asked for by one person, and above a set amount approved by another."""

from collections.abc import Mapping
from datetime import datetime
from uuid import uuid4

from django.conf import settings
from django.db import transaction
from django.db.models import Sum

from charges.billing.ledger import locks
from charges.billing.models import CreditRequest, Dispute, Invoice
from charges.billing.operations.credit_notes import issue_credit_note
from charges.billing.operations.outcomes import close_dispute
from charges.billing.operations.recurring import reopen_items
from charges.billing.operations.reversals import replace_charges
from charges.billing.queries.credits import creditable, whole_of, work_out_credit
from portal.accounts.audit import record
from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError, required_text
from portal.core.money import format_pence, to_pence


@transaction.atomic
def request_credit(
    *,
    invoice: Invoice,
    amounts: Mapping[int, int] | None = None,
    reason: str,
    dispute: Dispute | None = None,
    key: str = "",
    actor: User | None,
    now: datetime,
) -> CreditRequest:
    """Credits `amounts`, which are net pence by line id, or without them all that is left of the invoice."""
    locks.lock_account(invoice.wholesaler_id, invoice.retailer_id)
    if key and (earlier := CreditRequest.objects.filter(wholesaler=invoice.wholesaler_id, key=key).first()):
        return earlier
    amounts = whole_of(invoice) if amounts is None else amounts
    request = CreditRequest(
        wholesaler=invoice.wholesaler,
        retailer=invoice.retailer,
        key=key,
        invoice=invoice,
        amounts={str(line_id): pence for line_id, pence in amounts.items()},
        gross_pence=work_out_credit(invoice, amounts).gross_pence,
        reason=reason,
        dispute=dispute,
    )
    return submit(request, actor=actor, now=now)


def submit(request: CreditRequest, *, actor: User | None, now: datetime) -> CreditRequest:
    """Saves a new request, and gives it at once if it is small. The caller holds the account's lock."""
    request.reason = required_text(request.reason, "Give the reason for the credit.", field="reason")
    request.key, request.requested_by, request.requested_at = request.key or uuid4().hex, actor, now
    request.save()
    if _needs_second_person(request):
        record("credit.requested", _summary("Asked for", request), about=request, actor=actor, now=now)
    else:
        _give(request, actor, now)
    return request


@transaction.atomic
def approve_credit(*, request: CreditRequest, actor: User, now: datetime) -> CreditRequest:
    request = _lock_pending(request)
    if actor == request.requested_by:
        raise RefusalError("You asked for this credit, so somebody else has to approve it.")
    if actor.is_program:
        raise RefusalError("A person has to approve a credit. An API key cannot.")
    request.approved_by = actor
    record("credit.approved", _summary("Approved", request), about=request, actor=actor, now=now)
    _give(request, actor, now)
    return request


@transaction.atomic
def reject_credit(*, request: CreditRequest, reason: str, actor: User, now: datetime) -> CreditRequest:
    request = _lock_pending(request)
    request.rejection = required_text(reason, "Say why the credit is rejected.", field="reason")
    request.state, request.decided_at = CreditRequest.State.REJECTED, now
    request.save()
    record("credit.rejected", _summary("Rejected", request), about=request, actor=actor, now=now)
    return request


def _needs_second_person(request: CreditRequest) -> bool:
    """Whether the credit is above the limit. Earlier unapproved ones count, so that splitting does not avoid it."""
    if request.approved_by or (request.rebills and not request.rebills.invoice_id):
        return False
    unapproved = CreditRequest.objects.filter(state=CreditRequest.State.GIVEN, approved_by=None, gross_pence__gt=0)
    earlier = unapproved.filter(invoice=request.invoice) if request.invoice else unapproved.none()
    pence = request.gross_pence + earlier.aggregate(pence=Sum("gross_pence", default=0))["pence"]
    return pence > to_pence(settings.SLUICE_SECOND_APPROVER_ABOVE)


def _lock_pending(request: CreditRequest) -> CreditRequest:
    locks.lock_account(request.wholesaler_id, request.retailer_id)
    request = CreditRequest.objects.get(pk=request.pk)
    if not request.is_pending:
        raise ConflictError(f"This credit has already been {request.get_state_display().lower()}.")
    return request


def _give(request: CreditRequest, actor: User | None, now: datetime) -> None:
    if request.invoice:
        amounts = {int(line_id): pence for line_id, pence in request.amounts.items()}
        request.credit_note = issue_credit_note(request.invoice, amounts, request.reason, actor=actor, now=now)
    if request.rebills:
        new = replace_charges(request.rebills, request, actor=actor, now=now)
        reopen_items(old=request.rebills, new=new, actor=actor, now=now)
    if request.dispute:
        request.dispute.credit_note = request.credit_note
        close_dispute(request.dispute, Dispute.State.UPHELD, request.reason, actor=request.requested_by, now=now)
    request.state, request.decided_at = CreditRequest.State.GIVEN, now
    request.save()
    if request.invoice:
        _close_queries_on_credited_lines(request.invoice, request.reason, actor, now)


def _close_queries_on_credited_lines(invoice: Invoice, reason: str, actor: User | None, now: datetime) -> None:
    """Upholds the open queries on each line that has now been credited in full."""
    queried = invoice.disputes.filter(state=Dispute.State.OPEN)
    left = creditable(invoice).filter(pk__in=queried.values("line"))
    for dispute in queried.exclude(line__in=left.values("pk")):
        for overtaken in dispute.credit_requests.filter(state=CreditRequest.State.PENDING):
            overtaken.state, overtaken.decided_at = CreditRequest.State.REJECTED, now
            overtaken.rejection = "The line was credited in full by another credit note."
            overtaken.save()
        close_dispute(
            dispute, Dispute.State.UPHELD, f"The line has been credited in full. {reason}", actor=actor, now=now
        )


def _summary(verb: str, request: CreditRequest) -> str:
    reason = request.rejection or request.reason
    return f"{verb} a credit of {format_pence(request.gross_pence)} to {request.retailer}: {reason}"
