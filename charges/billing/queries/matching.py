"""Finding invoice numbers in what a payer typed."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from charges.billing.models import DocumentType, Invoice, NumberSeries
from portal.accounts.models import Retailer, Wholesaler

GAP = r"[\W_]*"


class Match(NamedTuple):
    """What a receipt would do. With no `retailer` it waits, and `why_waiting` says why in words fit to show."""

    retailer: Retailer | None = None
    documents: Sequence[Invoice] = ()
    why_waiting: str = ""


class Matcher:
    """Banks drop punctuation and change case, so those do not matter. Every digit does: they also cut text short."""

    def __init__(self, wholesalers: Iterable[Wholesaler]) -> None:
        series = NumberSeries.objects.filter(wholesaler__in=wholesalers, type=DocumentType.INVOICE)
        self._patterns = [(each, _pattern(each.prefix)) for each in series]

    def match(self, wholesaler: Wholesaler, *, amount_pence: int, reference: str, payer: str) -> Match:
        invoices = [each for each in self.invoices_in(reference) if each.wholesaler_id == wholesaler.pk]
        return Match(invoices[0].retailer, invoices) if invoices else Match(why_waiting="It names no invoice.")

    def invoices_in(self, reference: str) -> list[Invoice]:
        """In the order that they are named. None at all if they are not all on one account."""
        found: dict[Invoice, int] = {}
        for series, pattern in self._patterns:
            for match in pattern.finditer(reference):
                if invoice := series.invoices.filter(number=series.prefix + match[1]).first():
                    found.setdefault(invoice, match.start())
        if len({(invoice.wholesaler_id, invoice.retailer_id) for invoice in found}) > 1:
            return []
        return sorted(found, key=found.__getitem__)


def _pattern(prefix: str) -> re.Pattern[str]:
    letters = [character for character in prefix if character.isalnum()]
    # A number that is only digits must stand alone, or part of a date or another code would pass for it.
    start = "" if any(map(str.isalpha, letters)) else r"(?<![\w./-])"
    end = "" if letters else r"(?![\w./-])"
    return re.compile(f"{start}{''.join(letter + GAP for letter in letters)}([0-9]+){end}", re.IGNORECASE)
