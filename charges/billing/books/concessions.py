"""What has been billed is what is due less what is conceded: for each credited subject, and for each group."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from charges.billing.books.restated import Figures, between, figures_of, met_by_falls
from charges.billing.checking import Finding, Note, Scope
from charges.billing.ledger.corrections import correct_groups_job
from charges.billing.models import Charge, ChargeBatch, Concession, CreditKind, Discrepancy, InvoiceLine, Kind
from charges.billing.subjects import History, Subject, histories_of
from charges.billing.subjects.groups import changed_members, group_credits, group_sums, posted_for_groups
from portal.core.batching import batched
from portal.core.money import format_pence
from portal.jobs.models import Job

SUBJECTS_PER_CHUNK = 500
ABOUT = ("wholesaler", "retailer", "source", "subject")


def subjects_are_billed_what_is_left(scope: Scope) -> Iterator[str]:
    """A subject with no credit is billed its price, which its source checks."""
    for subject, history in _histories(sorted(set(_credited_subjects(scope)), key=str)):
        for charge in figures_of(history).values():
            if charge.billed != charge.left:
                name = " ".join(filter(None, (subject.spid, subject.name)))
                yield (
                    f"{name} has been billed {format_pence(charge.billed)} for “{charge.explanation}”, but "
                    f"{format_pence(charge.due)} is due and {format_pence(charge.due - charge.left)} is conceded."
                )


def _histories(subjects: Sequence[Subject]) -> Iterator[tuple[Subject, History]]:
    for some in batched(subjects, SUBJECTS_PER_CHUNK):
        yield from histories_of(some).items()


def _credited_subjects(scope: Scope) -> Iterator[Subject]:
    """By every trace that a credit leaves, so that one which has lost its concession is still found."""
    lines = InvoiceLine.objects.filter(scope.where(wholesaler="invoice__wholesaler"))
    conceded = Concession.objects.filter(scope.where(day="line__month"))
    corrections = ChargeBatch.objects.filter(scope.where(), corrects__isnull=False)
    for charges in (
        Charge.objects.filter(pk__in=conceded.values("line__charge")),
        Charge.objects.filter(pk__in=lines.filter(credits__isnull=False).values("credits__charge")),
        Charge.objects.filter(batch__in=corrections, explanation__concedes__isnull=False),
    ):
        for charge in charges.select_related("batch", "explanation").iterator():
            if charge.spid or charge.batch.kind != Kind.PRIMARY:
                yield Subject.of(charge.batch, charge)
    named = conceded.filter(line__charge=None).exclude(spid="")
    yield from map(Subject._make, named.values_list(*ABOUT, "spid", "line__month").iterator())


def groups_are_billed_what_is_left(scope: Scope) -> Iterator[Finding]:
    credits = group_credits().filter(scope.where(day="line__month")).select_related("line__invoice")
    by_month = defaultdict(list)
    for credit in credits:
        about = (credit.wholesaler_id, credit.retailer_id, credit.source, credit.subject)
        by_month[Subject(*about, starts_on=credit.line.month)].append(credit)
    for month, its_credits in by_month.items():
        posted, lines = posted_for_groups(month), {each.line.explanation_id: each.line for each in its_credits}
        for explanation_id, conceded in _conceded_by_groups(month, its_credits).items():
            if pence := -conceded - posted[explanation_id]:
                line = lines[explanation_id]
                what = f"The credits on line {line.position} of {line.invoice.number}"
                if _is_waiting(month):
                    yield Note(what, "they have yet to follow the month's corrections.", pence)
                else:
                    given = format_pence(-posted[explanation_id])
                    yield f"{what} concede {format_pence(conceded)}, but {given} has been given back."


@dataclass
class _Group:
    """The charges on one primary line. Those that nothing has touched are left as the line billed them."""

    line: InvoiceLine
    credits: list[Concession]
    left: int
    # What is left of charges that an earlier invoice billed, which this line only corrected.
    only_corrected: int = 0
    fall: int = 0
    # By each credit's id, the part of the fall that had been invoiced when it was raised.
    invoiced: Counter[int] = field(default_factory=Counter)

    def add(self, charge: Figures, history: History) -> None:
        level = charge.due_on(self.line.invoice_id)
        self.left += charge.left - sum(history.on_line(self.line))
        self.only_corrected += charge.left if history.was_billed_before(self.line) else 0
        self.fall += level - charge.due - charge.met_at(charge.due)
        for credit in self.credits:
            then = charge.due_on(credit.last_invoice_id)
            self.invoiced[credit.pk] += level - then - charge.met_at(then)

    @property
    def is_cancelled(self) -> bool:
        return any(each.kind == CreditKind.CANCELLED for each in self.credits)

    @property
    def conceded(self) -> int:
        if self.is_cancelled:
            return max(self.left - self.only_corrected, 0)
        overcharges = (each for each in self.credits if each.kind == CreditKind.OVERCHARGE)
        met = met_by_falls((self.fall - max(self.invoiced[each.pk], 0), each.amount_pence) for each in overcharges)
        return max(min(sum(each.amount_pence for each in self.credits) - met, self.left), 0)


def _conceded_by_groups(month: Subject, credits: Sequence[Concession]) -> dict[int, int]:
    """By explanation. No rule says which of two lines' credits has a charge that they share, so billing decides."""
    groups: dict[int, _Group] = {}
    for credit in credits:
        groups.setdefault(credit.line_id, _Group(credit.line, [], credit.line.net_pence)).credits.append(credit)
    competing, owners = set(), dict[tuple[str, int], int]()
    conceded, left = Counter[int](), Counter[int]()
    for group in groups.values():
        explanation_id = group.line.explanation_id
        for subject, history in _histories(changed_members(month, [group.line])[group.line.pk]):
            name = history.name_of(explanation_id)
            group.add(figures_of(history)[name], history)
            if len(groups) > 1 and (owner := owners.setdefault((subject.spid, name), group.line.pk)) != group.line.pk:
                competing |= {explanation_id, groups[owner].line.explanation_id}
        if group.is_cancelled and group.only_corrected and len(group.credits) > 1:
            competing.add(explanation_id)
        conceded[explanation_id] += group.conceded
        left[explanation_id] += group.left
    held_back = Discrepancy.objects.held_back().filter(**dict(zip(ABOUT, month[:4], strict=True)), spid="")
    amounts = held_back.filter(explanation__in=list(left)).values_list("explanation", "amount_pence", "fixed_pence")
    for explanation_id, pence, fixed in amounts:
        conceded[explanation_id] = between(conceded[explanation_id] + pence - fixed, 0, left[explanation_id]) + fixed
    shares = group_sums(month) if competing else {}
    return {pk: shares[pk].conceded_pence if pk in competing else pence for pk, pence in conceded.items()}


def _is_waiting(month: Subject) -> bool:
    """Its own job posts what is missing, and so does the invoice that takes the month's corrections."""
    if (
        ChargeBatch.objects.unbilled()
        .about(month.source, month.name)
        .filter(retailer=month.retailer_id, wholesaler=month.wholesaler_id)
        .exists()
    ):
        return True
    jobs = Job.objects.outstanding().filter(task=correct_groups_job.name, wholesaler=month.wholesaler_id)
    return jobs.filter(payload__retailer=month.retailer_id, payload__month=str(month.starts_on)).exists()
