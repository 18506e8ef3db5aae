"""Finance's decision on what was billed wrongly before an upgrade."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime

from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from charges.approvals import subjects
from charges.approvals.models import Approval, ApprovalKind
from charges.approvals.operations import approve, authorise, withdraw
from charges.approvals.queries import is_asker, pending_for
from charges.billing.ledger import locks
from charges.billing.ledger.corrections import correct_charges, correct_groups
from charges.billing.models import Discrepancy, VatTreatment
from charges.billing.queries.discrepancies import account_of, group_months, in_same_case, subject_of, title_of
from charges.billing.queries.vat_rates import vat_percent_on
from charges.billing.sources import source_named
from charges.billing.vat import VatRate, total, with_vat
from portal.accounts.audit import record
from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError
from portal.core.money import format_pence

Decision = Discrepancy.Decision


@dataclass
class Decided:
    """How many jobs, items and months were decided, and how many wait for a second person."""

    decided: int = 0
    waiting: int = 0

    def __str__(self) -> str:
        said = [f"{self.decided} decided."] if self.decided else []
        if self.waiting:
            said.append(f"{self.waiting} will be refunded once a second person in finance also puts them right.")
        return " ".join(said) or "Those had already been decided."


@transaction.atomic
def decide_discrepancies(*, discrepancies: Iterable[Discrepancy], decision: str, actor: User, now: datetime) -> Decided:
    """Decides each, with the rest of its case. What was left may later be put right, which is final."""
    if decision not in Decision.values:
        raise RefusalError("Say whether to put it right or to leave it.", field="decision")
    one_per_case = {(each.wholesaler_id, each.retailer_id, each.source, each.subject): each for each in discrepancies}
    for account in sorted({key[:2] for key in one_per_case}):
        locks.lock_account(*account)
    outcome = Decided()
    for discrepancy in one_per_case.values():
        discrepancy.refresh_from_db()
        if discrepancy.decision == decision:
            continue
        if discrepancy.decision == Decision.PUT_RIGHT:
            raise ConflictError(f"{title_of(discrepancy)} has already been put right for {discrepancy.retailer}.")
        case = in_same_case(discrepancy)
        if decision == Decision.LEAVE:
            withdraw(discrepancy.wholesaler_id, ApprovalKind.DISCREPANCY, case[0].pk, "It was left.", now=now)
            decide_case(case, decision, actor, now)
        elif not _put_right(case, actor, now):
            outcome.waiting += 1
            continue
        outcome.decided += 1
    return outcome


def _put_right(case: Sequence[Discrepancy], actor: User, now: datetime) -> bool:
    """Does it, or asks, or approves what somebody else asked. Says whether it is done."""
    first = case[0]
    if asked := pending_for(first.wholesaler_id, ApprovalKind.DISCREPANCY, first.pk):
        return not is_asker(actor, asked) and bool(approve(approval=asked, actor=actor, now=now))
    percent = vat_percent_on(first.wholesaler_id, timezone.localdate(now))
    sums = with_vat(
        (VatRate.of(each.explanation.vat if each.explanation else VatTreatment.STANDARD, percent), each.amount_pence)
        for each in case
    )
    approval = Approval(
        wholesaler=first.wholesaler,
        retailer=first.retailer,
        kind=ApprovalKind.DISCREPANCY,
        key=str(first.pk),
        summary=f"Putting right {title_of(first)}",
        reason=first.cause,
        url=reverse("billing:discrepancies"),
        effect_pence=-total(sums.values()).gross_pence,
    )
    if authorise(approval, subjects=[subjects.charged(first.source, first.subject)], actor=actor, now=now):
        decide_case(case, Decision.PUT_RIGHT, actor, now)
        return True
    for each in case:
        each.asked_by, each.decision, each.decided_by, each.decided_at = actor, "", None, None
        each.save()
    return False


def decide_case(case: Sequence[Discrepancy], decision: str, actor: User | None, now: datetime) -> None:
    for each in case:
        each.decision, each.decided_by, each.decided_at = decision, actor, now
        each.asked_by = each.asked_by if decision == Decision.PUT_RIGHT else None
        each.save()
    if decision == Decision.LEAVE:
        _audit("discrepancy.left", "Left as billed", case, actor, now)
        return
    for each in case:
        if each.explanation is None:
            source_named(each.source).put_right(each, actor=actor, now=now)
    months = group_months()
    for subject in dict.fromkeys(subject_of(each) for each in case if each.explanation):
        if subject in months and subject.starts_on:
            correct_groups(**account_of(case[0]), months=[subject.starts_on], now=now)
        else:
            correct_charges(subject=subject, actor=actor, now=now)
    _audit("discrepancy.put_right", "Put right", case, actor, now)


def _audit(action: str, verb: str, case: Sequence[Discrepancy], actor: User | None, now: datetime) -> None:
    first, pence = case[0], sum(each.amount_pence for each in case)
    wrong = f"{format_pence(abs(pence))} too {'little' if pence > 0 else 'much'}"
    summary = f"{verb}: {title_of(first)}, for which {first.retailer} was billed {wrong}"
    record(action, summary, about=first, actor=actor, now=now)
