"""The long work of a repricing: pricing every past item again, and rebilling those that changed."""

import heapq
from collections.abc import Callable, Iterator
from datetime import date, datetime
from itertools import islice

from django.db import transaction
from django.db.models import Min

from charges.tariffs.models import RepricedItem, Repricing, RepricingTotal, TariffYear
from charges.tariffs.past_work import SOURCES, Repriced
from portal.accounts.models import User

Report = Callable[[int, int], None]

BATCH = 500
# A new year changes nearly every charge, so its impact keeps only the largest changes. A correction keeps them all.
LARGEST_KEPT = 50


def reprice_all(repricing: Repricing, *, report: Report, now: datetime) -> None:
    """Safe to repeat: it starts by clearing what an earlier attempt left."""
    repricing.items.all().delete()
    totals: dict[tuple[int, str], RepricingTotal] = {}
    altered = _altered(repricing, totals, report)
    if not repricing.tariff_year.is_correction:
        altered = iter(heapq.nlargest(LARGEST_KEPT, altered, key=_size))
    while batch := list(islice(altered, BATCH)):
        RepricedItem.objects.bulk_create(
            RepricedItem(repricing=repricing, source=source, **item._asdict()) for source, item in batch
        )
    with transaction.atomic():
        RepricingTotal.objects.bulk_create(totals.values())
        repricing.finished_at = now
        repricing.save(update_fields=["finished_at"])


def _altered(
    repricing: Repricing, totals: dict[tuple[int, str], RepricingTotal], report: Report
) -> Iterator[tuple[str, Repriced]]:
    """The items whose charge would not stay as it is. Every item is added to `totals` on the way."""
    year, period = repricing.tariff_year, (repricing.first, repricing.last)
    expected = sum(source.count(year.wholesaler, *period) for source in SOURCES.values())
    items = ((code, item) for code, source in SOURCES.items() for item in source.reprice(year, *period))
    for done, (code, item) in enumerate(items):
        if done % BATCH == 0:
            report(done, max(done, expected))
        key = (item.retailer_id, item.service)
        if (total := totals.get(key)) is None:
            total = totals[key] = RepricingTotal(repricing=repricing, retailer_id=key[0], service=key[1])
        if item.new_pence is None:
            total.unpriced += 1
        else:
            total.priced += 1
            total.altered += item.new_pence != item.old_pence
            total.old_pence += item.old_pence
            total.new_pence += item.new_pence
        if item.new_pence != item.old_pence:
            yield code, item


def _size(entry: tuple[str, Repriced]) -> tuple[bool, int]:
    item = entry[1]
    return item.new_pence is None, abs((item.new_pence or 0) - item.old_pence)


def overtaken_from(repricing: Repricing) -> date | None:
    """Days that a later correction has taken over are on that correction's list, and are decided there."""
    year = repricing.tariff_year
    later = TariffYear.objects.published().filter(code=year.code, year=year.year, version__gt=year.version)
    return later.aggregate(day=Min("effective_from"))["day"]


def rebill_all(repricing: Repricing, *, report: Report, actor: User | None, now: datetime) -> None:
    """A batch at a time, each in its own transaction, so that it carries on after a crash."""
    year = repricing.tariff_year
    waiting = repricing.items.filter(
        rebilled=False, message="", new_pence__isnull=False, day__lt=overtaken_from(repricing) or date.max
    )
    reason = f"Tariff corrected ({year.label}): {year.correction_reason}"
    done, total, after = 0, waiting.count(), 0
    while batch := list(waiting.filter(pk__gt=after)[:BATCH]):
        with transaction.atomic():
            for code in sorted({item.source for item in batch}):
                ids = {item.key: item.pk for item in batch if item.source == code}
                left = SOURCES[code].rebill(year, list(ids), reason=reason, actor=actor, now=now)
                for key, message in left.items():
                    repricing.items.filter(pk=ids.pop(key)).update(message=message)
                repricing.items.filter(pk__in=ids.values()).update(rebilled=True)
        done, after = done + len(batch), batch[-1].pk
        report(done, total)
