"""Steps that disputes and credits share."""

from datetime import datetime

from charges.billing.models import Dispute
from portal.accounts.audit import record
from portal.accounts.models import User
from portal.core.money import format_pence
from portal.jobs.operations import publish_event, send_email


def close_dispute(dispute: Dispute, state: Dispute.State, answer: str, *, actor: User | None, now: datetime) -> None:
    dispute.state, dispute.answer, dispute.decided_by, dispute.decided_at = state, answer, actor, now
    dispute.save()
    announce_dispute(dispute, state.value, actor=actor, now=now)
    if state != Dispute.State.WITHDRAWN:
        send_email(
            to=[dispute.raised_by.email if dispute.raised_by else dispute.retailer.email],
            subject=f"Your query on {dispute.invoice.number} was {dispute.outcome.lower()}",
            template="billing/email/dispute_decided.txt",
            context={"dispute": dispute},
            wholesaler=dispute.wholesaler,
        )


def announce_dispute(dispute: Dispute, what: str, *, actor: User | None, now: datetime) -> None:
    invoice, event = dispute.invoice, f"dispute.{what}"
    summary = f"{dispute} {what}: {format_pence(dispute.net_pence)} on line {dispute.line.position} of {invoice.number}"
    record(event, summary, about=dispute, actor=actor, now=now)
    data = {"id": dispute.pk, "invoice": invoice.pk, "number": invoice.number, "state": dispute.state}
    data["outcome"] = dispute.outcome
    publish_event(retailer=dispute.retailer, event=event, data=data, now=now)
