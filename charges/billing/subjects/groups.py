"""Credits on a primary line that name no supply point, and so belong to all of its charges as a group.

A line may have a million members. Only those that have been corrected or credited are read; the rest count as one.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from django.db.models import Q, QuerySet, Sum
from django.db.models.functions import Coalesce

from charges.billing.models import Charge, ChargeBatch, Concession, CreditKind, Discrepancy, InvoiceLine
from charges.billing.subjects import rules
from charges.billing.subjects.history import History
from charges.billing.subjects.loading import Subject, histories_of
from charges.billing.subjects.sharing import Claim, SharedCharge

# How the key starts of a batch that adjusts what groups concede. The first release gave such batches their own source.
GROUP_KEY = "group:"
OFFSET = "credit-offset"


class GroupSums(NamedTuple):
    """For the groups on one explanation's lines. `posted_pence` is the net of their credit notes and adjustments."""

    line: InvoiceLine
    conceded_pence: int
    posted_pence: int

    @property
    def to_post_pence(self) -> int:
        return -self.conceded_pence - self.posted_pence


class _Member(NamedTuple):
    charge: SharedCharge
    on_line: int
    level: int
    # The fall that documents had shown when the credit was raised, less what its own credits use.
    invoiced_fall: int = 0

    @property
    def fall(self) -> int:
        return self.level - self.charge.due - self.charge.used


def group_credits() -> QuerySet[Concession]:
    return Concession.objects.filter(spid="", line__charge=None)


def group_sums(month: Subject, proposed: Collection[Concession] = ()) -> dict[int, GroupSums]:
    """By explanation, for a retailer's `month` with no SPID. `proposed` are credits to count as though given."""
    credits = [*group_credits().filter(_about(month)).select_related("line"), *(c for c in proposed if not c.spid)]
    if not credits:
        return {}
    lines = {credit.line.pk: credit.line for credit in credits}
    named = [each for each in proposed if each.spid]
    changed = changed_members(month, lines.values(), also={each.spid for each in named})
    histories = histories_of({subject for subjects in changed.values() for subject in subjects})
    for each in named:
        if (subject := month._replace(spid=each.spid)) in histories:
            histories[subject] = histories[subject].with_concessions([each])
    charges: dict[tuple[str, int], SharedCharge] = {}
    groups = [
        (credit, _members(credit, {each.spid: histories[each] for each in changed[credit.line.pk]}, charges))
        for credit in credits
    ]
    conceded, posted = _concede(groups), posted_for_groups(month)
    held = Discrepancy.objects.held_back().filter(_about(month), spid="")
    for explanation, pence, fixed in held.values_list("explanation", "amount_pence", "fixed_pence"):
        left = {id(m.charge): m.charge.left for c, ms in groups if c.line.explanation_id == explanation for m in ms}
        conceded[explanation] += rules.clamp(pence - fixed, -conceded[explanation], sum(left.values())) + fixed
    by_explanation = {line.explanation_id: line for line in lines.values()}
    return {pk: GroupSums(line, conceded[pk], posted[pk]) for pk, line in by_explanation.items()}


def changed_members(
    month: Subject, lines: Collection[InvoiceLine], also: Collection[str] = ()
) -> dict[int, list[Subject]]:
    """By each line's id, those on it that another batch charges or corrects, or that have a credit of their own."""
    batches = list(ChargeBatch.objects.filter(_about(month)).values_list("pk", "invoice", "corrects"))
    credited = Concession.objects.filter(_about(month)).values("spid")
    spids: dict[tuple[int, int], set[str]] = defaultdict(set)
    for invoice_id in {line.invoice_id for line in lines}:
        invoiced = [pk for pk, invoice, _ in batches if invoice == invoice_id]
        others = [pk for pk, invoice, corrects in batches if invoice != invoice_id or corrects]
        explanations = {line.explanation_id for line in lines}
        members = Charge.objects.filter(batch__in=invoiced, explanation__in=explanations).exclude(spid="")
        for among in (Charge.objects.filter(batch__in=others).values("spid"), credited, also):
            for explanation, spid in members.filter(spid__in=among).values_list("explanation", "spid"):
                spids[invoice_id, explanation].add(spid)
    return {
        line.pk: [month._replace(spid=spid) for spid in sorted(spids[line.invoice_id, line.explanation_id])]
        for line in lines
    }


