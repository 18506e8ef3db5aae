"""Reading the first release's credit notes as concessions, and finding what it billed wrongly around them."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from django.db.models import Sum

from charges.billing.models import Concession, CreditKind, CreditRequest, Discrepancy, Explanation, InvoiceLine
from charges.billing.queries.concessions import Target, cancelling, concession_of, targets_of
from charges.billing.queries.discrepancies import group_months, subject_of
from charges.billing.subjects import Subject, histories_of
from charges.billing.subjects.groups import group_credits, group_sums
from charges.billing.subjects.rules import Agreed
from portal.core.batching import batched

REFUNDED_TWICE = "A credit refunded this, and a later correction refunded it again."
BILLED_AGAIN = "This was cancelled, and a later correction billed it again."
CREDIT_TAKEN_BACK = "A later correction took back a credit that had been agreed."
REFUND_TAKEN_BACK = "Cancelling an invoice took back money that the invoice had returned."
WAIVER_NOT_NEEDED = "A waiver came off charges that credits had already covered."
ONLY_MOVED = "Money is on a different line from the one that it belongs to. The total is right."


class _Wrong(NamedTuple):
    """A charge, or a group, whose sums do not agree. `credits` are those on it."""

    explanation: Explanation
    pence: int
    credits: list[Agreed]


def concessions_of(request: CreditRequest) -> list[Concession]:
    """Unsaved, for a credit that the release gave. Those given before it must have theirs."""
    note = InvoiceLine.objects.filter(invoice=request.credit_note_id)
    credited = {line: -pence for line, pence in note.values_list("credits", "net_pence")}
    is_cancelled = request.kind == CreditKind.CANCELLED
    lines = InvoiceLine.objects.filter(invoice=request.invoice_id)
    lines = (lines if is_cancelled else lines.filter(pk__in=note.values("credits"))).select_related(
        "explanation", "charge__batch__reversal", "charge__explanation"
    )
    targets = targets_of((line, "", credited.get(line.pk, 0)) for line in lines)
    if not is_cancelled:
        # A deposit went back less its credits, so its return must not use them up as a fall would.
        agreed = [(t, CreditKind.GOODWILL if t.line.explanation.deposit else CreditKind.OVERCHARGE) for t in targets]
    elif targets[0].is_group:
        agreed = _cancelled_groups(targets)
    else:
        agreed = [(target, CreditKind.CANCELLED) for target in targets if _was_cancelled(target)]
    concessions = [concession_of(target, kind, request.last_invoice_id) for target, kind in agreed]
    for concession in concessions:
        concession.request, concession.amount_pence = request, max(concession.amount_pence, 0)
    return concessions


def _was_cancelled(target: Target) -> bool:
    """The release rebilled a job whole, so no line of one is a rise. One that earlier credits had emptied counts."""
    charge = target.line.charge
    if charge is None or charge.amount_pence <= 0 or charge.batch.reverses_id:
        return False
    return target.pence > 0 or not hasattr(charge.batch, "reversal")


def _cancelled_groups(targets: list[Target]) -> list[tuple[Target, CreditKind]]:
    """As a cancellation is today, but with each line's rises together, since the note named no supply point."""
    agreed, rises = [], Counter[int]()
    for target, kind in cancelling(targets):
        if kind == CreditKind.CANCELLED:
            agreed.append((target, CreditKind.CANCELLED))
        else:
            rises[target.line.pk] += target.pence
    cancelled = {target.line.pk for target, _ in agreed}
    for target in targets:
        line = target.line
        if line.pk not in cancelled:
            rises[line.pk] -= line.concessions.aggregate(pence=Sum("amount_pence", default=0))["pence"]
        # A group's sums count a credit note's line only beside a concession, so one of nothing stands for a fall.
        if rises[line.pk] > 0 or (target.pence and line.pk not in cancelled):
            agreed.append((target._replace(pence=rises[line.pk]), CreditKind.GOODWILL))
    return agreed


def find_discrepancies() -> Iterator[Discrepancy]:
    """Unsaved, for each charge and group whose due − conceded − billed is not nil."""
    lines = InvoiceLine.objects.filter(credit_lines__invoice__request__rebills=None, credit_lines__isnull=False)
    charges = (line.charge for line in lines.select_related("charge__batch", "charge__explanation").iterator())
    subjects = {Subject.of(charge.batch, charge) for charge in charges if charge}
    for subject, wrongs in _wrongs_of(subjects | group_months()):
        by_vat = Counter[str]()
        for wrong in wrongs:
            by_vat[wrong.explanation.vat] += wrong.pence
        for wrong in wrongs:
            discrepancy = _discrepancy(subject, wrong)
            if not any(by_vat.values()):
                discrepancy.fixed_pence, discrepancy.cause = wrong.pence, ONLY_MOVED
                discrepancy.decision = Discrepancy.Decision.LEAVE
            yield discrepancy


def still_to_post(discrepancies: Iterable[Discrepancy]) -> list[tuple[Discrepancy, int]]:
    """What a correction would post for each, even though it is held back."""
    by_charge = {(subject_of(each), each.explanation_id): each for each in discrepancies}
    found = _wrongs_of({subject for subject, _ in by_charge})
    left = {(subject, wrong.explanation.pk): wrong.pence for subject, wrongs in found for wrong in wrongs}
    return [(discrepancy, left[charge]) for charge, discrepancy in by_charge.items() if charge in left]


def _wrongs_of(subjects: Collection[Subject]) -> Iterator[tuple[Subject, list[_Wrong]]]:
    months = group_months().intersection(subjects)
    for month in sorted(months, key=str):
        groups = (group for group in group_sums(month).values() if group.to_post_pence)
        yield month, [_Wrong(g.line.explanation, g.to_post_pence, _credits_on(month, g.line)) for g in groups]
    for some in batched(sorted(set(subjects) - months, key=str), 500):
        for subject, history in histories_of(some).items():
            charges = ((name, charge) for name, charge in history.sums.items() if charge.to_post_pence)
            yield subject, [_Wrong(c.explanation, c.to_post_pence, history.credits_on(name)) for name, c in charges]


def _credits_on(month: Subject, line: InvoiceLine) -> list[Agreed]:
    credits = group_credits().filter(
        retailer=month.retailer_id, source=month.source, subject=month.name, line__explanation=line.explanation_id
    )
    return [Agreed(*each) for each in credits.values_list("kind", "amount_pence")]


def _discrepancy(subject: Subject, wrong: _Wrong) -> Discrepancy:
    return Discrepancy(
        wholesaler_id=subject.wholesaler_id,
        retailer_id=subject.retailer_id,
        source=subject.source,
        subject=subject.name,
        starts_on=subject.starts_on,
        explanation=wrong.explanation,
        amount_pence=wrong.pence,
        cause=_cause(wrong),
    )


def _cause(wrong: _Wrong) -> str:
    if wrong.pence > 0:
        return WAIVER_NOT_NEEDED if wrong.explanation.is_waiver else REFUNDED_TWICE
    if any(each.kind == CreditKind.CANCELLED for each in wrong.credits):
        return BILLED_AGAIN
    return CREDIT_TAKEN_BACK if any(each.pence for each in wrong.credits) else REFUND_TAKEN_BACK
