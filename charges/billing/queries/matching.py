"""Deciding whose a receipt is, and what it pays. Where the evidence does not agree, it waits for finance."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from charges.billing.models import Invoice, NumberSeries
from charges.billing.queries.balances import BalancedInvoice, open_documents
from charges.billing.queries.document_sets import only_set_for
from charges.billing.queries.payers import Payers
from portal.accounts.models import Retailer, Wholesaler

GAP = r"[\W_]*"


class Match(NamedTuple):
    """What a receipt would do. With no `retailer` it waits, and `why_waiting` says why in words fit to show."""

    retailer: Retailer | None = None
    documents: Sequence[Invoice] = ()
    why_waiting: str = ""


class Matcher:
    """Banks drop punctuation and change case, so those do not matter. Every digit does: they also cut text short.

    It keeps the balances that it has read, so make one for each file or page.
    """

    def __init__(self, wholesalers: Iterable[Wholesaler]) -> None:
        series = NumberSeries.objects.filter(wholesaler__in=wholesalers)
        self._patterns = [(each, _pattern(each.prefix)) for each in series]
        self._open: dict[tuple[int, int], list[BalancedInvoice]] = {}
        self.payers = Payers()

    def match(self, wholesaler: Wholesaler, *, amount_pence: int, reference: str, payer: str) -> Match:
        if not (named := self.documents_in(reference, wholesaler)):
            return Match(why_waiting="It names no invoice by its whole number.")
        retailer = self.payers.retailers[named[0].retailer_id]
        if any(each.retailer_id != retailer.pk for each in named):
            return Match(why_waiting="It names the documents of more than one retailer.")
        if other := self._other_payer(wholesaler, retailer, reference, payer):
            return Match(why_waiting=f"It names {named[0].number}, issued to {retailer}, but seems to be from {other}.")
        documents = self.documents_paid(wholesaler, retailer, amount_pence, named)
        if all(each.is_credit_note for each in documents):
            return Match(why_waiting="It names a credit note but no invoice, and its amount does not show which.")
        return Match(retailer, documents)

    def documents_paid(
        self, wholesaler: Wholesaler, retailer: Retailer, pence: int, named: Sequence[Invoice]
    ) -> list[Invoice]:
        """Those `named`, and then the one set of the retailer's other open documents that makes up the amount."""
        if (key := (wholesaler.pk, retailer.pk)) not in self._open:
            self._open[key] = open_documents(Invoice.objects.filter(wholesaler=wholesaler, retailer=retailer))
        unpaid = self._open[key]
        # A reissue answers to the number of the invoice that it replaced.
        firsts = {each.first_id for each in named}
        others = [each for each in unpaid if each.first_id not in firsts]
        rest = pence - sum(each.outstanding_pence for each in unpaid if each.first_id in firsts)
        return [*named, *(only_set_for(rest, others) if rest else ())]

    def invoices_in(self, reference: str) -> list[Invoice]:
        """In the order that they are named. None at all if they are not all on one account."""
        found = [each for each in self.documents_in(reference) if not each.is_credit_note]
        return found if len({(each.wholesaler_id, each.retailer_id) for each in found}) == 1 else []

    def documents_in(self, reference: str, wholesaler: Wholesaler | None = None) -> list[Invoice]:
        """The invoices and credit notes whose whole numbers it holds, in that order."""
        numbers = [
            (match, series)
            for series, pattern in self._patterns
            if wholesaler is None or series.wholesaler_id == wholesaler.pk
            for match in pattern.finditer(reference)
        ]
        found: list[Invoice] = []
        for match, series in sorted(numbers, key=lambda pair: pair[0].start()):
            # One prefix may end with another, and the credit note CN7 is not the invoice N7.
            if not any(other.start() < match.start() and other.end() == match.end() for other, _ in numbers):
                found += series.invoices.filter(wholesaler=series.wholesaler_id, number=series.prefix + match[1])
        return list(dict.fromkeys(found))

    def _other_payer(self, wholesaler: Wholesaler, retailer: Retailer, reference: str, payer: str) -> Retailer | None:
        if named := self.payers.named(payer=payer, reference=reference):
            return None if retailer in named else min(named, key=str)
        # An agent who pays for several retailers is none of them.
        known = self.payers.matched_before(wholesaler.pk, payer)
        return next(iter(known - {retailer}), None) if len(known) == 1 else None


def _pattern(prefix: str) -> re.Pattern[str]:
    letters = [character for character in prefix if character.isalnum()]
    # A number that is only digits must stand alone, or part of a date or another code would pass for it.
    start = "" if any(map(str.isalpha, letters)) else r"(?<![\w./-])"
    end = "" if letters else r"(?![\w./-])"
    return re.compile(f"{start}{''.join(letter + GAP for letter in letters)}([0-9]+){end}", re.IGNORECASE)
