"""Credits: asked for by one person, and above a set amount approved by another."""

from datetime import date, datetime
from decimal import Decimal
from uuid import uuid4

from django.conf import settings
from django.db import transaction
from django.db.models import Sum

from charges.billing.ledger import locks
from charges.billing.ledger.corrections import correct_charges, correct_groups, post_correction
from charges.billing.models import ChargeBatch, Concession, CreditKind, CreditRequest, Dispute, Invoice
from charges.billing.operations.credit_notes import issue_credit_note
from charges.billing.operations.outcomes import close_dispute
from charges.billing.operations.recurring import follow_job_credits, follow_job_price
from charges.billing.queries.concessions import Amounts, amounts_of, as_parts, kind_for, last_invoice_id
from charges.billing.queries.credits import creditable
from charges.billing.queries.payouts import work_out_credit
from charges.billing.sources import source_named
from charges.billing.subjects import Subject, histories_of
from charges.billing.subjects.history import ChargeRow
from portal.accounts.audit import record
from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError, required_text
from portal.core.money import format_pence, to_pence


@transaction.atomic
def request_credit(
    *,
    invoice: Invoice,
    amounts: Amounts | None = None,
    kind: str = "",
    reason: str,
    dispute: Dispute | None = None,
    key: str = "",
    actor: User | None,
    now: datetime,
) -> CreditRequest:
    """Credits `amounts` as overcharges, or without them cancels the invoice, unless `kind` says otherwise."""
    locks.lock_account(invoice.wholesaler_id, invoice.retailer_id)
    if key and (earlier := CreditRequest.objects.filter(wholesaler=invoice.wholesaler_id, key=key).first()):
        return earlier
    kind = kind_for(amounts, kind)
    since = dispute.last_invoice_id if dispute else last_invoice_id()
    credit = work_out_credit(invoice, amounts, kind, since)
    # What a credit does not pay out today it may pay after a later rise, so approval goes by what is agreed.
    is_paid_in_full = kind == CreditKind.CANCELLED or credit.given_pence == credit.agreed.net_pence
    request = CreditRequest(
        wholesaler=invoice.wholesaler,
        retailer=invoice.retailer,
        key=key,
        invoice=invoice,
        kind=kind,
        amounts={f"{line}:{spid}".rstrip(":"): pence for (line, spid), pence in as_parts(amounts or {}).items()},
        last_invoice_id=since,
        gross_pence=credit.gross_pence + credit.later.gross_pence if is_paid_in_full else credit.agreed.gross_pence,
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
    if request.approved_by or request.gross_pence <= 0:
        return False
    unapproved = CreditRequest.objects.filter(state=CreditRequest.State.GIVEN, approved_by=None, gross_pence__gt=0)
    earlier = unapproved.filter(invoice__in=Invoice.objects.versions_of(request.invoice) if request.invoice else [])
    pence = request.gross_pence + earlier.aggregate(pence=Sum("gross_pence", default=0))["pence"]
    return pence > to_pence(settings.SLUICE_SECOND_APPROVER_ABOVE)


def _lock_pending(request: CreditRequest) -> CreditRequest:
    locks.lock_account(request.wholesaler_id, request.retailer_id)
    request = CreditRequest.objects.get(pk=request.pk)
    if not request.is_pending:
        raise ConflictError(f"This credit has already been {request.get_state_display().lower()}.")
    return request


def _give(request: CreditRequest, actor: User | None, now: datetime) -> None:
    if request.rebills:
        _reprice(request, request.rebills, actor, now)
    elif request.invoice:
        _concede(request, request.invoice, actor, now)
    request.state, request.decided_at = CreditRequest.State.GIVEN, now
    request.save()
    if request.invoice and not request.rebills:
        _close_queries_on_credited_lines(request.invoice, request.reason, actor, now)


def _concede(request: CreditRequest, invoice: Invoice, actor: User | None, now: datetime) -> None:
    """Records what was agreed, pays it out by a credit note as far as one can, and posts the rest."""
    credit = work_out_credit(invoice, amounts_of(request), request.kind, request.last_invoice_id)
    for _, concession in credit.concessions:
        concession.request = request
    Concession.objects.bulk_create((concession for _, concession in credit.concessions), batch_size=1000)
    if credit.payouts:
        request.credit_note = issue_credit_note(invoice, credit, request.reason, actor=actor, now=now)
    subjects = {subject for subject, each in credit.concessions if subject.spid or each.line.charge_id}
    for history in histories_of(sorted(subjects, key=str)).values():
        post_correction(history, actor=actor, now=now)
    follow_job_credits(invoice=invoice, actor=actor, now=now)
    if months := {each.line.month for _, each in credit.concessions if not each.line.charge_id}:
        correct_groups(wholesaler_id=invoice.wholesaler_id, retailer_id=invoice.retailer_id, months=months, now=now)
    if dispute := request.dispute:
        dispute.credit_note, dispute.was_corrected = request.credit_note, credit.met_pence > 0
        close_dispute(dispute, Dispute.State.UPHELD, request.reason, actor=request.requested_by, now=now)


def _reprice(request: CreditRequest, old: ChargeBatch, actor: User | None, now: datetime) -> None:
    rows: list[ChargeRow] = [
        (explanation, spid, date.fromisoformat(first), date.fromisoformat(last), Decimal(quantity), days, year, pence)
        for explanation, spid, first, last, quantity, days, year, pence in request.replacement["rows"]
    ]
    new = correct_charges(subject=Subject.of(old, old.charges.order_by("id").first()), due=rows, actor=actor, now=now)
    follow_job_price(batch=old, actor=actor, now=now)
    details = request.replacement["details"]
    source_named(old.source).rebilled(old=old, new=new or old, details=details, actor=actor, now=now)
    summary = f"Rebilled {old.reference} at {format_pence(sum(pence for *_, pence in rows))}: {request.reason}"
    record("charges.rebilled", summary, about=request, actor=actor, now=now)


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
