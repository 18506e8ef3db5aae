"""Pricing past work again, in the background: a draft's impact, and the charges that a correction alters."""

import heapq
from collections.abc import Iterator
from datetime import date, datetime, timedelta

from django.db import transaction
from django.urls import reverse

from charges.tariffs.models import RepricedItem, Repricing, RepricingTotal, TariffYear, YearKind
from charges.tariffs.operations.drafts import lock_year
from charges.tariffs.queries import compiled
from charges.tariffs.queries.impact import cut_short_by
from charges.tariffs.queries.past_work import repriced, work_in
from charges.tariffs.queries.periods import periods_of
from charges.tariffs.sources import Repriced
from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.core.batching import batched
from portal.core.errors import RefusalError
from portal.jobs.models import Job
from portal.jobs.operations import enqueue, send_email, task

MAX_PERIOD_DAYS = 366
BATCH_SIZE = 500
# A new year changes nearly every charge, so its impact keeps only the largest changes. A correction keeps them all.
MAX_IMPACT_ITEMS = 50


@transaction.atomic
def measure_impact(*, year: TariffYear, first: date, last: date, actor: User | None, now: datetime) -> Repricing:
    """Reprices the period's work under the year, in the background. No charge is changed."""
    year = lock_year(year)
    if year.kind == YearKind.RETAIL:
        raise RefusalError("Retail charges are not billed here, so this tariff has no past work to reprice.")
    if not 0 <= (last - first).days < MAX_PERIOD_DAYS:
        raise RefusalError("The period must end on or after its first day, and within a year of it.", field="last")
    for period in periods_of(year):
        compiled(period.year)
    running = year.repricings.filter(for_finance=False, job__state__in=["waiting", "running"])
    same = running.filter(first=first, last=last, digest=year.digest).first()
    return same or _start(year, first, last, for_finance=False, actor=actor, now=now)


def list_altered_charges(*, year: TariffYear, actor: User | None, now: datetime) -> None:
    if year.kind != YearKind.RETAIL:
        started = _start(year, year.effective_from, year.ends, for_finance=True, actor=actor, now=now)
        for earlier in cut_short_by(started):
            _list_again(earlier, last=started.first - timedelta(1), actor=actor)


def _list_again(repricing: Repricing, *, last: date, actor: User | None) -> None:
    """So that finance decides on the sum that would be billed. `job` is kept, as it says which list came first."""
    if repricing.finished_at:
        enqueue(reprice, payload={"repricing": repricing.pk}, wholesaler=repricing.tariff_year.wholesaler, actor=actor)
    repricing.last, repricing.finished_at = last, None
    repricing.save(update_fields=["last", "finished_at"])
    repricing.totals.all().delete()


def _start(
    year: TariffYear, first: date, last: date, *, for_finance: bool, actor: User | None, now: datetime
) -> Repricing:
    repricing = year.repricings.create(
        first=first, last=last, digest=year.digest, for_finance=for_finance, requested_at=now
    )
    repricing.job = enqueue(reprice, payload={"repricing": repricing.pk}, wholesaler=year.wholesaler, actor=actor)
    repricing.save()
    return repricing


@task("tariffs.reprice", "Reprice past work under a tariff", atomic=False)
def reprice(job: Job, now: datetime) -> None:
    repricing = Repricing.objects.get(pk=job.payload["repricing"])
    if not repricing.finished_at:
        _reprice_all(repricing, job, now)
    if repricing.for_finance and repricing.items.exists():
        _tell_finance(repricing)


def _reprice_all(repricing: Repricing, job: Job, now: datetime) -> None:
    """Prices every past item again. It starts by clearing what an earlier attempt left, so it is safe to repeat."""
    repricing.items.all().delete()
    totals: dict[tuple[int, str], RepricingTotal] = {}
    altered = _altered(repricing, totals, job)
    if not repricing.tariff_year.is_correction:
        altered = iter(heapq.nlargest(MAX_IMPACT_ITEMS, altered, key=_size))
    for batch in batched(altered, BATCH_SIZE):
        RepricedItem.objects.bulk_create(
            RepricedItem(repricing=repricing, source=source, **item._asdict()) for source, item in batch
        )
    with transaction.atomic():
        RepricingTotal.objects.bulk_create(totals.values())
        repricing.finished_at = now
        repricing.save(update_fields=["finished_at", "work_count"])


def list_newly_altered(repricing: Repricing) -> None:
    """Adds to a correction's list the charges that it has come to alter since, because their facts have changed."""
    listed, year = set(repricing.items.values_list("source", "key")), repricing.tariff_year
    newly_altered = (
        RepricedItem(repricing=repricing, source=code, **item._asdict())
        for code, item in repriced(year, repricing.first, repricing.last)
        if item.new_pence != item.old_pence and (code, item.key) not in listed
    )
    for batch in batched(newly_altered, BATCH_SIZE):
        RepricedItem.objects.bulk_create(batch)


def _altered(
    repricing: Repricing, totals: dict[tuple[int, str], RepricingTotal], job: Job
) -> Iterator[tuple[str, Repriced]]:
    """The items whose charge would not stay as it is. Every item is added to `totals` on the way."""
    expected = repricing.work_count = work_in(repricing.tariff_year, repricing.first, repricing.last)
    for done, (code, item) in enumerate(repriced(repricing.tariff_year, repricing.first, repricing.last)):
        if done % BATCH_SIZE == 0:
            job.report(done, max(done, expected))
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


def _tell_finance(repricing: Repricing) -> None:
    year = repricing.tariff_year
    finance = User.objects.with_role(Role.FINANCE).filter(wholesaler=year.wholesaler)
    send_email(
        to=[person.email for person in finance],
        subject=f"A correction alters charges already made: {year}",
        template="tariffs/email/correction.txt",
        context={
            "year": str(year),
            "reason": year.correction_reason,
            "path": reverse("tariffs:correction", args=[year.pk]),
        },
        wholesaler=year.wholesaler,
        key=f"tariff-correction-{year.pk}",
    )
