"""Which retailer a name on a bank statement stands for."""

import re
from functools import cached_property

from django.db.models import Sum

from charges.billing.models import Payment
from portal.accounts.models import Retailer

LEGAL_WORDS = frozenset({"THE", "AND", "LTD", "LIMITED", "PLC", "LLP"})
# Banks cut names short. Fewer letters than this could start anybody's.
MIN_LETTERS = 4


class Payers:
    """It keeps what it has read, so make one for each file or page."""

    def __init__(self) -> None:
        self._matched: dict[tuple[int, str], set[Retailer]] = {}

    @cached_property
    def retailers(self) -> dict[int, Retailer]:
        return Retailer.objects.in_bulk()

    def named(self, *, payer: str, reference: str) -> set[Retailer]:
        """Those that the payer's name is, or starts. Failing that, those in the reference, where some banks put it."""
        start = _plain(payer)
        shortened = {each for each, name in self._names.items() if len(start) >= MIN_LETTERS and name.startswith(start)}
        return self._named_in(payer) or shortened or self._named_in(reference)

    def is_another(self, retailer: Retailer | None, *, payer: str, reference: str) -> bool:
        """Whether the words name some retailer, and not this one."""
        return retailer is not None and retailer not in (self.named(payer=payer, reference=reference) or {retailer})

    def matched_before(self, wholesaler_id: int, payer: str) -> set[Retailer]:
        """Those to whom finance has given this payer's money, and who still have it."""
        key = (wholesaler_id, payer.strip().upper())
        if key[1] and key not in self._matched:
            payments = Payment.objects.filter(
                wholesaler=wholesaler_id, payer__iexact=payer.strip(), reversal=None, part_of__reversal=None
            )
            chosen = payments.exclude(retailer=None).exclude(matched_on=None, part_of=None)
            kept = chosen.values_list("retailer").annotate(pence=Sum("amount_pence")).filter(pence__gt=0)
            self._matched[key] = {self.retailers[pk] for pk, _ in kept}
        return self._matched.get(key, set())

    @cached_property
    def _names(self) -> dict[Retailer, str]:
        return {each: name for each in self.retailers.values() if (name := _plain(each.name))}

    def _named_in(self, text: str) -> set[Retailer]:
        words = _words(text)
        starts = ["".join(words[index:]) for index in range(len(words))]
        found = {each: name for each, name in self._names.items() if any(start.startswith(name) for start in starts)}
        # "Brook Retail North" does not also name "Brook Retail".
        return {each for each, name in found.items() if not any(name in o and name != o for o in found.values())}


def _words(text: str) -> list[str]:
    return [word for word in re.findall(r"[^\W_]+", text.upper()) if word not in LEGAL_WORDS]


def _plain(name: str) -> str:
    """Without brackets, legal words and spaces, which banks drop."""
    return "".join(_words(re.sub(r"\([^)]*\)?", " ", name)))
