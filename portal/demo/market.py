"""Builds the whole demo: some months of a small market, lived through the real operations."""

import io
from contextlib import redirect_stderr
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from random import Random

from django.db import transaction
from django.utils import timezone

from charges.supply.operations import review_bands
from charges.tariffs.documents.uplift import Uplift
from charges.tariffs.models import TariffYear
from charges.tariffs.operations import copy_year
from portal.accounts.models import Retailer, User, Wholesaler
from portal.core.errors import RefusalError
from portal.core.months import add_months, month_of
from portal.demo import asks, bank, changes, credits, field_work, finance, links, overtaken, people, premises, reports
from portal.demo.timeline import Story, at, play
from portal.demo.workload import Workload
from portal.demo.years import publish_years
from portal.jobs.operations import run_pending
from workorders.operations import run_housekeeping

MONTHS_OF_READS = 13


@dataclass(frozen=True)
class Size:
    """Of the first wholesaler, which has something on every page. The others are a quarter as large."""

    supply_points: int = 208
    requests: int = 110
    months: int = 6


def is_built() -> bool:
    return User.objects.filter(email=people.SIGN_INS[0].email).exists()


@transaction.atomic
def build_market(*, now: datetime, size: Size) -> None:
    if User.objects.exists() or Retailer.objects.exists():
        raise RefusalError(
            "This database is in use, and the demo needs an empty one. Unset DATABASE_URL and SLUICE_DATA_DIR."
        )
    today, random = timezone.localdate(now), Random(1991)
    since, registered = (add_months(month_of(today), -months) for months in (size.months, MONTHS_OF_READS))
    people.add_parties_and_people(now=now)
    publish_years(first=registered, today=today, now=at(registered, 7))
    wholesalers = [Wholesaler.objects.get(code=code) for code in people.WHOLESALERS]
    retailers = [Retailer.objects.get(code=code) for code in people.RETAILERS]

    stories = [premises.meter_reading(since=registered, random=random)]
    for wholesaler in wholesalers:
        share = 1 if wholesaler is wholesalers[0] else 4
        count = size.supply_points // share
        points = premises.register_points(wholesaler, retailers, count=count, day=registered, random=random)
        workload = Workload(points, today=today, random=random)
        finance.open_books(wholesaler, retailers, now=at(registered, 9))
        if wholesaler is wholesalers[0]:
            stories += _something_on_every_page(wholesaler, retailers, workload, since, today, random)
        stories += workload.everyday(size.requests // share, since=since)
        stories += field_work.diary(wholesaler, workload, count=size.requests // share // 3, today=today)
        stories.append(finance.month_ends(wholesaler, since=since, today=today))
    links.register_linked_points(retailers, day=registered)
    play(stories, until=now)

    run_housekeeping(now=now)
    for wholesaler in wholesalers:
        review_bands(wholesaler=wholesaler, today=today)
    _start_next_year(wholesalers[0], now)
    # Months of email would otherwise bury the sign-ins on the console.
    with redirect_stderr(io.StringIO()):
        run_pending(strict=True)


def _something_on_every_page(
    wholesaler: Wholesaler, retailers: list[Retailer], workload: Workload, since: date, today: date, random: Random
) -> list[Story]:
    stories = workload.in_every_state(retailers[0].pk)
    switching, misread, rebuilt = (workload.take(asks.CHANGE) for _ in range(3))
    assert switching and misread and rebuilt  # noqa: PT018
    return [
        *stories,
        changes.switch_and_vacancy(switching, retailers[2], today=today),
        changes.doubtful_read(misread, today=today, random=random),
        changes.unlisted_job(rebuilt, today=today),
        finance.loose_ends(wholesaler, retailers[0], today=today),
        credits.wrong_read(wholesaler, retailers[0], today=today),
        credits.damage(wholesaler, retailers[0], since=since, today=today),
        credits.undecided(wholesaler, retailers[0], today=today),
        finance.wrong_address(wholesaler, retailers[1], today=today),
        finance.bad_debt(wholesaler, today=today),
        finance.held_draft(wholesaler, retailers[2], today=today),
        finance.settlement(wholesaler, today=today),
        bank.bank_statement(wholesaler, today=today),
        changes.large_leak(wholesaler, today=today),
        *overtaken.overtaken_requests(workload, retailers[0], retailers[1]),
        *reports.reported_visits(workload),
    ]


def _start_next_year(wholesaler: Wholesaler, now: datetime) -> None:
    latest = TariffYear.objects.filter(wholesaler=wholesaler, illustrative=True).latest("starts")
    analyst = people.person("tariffs", wholesaler)
    copy_year(source=latest, starts=add_months(latest.starts, 12), uplift=Uplift(Decimal(4)), actor=analyst, now=now)
