"""The bank's balance on a day, and the days that no statement covers."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import QuerySet, Sum

from charges.bank.models import Statement, StatementLine, Transaction

ONE_DAY = timedelta(days=1)
SATURDAY = 5


class Gap(NamedTuple):
    """`missing_pence` is what moved between the two statements, if their balances show it."""

    before: Statement
    after: Statement
    missing_pence: int | None

    @property
    def first_day(self) -> date:
        return self._days[0]

    @property
    def last_day(self) -> date:
        return self._days[1]

    @property
    def _days(self) -> list[date]:
        """Where no whole day lies between them, one of them was taken before its day had ended."""
        ends, starts = self.before.last_day, self.after.first_day
        return [ends + ONE_DAY, starts - ONE_DAY] if starts - ends > ONE_DAY else [ends, starts]


def total_pence(rows: QuerySet, column: str = "amount_pence") -> int:
    return rows.aggregate(total=Sum(column, default=0))["total"]


class Coverage:
    """One wholesaler's statements, in the order in which they start."""

    def __init__(self, wholesaler_id: int) -> None:
        self.statements = list(
            Statement.objects.filter(wholesaler=wholesaler_id).order_by("first_day", "last_day", "pk")
        )
        self._balanced = [each for each in self.statements if each.opening_pence is not None]
        self._transactions = Transaction.objects.filter(wholesaler=wholesaler_id).counted()

    @property
    def has_balances(self) -> bool:
        return bool(self._balanced)

    def opening_pence(self) -> int:
        """The balance before the first row. It is taken as nil while no statement gives one."""
        if not self._balanced:
            return 0
        day = self._balanced[0].first_day
        first = _outermost([each for each in self._balanced if each.first_day == day], day, at_end=False)
        return (first.opening_pence or 0) - total_pence(self._transactions.filter(day__lt=day))

    def balance_pence(self, day: date) -> int:
        """At the day's end: what the latest statement with balances says, and any rows since it ended."""
        begun = [each for each in self._balanced if each.first_day <= day]
        if not begun:
            return self.opening_pence() + total_pence(self._transactions.filter(day__lte=day))
        reach = max(each.last_day for each in begun)
        last = _outermost([each for each in begun if each.last_day == reach], reach, at_end=True)
        later = total_pence(last.lines.filter(day__gt=day), "transaction__amount_pence")
        return (last.closing_pence or 0) - later + total_pence(self._transactions.filter(day__gt=reach, day__lte=day))

    def unaccounted_pence(self, day: date) -> int:
        """How far the balance at the day's end is from what the rows that are held would make it."""
        return self.balance_pence(day) - self.opening_pence() - total_pence(self._transactions.filter(day__lte=day))

    def gaps(self) -> list[Gap]:
        """Balances that join show that nothing is missing. Without them, any weekday with no statement is a gap."""
        found = []
        reach = None
        for each in self.statements:
            if reach and (gap := self._gap_between(reach, each)):
                found.append(gap)
            if reach is None or (each.last_day, each.closing_pence is not None) >= (
                reach.last_day,
                reach.closing_pence is not None,
            ):
                reach = each
        return found

    def _gap_between(self, before: Statement, after: Statement) -> Gap | None:
        if after.first_day < before.last_day:
            return None
        if before.closing_pence is None or after.opening_pence is None:
            between = range(1, min((after.first_day - before.last_day).days, 4))
            has_weekday = any((before.last_day + ONE_DAY * n).weekday() < SATURDAY for n in between)
            return Gap(before, after, None) if has_weekday else None
        missing = after.opening_pence - before.closing_pence
        if missing and after.first_day == before.last_day:
            # They may share some of the day's rows, or a third statement may hold those between them.
            missing = self.unaccounted_pence(after.first_day) - self.unaccounted_pence(after.first_day - ONE_DAY)
        elif missing:
            missing = self.unaccounted_pence(after.first_day) - self.unaccounted_pence(before.last_day)
        return Gap(before, after, missing) if missing else None


def _outermost(statements: Sequence[Statement], day: date, *, at_end: bool) -> Statement:
    """Of those that end on `day`, the one that goes latest into it; or of those that start on it, earliest."""
    if len(statements) == 1:
        return statements[0]
    shown: dict[int, list[int]] = {each.pk: [] for each in statements}
    lines = StatementLine.objects.filter(statement__in=statements, day=day)
    for statement_id, amount in lines.values_list("statement", "transaction__amount_pence"):
        shown[statement_id].append(amount)

    def outer(each: Statement) -> int:
        return (each.closing_pence if at_end else each.opening_pence) or 0

    # The balances that each passes through on its way to its own edge.
    passed = set()
    for each in statements:
        balance = outer(each)
        for amount in reversed(shown[each.pk]) if at_end else shown[each.pk]:
            balance += -amount if at_end else amount
            if balance != outer(each):
                passed.add(balance)
    return max(statements, key=lambda each: (outer(each) not in passed, len(shown[each.pk])))