def posted_for_groups(month: Subject) -> Counter[int]:
    """By explanation, the net of the credit notes' lines that name no supply point, and of later adjustments."""
    account = {"wholesaler": month.wholesaler_id, "retailer": month.retailer_id}
    batches = ChargeBatch.objects.filter(
        Q(source=month.source, key__startswith=GROUP_KEY) | Q(source=OFFSET), subject=month.name, **account
    )
    rows = Charge.objects.filter(batch__in=list(batches.values_list("pk", flat=True)))
    priced = rows.values_list(Coalesce("explanation__concedes", "explanation"))
    posted = Counter(dict(priced.annotate(Sum("amount_pence"))))
    notes = InvoiceLine.objects.filter(
        credits__in=group_credits().filter(_about(month)).values("line"), spid=""
    ).order_by()
    posted.update(dict(notes.values_list("explanation").annotate(Sum("net_pence"))))
    return posted


def _about(month: Subject) -> Q:
    return Q(source=month.source, subject=month.name, wholesaler=month.wholesaler_id, retailer=month.retailer_id)


def _members(
    credit: Concession, changed: dict[str, History], charges: dict[tuple[str, int], SharedCharge]
) -> list[_Member]:
    line, members, unchanged = credit.line, [], credit.line.net_pence
    for spid, history in changed.items():
        name = history.name_of(line.explanation_id)
        sums, on_line = history.sums[name], sum(history.on_line(line))
        unchanged -= on_line
        if credit.kind == CreditKind.CANCELLED and history.was_billed_before(line):
            continue
        level, then = (history.due_by(name, pk) for pk in (line.invoice_id, credit.last_invoice_id))
        charge = SharedCharge(sums.due_pence, sums.due_pence - sums.conceded_pence, sums.used_pence)
        invoiced_fall = level - then - rules.used_up(then, history.credits_on(name))
        members.append(_Member(charges.setdefault((spid, name), charge), on_line, level, invoiced_fall))
    return [
        *members,
        _Member(charges.setdefault(("", line.pk), SharedCharge(unchanged, unchanged)), unchanged, unchanged),
    ]


def _concede(groups: Sequence[tuple[Concession, list[_Member]]]) -> Counter[int]:
    """What each explanation's groups concede. Groups that share members never use one fall, or one charge, twice."""
    conceded: Counter[int] = Counter()
    cancelled = [(credit, members) for credit, members in groups if credit.kind == CreditKind.CANCELLED]
    for credit, members in sorted((each for each in groups if each not in cancelled), key=lambda g: _fall(g[1])):
        used = rules.clamp(_fall(members), 0, credit.amount_pence) if credit.kind == CreditKind.OVERCHARGE else 0
        for member, share in _shares(used, members, (each.fall for each in members)):
            member.charge.used += share
        claim = Claim([each.charge for each in members])
        conceded[credit.line.explanation_id] += claim.take(credit.amount_pence - used)
    # A charge that is on two lines goes back on each as it was charged, before either takes any later rise.
    for takes_all in (False, True):
        for credit, members in cancelled:
            for charge, on_line, *_ in members:
                most = charge.left + charge.taken_by.total()
                conceded[credit.line.explanation_id] += Claim([charge]).take(most if takes_all else min(on_line, most))
    return conceded


def _fall(members: Sequence[_Member]) -> int:
    return sum(each.fall for each in members) - max(sum(each.invoiced_fall for each in members), 0)


def _shares(pence: int, members: Sequence[_Member], limits: Iterable[int]) -> list[tuple[_Member, int]]:
    shares = []
    for member, limit in zip(members, limits, strict=True):
        shares.append((member, share := rules.clamp(pence, 0, limit)))
        pence -= share
    return shares
