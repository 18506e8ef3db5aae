"""Credits: asking for one, and giving it once the second-person rule allows."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from uuid import uuid4

from django.db import transaction

from charges.approvals.models import Approval, ApprovalKind
from charges.approvals.operations import approve, authorise, reject, withdraw
from charges.approvals.queries import pending_for
from charges.billing.ledger import locks
from charges.billing.ledger.corrections import correct_charges, correct_groups, post_correction
from charges.billing.models import ChargeBatch, Concession, CreditKind, CreditRequest, Dispute, Invoice
from charges.billing.operations.credit_notes import issue_credit_note
from charges.billing.operations.outcomes import close_dispute
from charges.billing.operations.recurring import follow_job_credits, follow_job_price
from charges.billing.queries.approvals import subjects_of_credit
from charges.billing.queries.concessions import Amounts, amounts_of, as_parts, kind_for, last_invoice_id
from charges.billing.queries.credits import creditable
from charges.billing.queries.payouts import Credit, work_out_credit
from charges.billing.sources import source_named
from charges.billing.subjects import Subject, histories_of
from charges.billing.subjects.history import ChargeRow
from portal.accounts.audit import record
from portal.accounts.models import User
from portal.core.errors import ConflictError, required_text
from portal.core.money import format_pence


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
    conceded = (subject for subject, _ in credit.concessions)
    return submit(request, about=conceded, credit=credit, actor=actor, now=now)


def submit(
    request: CreditRequest,
    *,
    about: Iterable[Subject] = (),
    credit: Credit | None = None,
    authorised_pence: int = 0,
    actor: User | None,
    now: datetime,
) -> CreditRequest:
    """Saves a new request, and gives it unless it needs a second person. The caller holds the account's lock.

    `authorised_pence` of it has passed that rule already. `credit` is what it does, if that has just been worked out.
    """
    request.reason = required_text(request.reason, "Give the reason for the credit.", field="reason")
    request.key, request.requested_by, request.requested_at = request.key or uuid4().hex, actor, now
    request.save()
    approval = Approval(
        wholesaler=request.wholesaler,
        retailer=request.retailer,
        kind=ApprovalKind.CREDIT,
        key=str(request.pk),
        summary=f"A credit of {format_pence(request.gross_pence)} to {request.retailer}",
        reason=request.reason,
        url=request.get_absolute_url(),
        effect_pence=request.gross_pence - authorised_pence,
    )
    names, others = subjects_of_credit(request.invoice, list(about))
    if request.approved_by or authorise(approval, subjects=names, also_counts=others, actor=actor, now=now):
        give_credit(request, credit, actor=actor, now=now)
    return request


@transaction.atomic
def approve_credit(*, request: CreditRequest, actor: User, now: datetime) -> CreditRequest:
    approve(approval=_approval_of(request), actor=actor, now=now)
    return CreditRequest.objects.get(pk=request.pk)


@transaction.atomic
def reject_credit(*, request: CreditRequest, reason: str, actor: User, now: datetime) -> CreditRequest:
    reject(approval=_approval_of(request), reason=reason, actor=actor, now=now)
    return CreditRequest.objects.get(pk=request.pk)


def _approval_of(request: CreditRequest) -> Approval:
    locks.lock_account(request.wholesaler_id, request.retailer_id)
    if approval := pending_for(request.wholesaler_id, ApprovalKind.CREDIT, request.pk):
        return approval
    state = CreditRequest.objects.get(pk=request.pk).get_state_display()
    raise ConflictError(f"This credit has already been {state.lower()}.")


def give_credit(request: CreditRequest, credit: Credit | None = None, *, actor: User | None, now: datetime) -> None:
    """For one that has passed the second-person rule. The caller holds the account's lock."""
    if request.rebills:
        _reprice(request, request.rebills, actor, now)
    elif invoice := request.invoice:
        credit = credit or work_out_credit(invoice, amounts_of(request), request.kind, request.last_invoice_id)
        _concede(request, invoice, credit, actor, now)
    request.state, request.decided_at = CreditRequest.State.GIVEN, now
    request.save()
    if request.invoice and not request.rebills:
        _close_queries_on_credited_lines(request.invoice, request.reason, actor, now)


def turn_down_credit(request: CreditRequest, reason: str, *, now: datetime) -> None:
    request.state, request.rejection, request.decided_at = CreditRequest.State.REJECTED, reason, now
    request.save()


def _concede(request: CreditRequest, invoice: Invoice, credit: Credit, actor: User | None, now: datetime) -> None:
    """Records what was agreed, pays it out by a credit note as far as one can, and posts the rest."""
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
            why = "The line was credited in full by another credit note."
            withdraw(invoice.wholesaler_id, ApprovalKind.CREDIT, overtaken.pk, why, now=now)
            turn_down_credit(overtaken, why, now=now)
        close_dispute(
            dispute, Dispute.State.UPHELD, f"The line has been credited in full. {reason}", actor=actor, now=now
        )
