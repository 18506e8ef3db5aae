"""Whose a waiting payment may be, with the evidence."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from django.utils.text import get_text_list

from charges.billing.models import Account, Invoice, Payment
from charges.billing.queries.balances import BalancedInvoice, open_documents
from charges.billing.queries.document_sets import only_set_for
from charges.billing.queries.matching import Matcher
from charges.billing.queries.references import normalised
from portal.accounts.models import Retailer, Wholesaler

# The weight of each kind of evidence. A name outweighs a number, since the next retailer's is one slip away.
NAME, MATCHED_BEFORE, WHOLE_NUMBER, AMOUNT, PART_OF_NUMBER = 6, 5, 4, 3, 2
MAX_SUGGESTIONS = 5
# Three digits or more, which a day or a month never has; or any after a word for an invoice.
LOOSE_NUMBER = re.compile(r"(?:INV|INVOICE|NO)\W*([0-9]+)|([0-9]{3,})", re.IGNORECASE)


class Clue(NamedTuple):
    weight: int
    words: str
    documents: Sequence[Invoice] = ()


@dataclass(frozen=True)
class Suggestion:
    retailer: Retailer
    documents: Sequence[Invoice]
    evidence: list[str]
    score: int


class Advice(NamedTuple):
    why_waiting: str = ""
    suggestions: Sequence[Suggestion] = ()


def advice_on(payment: Payment) -> Advice:
    """Empty unless it is waiting."""
    if not payment.is_waiting:
        return Advice()
    suggester = Suggester(payment.wholesaler)
    return Advice(suggester.why_waiting(payment), suggester.suggestions(payment))


class Suggester:
    """For one wholesaler. It keeps the balances that it has read, so make one for each page."""

    def __init__(self, wholesaler: Wholesaler) -> None:
        self._wholesaler, self._matcher = wholesaler, Matcher([wholesaler])

    def why_waiting(self, payment: Payment) -> str:
        if payment.part_of_id:
            return "Finance left this part of a receipt without a retailer."
        match = self._matcher.match(
            self._wholesaler, amount_pence=payment.amount_pence, reference=payment.reference, payer=payment.payer
        )
        return match.why_waiting or "The evidence did not agree when it arrived, though it does now."

    def suggestions(self, payment: Payment) -> list[Suggestion]:
        """The likeliest first."""
        payers = self._matcher.payers
        named = self._matcher.documents_in(payment.reference, self._wholesaler)
        by_name = payers.named(payer=payment.payer, reference=payment.reference)
        by_habit = payers.matched_before(self._wholesaler.pk, payment.payer)
        found = []
        for retailer in self._customers | by_name:
            clues = [Clue(NAME, "The payer's name is theirs.")] if retailer in by_name else []
            if retailer in by_habit:
                clues.append(Clue(MATCHED_BEFORE, f"A payment from “{payment.payer}” was matched to them before."))
            unpaid = self._unpaid.get(retailer.pk, [])
            clues += _number_clues(payment.reference, named, retailer, unpaid)
            clues += _amount_clues(payment.amount_pence, unpaid, is_likely=bool(clues))
            if clues:
                found.append(_suggestion(retailer, clues))
        return sorted(found, key=lambda each: (-each.score, each.retailer.name))[:MAX_SUGGESTIONS]

    @cached_property
    def _unpaid(self) -> dict[int, list[BalancedInvoice]]:
        """Each retailer's open documents, by its id."""
        unpaid: dict[int, list[BalancedInvoice]] = {}
        for document in open_documents(Invoice.objects.filter(wholesaler=self._wholesaler)):
            unpaid.setdefault(document.retailer_id, []).append(document)
        return unpaid

    @cached_property
    def _customers(self) -> set[Retailer]:
        return {
            each.retailer for each in Account.objects.filter(wholesaler=self._wholesaler).select_related("retailer")
        }


def _suggestion(retailer: Retailer, clues: list[Clue]) -> Suggestion:
    # The amount comes last, and is the best guide to what was paid.
    pointing = (clue.documents for clue in reversed(clues) if not all(each.is_credit_note for each in clue.documents))
    return Suggestion(retailer, next(pointing, ()), [clue.words for clue in clues], sum(clue.weight for clue in clues))


def _number_clues(
    reference: str, named: list[Invoice], retailer: Retailer, unpaid: list[BalancedInvoice]
) -> Iterator[Clue]:
    if own := [each for each in named if each.retailer_id == retailer.pk]:
        yield Clue(WHOLE_NUMBER, f"The reference names {_numbers(own)}.", own)
    elif not named and (partly := [each for each in unpaid if _has_part_of(reference, each)]):
        yield Clue(PART_OF_NUMBER, f"The reference has part of {_numbers(partly)}.", partly)


def _has_part_of(reference: str, document: Invoice) -> bool:
    """Its digits without their prefix or zeros, or all of it but a last digit that the bank cut off."""
    digits = {(match[1] or match[2]).lstrip("0") for match in LOOSE_NUMBER.finditer(reference)}
    cut_short = normalised(document.number)[:-1]
    return str(document.sequence) in digits or (cut_short[-1:].isdigit() and normalised(reference).endswith(cut_short))


def _amount_clues(pence: int, unpaid: list[BalancedInvoice], *, is_likely: bool) -> Iterator[Clue]:
    """Some set of many documents makes almost any amount, so a set counts only beside other evidence."""
    if alike := [each for each in unpaid if each.outstanding_pence == pence]:
        yield Clue(AMOUNT, f"The amount is what is outstanding on {_numbers(alike, 'or')}.", alike[:1])
    elif sum(each.outstanding_pence for each in unpaid) == pence:
        yield Clue(AMOUNT, "The amount is all that they have outstanding.", unpaid)
    elif is_likely and (documents := only_set_for(pence, unpaid)):
        yield Clue(AMOUNT, f"The amount is the total of {_numbers(documents)}.", documents)


def _numbers(documents: Sequence[Invoice], last_word: str = "and") -> str:
    return str(get_text_list([each.number for each in documents], last_word))
