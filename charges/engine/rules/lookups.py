"""Finding the rate, or the number, that a name stands for."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from charges.engine.facts.wording import cited, lower_first, values_in_words
from charges.engine.rules.conditions import Check, all_hold
from charges.engine.rules.errors import HoleError, NoPriceError
from charges.engine.rules.formulas import DAYS_IN_YEAR, SUBTOTAL, Name, Node
from charges.engine.rules.scope import Scope
from charges.engine.schema.facts import Fact
from charges.engine.schema.rates import Rate, RateStatus
from charges.engine.schema.rules import Status, Table

NONE = "none"
ENDINGS = {"quote": Status.QUOTE_REQUIRED, "refuse": Status.REFUSED, "invalid": Status.INVALID}


@dataclass(frozen=True, slots=True)
class Lookup:
    """A compiled table: one row for each answer."""

    table: Table
    facts: tuple[str, ...]
    rows: tuple[tuple[tuple[Check, ...], str], ...]


@dataclass(frozen=True, slots=True)
class Schedule:
    """The rates and tables of one tariff."""

    rates: Mapping[str, Rate]
    lookups: Mapping[str, Lookup]
    vocabulary: Mapping[str, Fact]
    days_in_year: int

    def rate(self, name: str, scope: Scope, column: str = "") -> Rate | None:
        """The rate called `name`, or the one that the table of that name gives."""
        ref = self._answer(name, scope) if name in self.lookups else name
        if ref == NONE:
            return None
        row = self.rates.get(ref)
        rate = self.rates.get(f"{ref}/{column}") if column else row
        if rate is None and row and row.status is RateStatus.ON_APPLICATION:
            return row
        if rate is None:
            raise HoleError(f"There is no rate {ref}{'/' if column else ''}{column}.")
        return rate

    def rates_named(self, name: str, column: str = "") -> list[Rate]:
        """The rate called `name`, or each that the table of that name can give."""
        lookup = self.lookups.get(name)
        rows = dict.fromkeys(answer for _, answer in lookup.rows) if lookup else [name]
        refs = (f"{row}/{column}" if column else row for row in rows)
        return [self.rates[ref] for ref in refs if ref in self.rates]

    def value(self, name: Name, scope: Scope) -> Node:
        """What a name in a formula is worth."""
        if not name.is_lookup:
            if name.name == DAYS_IN_YEAR and DAYS_IN_YEAR not in self.vocabulary:
                return Fraction(self.days_in_year)
            return _subtotal(scope) if name.name == SUBTOTAL else Fraction(scope.number(name.name))
        lookup = self.lookups.get(name.name)
        if lookup and lookup.table.gives == "number":
            answer = self._answer(name.name, scope)
            return Fraction(0 if answer == NONE else answer)
        rate = self.rate(name.name, scope)
        return Fraction(amount_of(rate) if rate else 0)

    def _answer(self, name: str, scope: Scope) -> str:
        lookup = self.lookups[name]
        table = lookup.table
        fitting = (answer for checks, answer in lookup.rows if all_hold(checks, scope))
        answer = next(fitting, table.otherwise)
        if answer and answer not in ENDINGS:
            return answer
        known = {fact: scope.find(fact) for fact in lookup.facts if scope.find(fact) is not None}
        facts = values_in_words(self.vocabulary, known)
        if not answer:
            raise HoleError(f"The table “{name}” has no row for when {facts}.")
        subject = lower_first(table.description) or "this"
        message = table.message or f"The schedule lists no price for {subject}"
        message = cited(f"{message.removesuffix('.')} when {facts}" if facts else message, table.clause)
        at_fault = next(reversed(known), "") if answer == "invalid" else ""
        raise NoPriceError(ENDINGS[answer], message, at_fault)


def amount_of(rate: Rate) -> Decimal:
    if rate.amount is not None:
        return rate.amount
    if rate.status is RateStatus.ON_APPLICATION:
        message = f"{rate.description} is priced on application"
        raise NoPriceError(Status.QUOTE_REQUIRED, cited(message, rate.clause))
    raise NoPriceError(
        Status.INVALID,
        f"The rate “{rate.description}” ({rate.ref}) is missing from this tariff. A tariff admin must enter it.",
    )


def _subtotal(scope: Scope) -> Fraction:
    lines = (step.line(None, {}) for step in scope.steps)
    return sum((Fraction(line.amount) for line in lines if line), Fraction(0))
