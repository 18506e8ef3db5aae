"""Putting a statement's rows in order, and checking that they add up to its balances."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from charges.bank.formats.columns import balance_label, pence_of
from portal.core.money import format_pence, to_pence
from portal.files.rows import Row


class Entry(NamedTuple):
    """A row's money, and the balance after it. `label` is -1 for an opening balance and 1 for a closing one."""

    row: Row
    label: int
    pence: int
    balance_pence: int | None

    @classmethod
    def of(cls, row: Row) -> "Entry":
        label, balance = balance_label(row), None if row["balance"] is None else to_pence(row["balance"])
        if not label:
            return cls(row, 0, pence_of(row), balance)
        has_figure = row["amount"] is not None or row["paid_out"] is not None
        return cls(row, label, 0, pence_of(row) if balance is None and has_figure else balance)


class Sums(NamedTuple):
    """The entries, oldest first. `fault` is the first whose balance is not what those before it come to."""

    entries: list[Entry]
    opening_pence: int | None = None
    closing_pence: int | None = None
    fault: tuple[Row, str] | None = None


def add_up(entries: Sequence[Entry]) -> Sums:
    """Banks list days newest first or oldest first, and a day's rows either way too. The balances show which."""
    days = [each.row["date"] for each in entries if each.row["date"] and not each.label]
    is_newest_first = bool(days) and days[0] > days[-1]
    orders = [list(entries), list(reversed(entries))][:: -1 if is_newest_first else 1]
    tries = [_add(_by_day(order)) for order in orders]
    if not _closes_before_it_opens(orders[0]):
        # As listed, for rows that are dated by value, or that have a balance brought forward at the top of each page.
        tries.append(_add(orders[0]))
    sound = [each for each in tries if not each.fault]
    if not sound:
        return tries[0]
    if len(set(days)) == 1 and len({each.opening_pence for each in sound}) > 1:
        # Money that came and went in one day adds up in either order, so the balance at the day's end is unknown.
        return Sums(sound[0].entries)
    return sound[0]


def _closes_before_it_opens(entries: list[Entry]) -> bool:
    labels = [each.label for each in entries if each.label]
    return bool(labels) and labels[0] > labels[-1]


def _by_day(entries: list[Entry]) -> list[Entry]:
    def place(each: Entry) -> tuple[date, int]:
        return each.row["date"] or (date.min if each.label < 0 else date.max), each.label

    return sorted(entries, key=place)


def _add(entries: list[Entry]) -> Sums:
    opening, moved = None, 0
    for each in entries:
        moved += each.pence
        if each.balance_pence is None:
            continue
        if opening is None:
            opening = each.balance_pence - moved
        elif (expected := opening + moved) != each.balance_pence:
            message = (
                f"The rows do not add up: they make the balance {format_pence(expected)} here, and the statement says "
                f"{format_pence(each.balance_pence)}. Download it again, with no row left out."
            )
            return Sums(entries, fault=(each.row, message))
    return Sums(entries, opening, None if opening is None else opening + moved)
