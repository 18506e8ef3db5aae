"""Keeping a draft back from the automatic run."""

from collections.abc import Collection
from contextlib import suppress
from datetime import date, datetime

from django.db import transaction
from django.utils import timezone

from charges.billing.ledger import locks
from charges.billing.models import DraftHold
from charges.billing.queries.drafts import drafts_for, is_nil, month_end_url, sums_of, unbilled
from charges.billing.queries.vat_rates import draft_vat_percent
from portal.accounts.audit import record
from portal.accounts.models import Retailer, User, Wholesaler
from portal.core.errors import ConflictError, required_text

LEFT_UNTICKED = "It was left out when other drafts were approved."


@transaction.atomic
def hold_draft(
    *,
    wholesaler: Wholesaler,
    retailer: Retailer,
    kind: str,
    month: date,
    reason: str,
    actor: User | None,
    now: datetime,
) -> DraftHold:
    """Holds a draft until it is released or approved. Holding it again changes the reason."""
    reason = required_text(reason, "Say why the draft is held.", field="reason")
    locks.lock_account(wholesaler.pk, retailer.pk)
    percent = draft_vat_percent(wholesaler.pk, month, timezone.localdate(now))
    if is_nil(sums_of(unbilled(wholesaler, month).filter(retailer=retailer, kind=kind), percent)):
        raise ConflictError(f"{retailer} has no {kind} draft for {month:%B %Y}. It may have been issued.")
    holds = DraftHold.objects.filter(wholesaler=wholesaler, retailer=retailer, kind=kind)
    if same := holds.filter(month=month, reason=reason).first():
        return same
    details = {"month": month, "reason": reason, "held_at": now, "held_by": actor}
    hold, _ = holds.update_or_create(wholesaler=wholesaler, retailer=retailer, kind=kind, defaults=details)
    _record("draft.held", f"Held the {kind} draft for {retailer}: {reason}", hold, actor, now)
    return hold


@transaction.atomic
def release_draft(*, wholesaler: Wholesaler, retailer: Retailer, kind: str, actor: User | None, now: datetime) -> None:
    """Lets the automatic run issue a draft again. One that is not held is left as it is."""
    locks.lock_account(wholesaler.pk, retailer.pk)
    if hold := DraftHold.objects.filter(wholesaler=wholesaler, retailer=retailer, kind=kind).first():
        _record("draft.released", f"Released the {kind} draft for {retailer}", hold, actor, now)
        hold.delete()


def hold_unapproved(
    *,
    wholesaler: Wholesaler,
    month: date,
    approved: Collection[tuple[int, str]],
    through_batch_id: int | None,
    actor: User | None,
    now: datetime,
) -> None:
    """Releases the approved drafts, and holds each other one that the person saw and could have approved."""
    for draft in drafts_for(wholesaler, month, through_batch_id=through_batch_id):
        retailer, kind = draft.retailer, draft.kind.value
        if (retailer.pk, kind) in approved:
            release_draft(wholesaler=wholesaler, retailer=retailer, kind=kind, actor=actor, now=now)
        elif not (draft.hold or draft.waiting_for):
            # Somebody else may have issued it since the list was made.
            with suppress(ConflictError):
                hold_draft(
                    wholesaler=wholesaler,
                    retailer=retailer,
                    kind=kind,
                    month=month,
                    reason=LEFT_UNTICKED,
                    actor=actor,
                    now=now,
                )


def _record(action: str, summary: str, hold: DraftHold, actor: User | None, now: datetime) -> None:
    record(action, summary, about=hold, url=month_end_url(hold.month), actor=actor, now=now)
