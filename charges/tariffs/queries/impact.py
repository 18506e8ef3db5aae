"""A finished repricing, added up for a page."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Min, QuerySet

from charges.tariffs.models import Decision, Repricing, RepricingTotal
from portal.core.charts import Chart, bar_chart
from portal.core.money import to_pounds

MAX_BARS = 6


@dataclass
class Sums:
    name: str
    priced: int = 0
    altered: int = 0
    unpriced: int = 0
    old_pence: int = 0
    new_pence: int = 0

    @property
    def change_pence(self) -> int:
        return self.new_pence - self.old_pence

    @property
    def percent(self) -> Decimal | None:
        return Decimal(self.change_pence) * 100 / abs(self.old_pence) if self.old_pence else None


@dataclass(frozen=True)
class Breakdown:
    by: str
    rows: list[Sums]

    @property
    def chart(self) -> Chart:
        rows = [row for row in self.rows if row.change_pence][:MAX_BARS]
        changes = {"Change": [to_pounds(row.change_pence) for row in rows]}
        return bar_chart(f"The change by {self.by}", [row.name for row in rows], changes, prefix="£")


@dataclass(frozen=True)
class Impact:
    total: Sums
    by_retailer: Breakdown
    by_service: Breakdown

    @property
    def breakdowns(self) -> list[Breakdown]:
        return [self.by_retailer, self.by_service]


def impact_of(repricing: Repricing) -> Impact:
    totals = list(repricing.totals.select_related("retailer"))
    names = dict(repricing.tariff_year.services.values_list("code", "name"))
    return Impact(
        total=next(iter(_summed(totals, lambda _: "Total")), Sums("Total")),
        by_retailer=Breakdown("retailer", _summed(totals, lambda total: total.retailer.name)),
        by_service=Breakdown(
            "service", _summed(totals, lambda total: names.get(total.service, total.service.capitalize()))
        ),
    )


def _summed(totals: Iterable[RepricingTotal], name_of: Callable[[RepricingTotal], str]) -> list[Sums]:
    """Largest change first."""
    rows: dict[str, Sums] = {}
    for total in totals:
        row = rows.setdefault(name_of(total), Sums(name_of(total)))
        for figure in ("priced", "altered", "unpriced", "old_pence", "new_pence"):
            setattr(row, figure, getattr(row, figure) + getattr(total, figure))
    return sorted(rows.values(), key=lambda row: (-abs(row.change_pence), row.name))


def overtaken_from(repricing: Repricing) -> date | None:
    """Days that a later correction took over before this one was rebilled are on its list, and are decided there."""
    later = _same_years_lists(repricing).filter(tariff_year__version__gt=repricing.tariff_year.version)
    if repricing.rebill_job_id:
        later = later.filter(job__lt=repricing.rebill_job_id)
    return later.aggregate(day=Min("first"))["day"]


def is_overtaken(repricing: Repricing) -> bool:
    """Whether a later correction's list has all its days, so that nothing is left to decide here."""
    return (overtaken_from(repricing) or date.max) <= repricing.first


def cut_short_by(repricing: Repricing) -> list[Repricing]:
    """The earlier lists that finance has yet to decide, and whose later days this one takes over."""
    undecided = _same_years_lists(repricing).filter(decision="", first__lt=repricing.first, last__gte=repricing.first)
    return [each for each in undecided if not each.finished_at or each.items.exists()]


def is_billed_with_a_later_one(repricing: Repricing) -> bool:
    """Whether finance went on to rebill a correction that has this one's prices too."""
    later = _same_years_lists(repricing).filter(tariff_year__version__gt=repricing.tariff_year.version)
    return later.filter(decision=Decision.REBILL, first__lte=repricing.last, last__gte=repricing.first).exists()


def not_rebilled_before(repricing: Repricing) -> list[Repricing]:
    """Earlier corrections that finance left or has yet to decide, whose prices this one has too."""
    earlier = _same_years_lists(repricing).filter(tariff_year__version__lt=repricing.tariff_year.version)
    found = []
    for each in earlier.select_related("tariff_year").order_by("-id"):
        if each.decision != Decision.REBILL and each.items.exists():
            found.append(each)
        elif each.first <= repricing.first:
            break  # It brought all these days up to date.
    return found


def _same_years_lists(repricing: Repricing) -> QuerySet[Repricing]:
    year = repricing.tariff_year
    return Repricing.objects.filter(for_finance=True, tariff_year__code=year.code, tariff_year__year=year.year)
