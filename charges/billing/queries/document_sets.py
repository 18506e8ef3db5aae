"""Finding the documents that an amount pays."""

from collections.abc import Sequence

from charges.billing.queries.balances import BalancedInvoice

# The search lists each half's subsets, which for this many is twice 4,096.
MAX_SEARCHED = 24


def only_set_for(pence: int, documents: Sequence[BalancedInvoice]) -> list[BalancedInvoice]:
    """The open documents that add up to `pence`. None at all if no set does, or several do, or there are too many."""
    if sum(each.outstanding_pence for each in documents) == pence:
        return list(documents)
    credit = -sum(each.outstanding_pence for each in documents if each.is_credit_note)
    possible = [each for each in documents if each.outstanding_pence <= pence + credit]
    if len(possible) > MAX_SEARCHED:
        return []
    first, second = _sets_by_total(possible[::2]), _sets_by_total(possible[1::2])
    found = [(some, second[pence - total]) for total, some in first.items() if pence - total in second]
    if len(found) != 1:
        return []
    some, others = found[0]
    return [] if some is None or others is None else [each for each in possible if each.pk in some + others]


def _sets_by_total(documents: Sequence[BalancedInvoice]) -> dict[int, tuple[int, ...] | None]:
    """The ids that make each possible total, or None where more than one set does."""
    sets: dict[int, tuple[int, ...] | None] = {0: ()}
    for document in documents:
        for total, ids in list(sets.items()):
            larger = total + document.outstanding_pence
            sets[larger] = None if ids is None or larger in sets else (*ids, document.pk)
    return sets
