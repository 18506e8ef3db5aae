"""A year's rates, laid out as its document would print them."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from charges.engine import Rate, RateStatus, Recurrence, Vat
from charges.tariffs import labels
from charges.tariffs.documents.words import amount_in_words


@dataclass
class RateRow:
    """A rate, with the further columns of its row (such as the price out of hours) by their headings."""

    rate: Rate
    columns: dict[str, Rate] = field(default_factory=dict)

    @property
    def amount(self) -> str:
        return amount_in_words(self.rate)

    @property
    def unit(self) -> str:
        rate = self.rate
        if rate.amount is None:
            return ""
        unit = rate.unit if rate.parameter or rate.unit == "each" else f"per {rate.unit}"
        repeats = rate.recurrence is not Recurrence.ONCE
        return f"{unit}, {labels.RECURRENCES[rate.recurrence].lower()}" if repeats else unit

    @property
    def vat(self) -> str:
        """Only what is unusual: most prices are standard-rated."""
        return "" if self.rate.vat is Vat.STANDARD or self.rate.parameter else labels.VAT_TREATMENTS[self.rate.vat]

    def matches(self, search: str) -> bool:
        rate = self.rate
        amounts = (f"{amount_in_words(each)} {each.amount or ''}" for each in (rate, *self.columns.values()))
        return matches(search, rate.ref, rate.description, rate.group, rate.clause, rate.note, *self.columns, *amounts)


@dataclass
class RateGroup:
    name: str
    rows: list[RateRow]

    @property
    def headings(self) -> list[str]:
        return list(dict.fromkeys(heading for row in self.rows for heading in row.columns))

    @property
    def lines(self) -> list[tuple[RateRow, list[str]]]:
        """Each row, with a cell for every heading."""
        headings = self.headings
        return [
            (row, [amount_in_words(row.columns[heading]) if heading in row.columns else "" for heading in headings])
            for row in self.rows
        ]


def matches(search: str, *texts: str) -> bool:
    """Whether every word of the search is somewhere in the texts."""
    whole = " ".join(texts).casefold()
    return all(word in whole for word in search.casefold().split())


def rate_rows(rates: Iterable[Rate]) -> dict[str, RateRow]:
    rows: dict[str, RateRow] = {}
    for rate in rates:
        row = rows.get(rate.ref.rpartition("/")[0])
        if row and (heading := _column_heading(row.rate, rate)):
            row.columns[heading] = rate
        else:
            rows[rate.ref] = RateRow(rate)
    return rows


def rate_groups(rates: Iterable[Rate], search: str = "") -> list[RateGroup]:
    groups: dict[str, list[RateRow]] = {}
    for row in rate_rows(rates).values():
        if row.matches(search):
            groups.setdefault(row.rate.group or "Other charges", []).append(row)
    return [RateGroup(name, rows) for name, rows in groups.items()]


def _column_heading(main: Rate, other: Rate) -> str:
    """A column that differs from its row in more than its amount needs a row of its own, and has no heading."""
    opening = f"{main.description} ("
    is_alike = all(getattr(main, key) == getattr(other, key) for key in ("unit", "vat", "clause", "note"))
    if not (is_alike and other.description.startswith(opening) and other.description.endswith(")")):
        return ""
    return "" if other.status is RateStatus.INFERRED else other.description[len(opening) : -1]
