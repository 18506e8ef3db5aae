"""Whether a statement's row is one that an earlier statement showed."""

import re
from collections import defaultdict
from collections.abc import Callable, Container, Hashable, Iterable, Sequence
from dataclasses import dataclass

from charges.bank.models import StatementLine, Transaction
from charges.billing.queries.references import normalised
from portal.core.batching import batched

WORD = re.compile(r"[^\W_]+")


@dataclass(eq=False)
class Known:
    """A transaction, with all that its statements have said of it."""

    transaction: Transaction
    lines: list[StatementLine]

    def can_be(self, line: StatementLine, *, by_balance: bool) -> bool:
        """Whether no better test than this one applies to the two rows, for only the best decides."""
        both_have_ids = line.bank_id and any(each.bank_id for each in self.lines)
        both_have_balances = line.balance_pence is not None and any(e.balance_pence is not None for e in self.lines)
        return not both_have_ids and (by_balance or not both_have_balances)


Keys = Callable[[StatementLine], Iterable[Hashable]]


class SameRows:
    """Pairs a statement's unsaved lines, one to one, with the transactions that are already held, and not `taken`."""

    def __init__(self, wholesaler_id: int, lines: Sequence[StatementLine], taken: Container[Transaction]) -> None:
        self.found: dict[int, Transaction] = {}  # by the line's place
        self._lines = lines
        self._free = dict.fromkeys(each for each in _load(wholesaler_id, lines) if each.transaction not in taken)
        self._pair(_by_id, lambda known, line: True)
        # A balance can recur in a day, as when money comes, goes and comes again. Then the words choose.
        self._pair(_by_balance_and_words, lambda known, line: known.can_be(line, by_balance=True))
        self._pair(_by_balance, lambda known, line: known.can_be(line, by_balance=True))
        self._pair(_by_words, lambda known, line: known.can_be(line, by_balance=False))
        self._pair(
            _by_reference,
            lambda known, line: (
                known.can_be(line, by_balance=False) and not (line.payer and all(each.payer for each in known.lines))
            ),
        )

    def left_over(self, keys: Keys) -> dict[int, Transaction]:
        """For each line that is new, a held transaction which shares one of `keys` and which the statement lacks."""
        index = self._index(keys)
        new = ((place, line) for place, line in enumerate(self._lines) if place not in self.found)
        return {place: index[key][0].transaction for place, line in new for key in keys(line) if key in index}

    def _pair(self, keys: Keys, applies: Callable[[Known, StatementLine], bool]) -> None:
        index = self._index(keys)
        for place, line in enumerate(self._lines):
            alike = () if place in self.found else (known for key in keys(line) for known in index.get(key, ()))
            if known := next((each for each in alike if each in self._free and applies(each, line)), None):
                self.found[place] = known.transaction
                del self._free[known]

    def _index(self, keys: Keys) -> dict[Hashable, list[Known]]:
        index = defaultdict(list)
        for known in self._free:
            for key in {key for line in known.lines for key in keys(line)}:
                index[key].append(known)
        return index


def by_id_alone(line: StatementLine) -> list[Hashable]:
    """A return may carry the id of the receipt that it takes back, so the direction counts."""
    return [(line.bank_id, line.transaction.amount_pence > 0)] if line.bank_id else []


def by_day_and_amount(line: StatementLine) -> list[Hashable]:
    return [(line.day, line.transaction.amount_pence)]


def _by_id(line: StatementLine) -> list[Hashable]:
    return [(line.bank_id, line.transaction.amount_pence)] if line.bank_id else []


def _by_balance(line: StatementLine) -> list[Hashable]:
    return [] if line.balance_pence is None else [(line.day, line.transaction.amount_pence, line.balance_pence)]


def _by_balance_and_words(line: StatementLine) -> list[Hashable]:
    return [(balance, words) for balance in _by_balance(line) for words in _by_words(line)]


def _by_words(line: StatementLine) -> list[Hashable]:
    """Layouts differ in case, spacing and punctuation, and in the order of the payer and the reference."""
    spellings = (normalised(line.words), frozenset(WORD.findall(line.words.upper())))
    return [(line.day, line.transaction.amount_pence, each) for each in spellings]


def _by_reference(line: StatementLine) -> list[Hashable]:
    """For two layouts of which only one names the payer."""
    return [(line.day, line.transaction.amount_pence, normalised(line.reference))] if line.reference else []


def _load(wholesaler_id: int, lines: Sequence[StatementLine]) -> list[Known]:
    """Those on the lines' days or with their ids."""
    held = StatementLine.objects.filter(statement__wholesaler=wholesaler_id)
    days = [line.day for line in lines]
    ids = set(held.filter(day__range=(min(days), max(days))).values_list("transaction", flat=True)) if days else set()
    for bank_ids in batched({line.bank_id for line in lines} - {""}):
        ids.update(held.filter(bank_id__in=bank_ids).values_list("transaction", flat=True))
    known: dict[int, Known] = {}
    for some in batched(sorted(ids)):
        for line in held.filter(transaction__in=some).select_related("transaction"):
            known.setdefault(line.transaction_id, Known(line.transaction, [])).lines.append(line)
    return list(known.values())
