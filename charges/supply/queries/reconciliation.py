"""The market's settlement figures beside our own charges."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from django.db import connection
from django.db.models import F, Value

from charges.billing.models import Charge
from charges.supply.models import SOURCE, SettlementFigure
from charges.supply.models.bulk import SqlValue
from portal.accounts.models import Wholesaler


class Comparison(NamedTuple):
    """A side with no figure at all has None."""

    spid: str
    theirs_pence: int | None
    ours_pence: int | None

    @property
    def difference_pence(self) -> int:
        return (self.theirs_pence or 0) - (self.ours_pence or 0)


class Totals(NamedTuple):
    theirs_pence: int
    ours_pence: int
    supply_points: int
    differing: int

    @property
    def difference_pence(self) -> int:
        return self.theirs_pence - self.ours_pence


def settled_months(wholesaler: Wholesaler) -> list[date]:
    figures = SettlementFigure.objects.filter(wholesaler=wholesaler)
    return list(figures.order_by("-month").values_list("month", flat=True).distinct())


def differences(wholesaler: Wholesaler, month: date, *, limit: int = 10**9) -> Iterator[Comparison]:
    """Largest first."""
    sides, values = _both_sides(wholesaler, month)
    with connection.chunked_cursor() as cursor:
        cursor.execute(
            f"SELECT * FROM ({sides}) s WHERE gap <> 0 ORDER BY ABS(gap) DESC, spid LIMIT %s", [*values, limit]
        )
        while rows := cursor.fetchmany(2000):
            for spid, *sums, _ in rows:
                yield Comparison(spid, *(None if pence is None else int(pence) for pence in sums))


def totals(wholesaler: Wholesaler, month: date) -> Totals:
    sides, values = _both_sides(wholesaler, month)
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT SUM(theirs), SUM(ours), COUNT(*), COUNT(NULLIF(gap, 0)) FROM ({sides}) s", values)
        return Totals(*(int(figure or 0) for figure in cursor.fetchone()))


def _both_sides(wholesaler: Wholesaler, month: date) -> tuple[str, tuple[SqlValue, ...]]:
    """A full outer join, which the ORM cannot say: each side has SPIDs that the other lacks."""
    theirs = SettlementFigure.objects.filter(wholesaler=wholesaler, month=month)
    ours = Charge.objects.filter(batch__wholesaler=wholesaler, batch__source=SOURCE, batch__subject=f"{month:%Y-%m}")
    columns = {"point": F("spid"), "pence": F("amount_pence")}
    both = theirs.values(**columns, side=Value(1)).union(ours.values(**columns, side=Value(-1)), all=True)
    sql, values = both.query.sql_with_params()
    sums = "SUM(CASE side WHEN 1 THEN pence END) AS theirs, SUM(CASE side WHEN -1 THEN pence END) AS ours"
    return f"SELECT point AS spid, {sums}, SUM(side * pence) AS gap FROM ({sql}) lines GROUP BY point", values
