from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import datetime

from django.db import transaction
from django.db.models import Sum

from charges.billing.ledger import locks
from charges.billing.models import Charge, CreditRequest, Dispute, InvoiceLine
from charges.billing.operations.credits import request_credit
from charges.billing.operations.outcomes import announce_dispute, close_dispute
from charges.billing.queries.concessions import last_invoice_id, part_queried
from charges.billing.queries.credits import creditable_pence, refuse_void
from charges.billing.queries.lines import charges_of
from charges.billing.sources import source_named
from charges.billing.vat import VatRate
from portal.accounts.models import User, Wholesaler
from portal.accounts.roles import Role
from portal.core.errors import ConflictError, RefusalError, required_text
from portal.core.money import format_pence
from portal.jobs.operations import send_email


@transaction.atomic
def raise_dispute(
    *,
    line: InvoiceLine,
    charge: Charge | None = None,
    net_pence: int | None = None,
    query: str,
    notify: bool = True,
    actor: User | None,
    now: datetime,
) -> Dispute:
    """Queries a line, or one charge within it: for `net_pence`, or else for all that is left of it."""
    invoice = line.invoice
    locks.lock_account(invoice.wholesaler_id, invoice.retailer_id)
    refuse_void(invoice)
    query = required_text(query, "Say what you think is wrong.", field="query")
    if charge and not charges_of(line).filter(pk=charge.pk).exists():
        raise RefusalError("That charge is not part of this line.", field="charge")
    charge = None if line.first.charge_id else charge
    if line.disputes.filter(state=Dispute.State.OPEN, charge=charge).exists():
        raise ConflictError("There is already an open query on this.")
    if (limit := disputable_pence(line, charge)) <= 0:
        raise RefusalError("There is nothing left on this line to query.")
    net_pence = limit if net_pence is None else net_pence
    if not 0 < net_pence <= limit:
        raise RefusalError(f"Give an amount above zero and up to {format_pence(limit)}.", field="amount")
    dispute = Dispute.objects.create(
        wholesaler=invoice.wholesaler,
        retailer=invoice.retailer,
        invoice=invoice,
        line=line,
        charge=charge,
        net_pence=net_pence,
        gross_pence=net_pence + VatRate(line.vat, line.vat_percent).on(net_pence),
        query=query,
        last_invoice_id=last_invoice_id(),
        raised_at=now,
        raised_by=actor,
    )
    announce_dispute(dispute, "raised", actor=actor, now=now)
    if notify:
        subject = f"{invoice.retailer} has queried {invoice.number}"
        email_finance(invoice.wholesaler, subject, "billing/email/dispute_raised.txt", {"dispute": dispute})
        tell_sources([dispute])
    return dispute


def tell_sources(disputes: Iterable[Dispute]) -> None:
    """Lets whoever did the work know that its charge has been queried."""
    queried: dict[str, dict[str, list[Dispute]]] = defaultdict(lambda: defaultdict(list))
    for dispute in disputes:
        if charge := dispute.line.first.charge:
            queried[charge.batch.source][charge.batch.subject].append(dispute)
    for name, by_subject in queried.items():
        source_named(name).queried(by_subject)


def email_finance(wholesaler: Wholesaler, subject: str, template: str, context: Mapping[str, object]) -> None:
    finance = User.objects.with_role(Role.FINANCE).filter(wholesaler=wholesaler).values_list("email", flat=True)
    send_email(to=finance, subject=subject, template=template, context=context, wholesaler=wholesaler)


def disputable_pence(line: InvoiceLine, charge: Charge | None = None) -> int:
    """What has been neither credited nor queried."""
    if line.invoice.is_credit_note:
        return 0
    queried = line.disputes.filter(state=Dispute.State.OPEN)
    left = creditable_pence(line) - queried.aggregate(pence=Sum("net_pence", default=0))["pence"]
    return min(left, charge.amount_pence, creditable_pence(line, charge.spid)) if charge else left


@transaction.atomic
def uphold_dispute(
    *, dispute: Dispute, net_pence: int | None = None, answer: str, actor: User | None, now: datetime
) -> CreditRequest:
    """Credits the disputed sum, or part of it. The dispute stays open while a large credit waits for approval."""
    dispute = _lock_undecided(dispute)
    answer = required_text(answer, "Give the retailer an answer.", field="answer")
    amounts = part_queried(dispute, net_pence)
    return request_credit(
        invoice=dispute.invoice, amounts=amounts, reason=answer, dispute=dispute, actor=actor, now=now
    )


@transaction.atomic
def decline_dispute(*, dispute: Dispute, answer: str, actor: User | None, now: datetime) -> Dispute:
    dispute = _lock_undecided(dispute)
    close_dispute(
        dispute,
        Dispute.State.DECLINED,
        required_text(answer, "Give the retailer an answer.", field="answer"),
        actor=actor,
        now=now,
    )
    return dispute


@transaction.atomic
def withdraw_dispute(*, dispute: Dispute, actor: User | None, now: datetime) -> Dispute:
    dispute = _lock_undecided(dispute)
    close_dispute(dispute, Dispute.State.WITHDRAWN, "", actor=actor, now=now)
    return dispute


def _lock_undecided(dispute: Dispute) -> Dispute:
    locks.lock_account(dispute.wholesaler_id, dispute.retailer_id)
    dispute = Dispute.objects.get(pk=dispute.pk)
    if not dispute.is_open:
        raise ConflictError(f"This query has already been {dispute.state}.")
    if dispute.credit_requests.filter(state=CreditRequest.State.PENDING).exists():
        raise ConflictError("A decision on this query is waiting for approval.")
    return dispute
