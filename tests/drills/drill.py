import random
import time
from collections import Counter
from datetime import date

from django.db import transaction
from django.utils import timezone

from charges.billing.models import Charge, Invoice
from charges.supply.operations import charge_month
from charges.tariffs.models import TariffYear
from portal.core.months import add_months
from portal.jobs.models import Job
from tests.benchmarks.market import seed as seed_market
from tests.drills import checks
from tests.drills.faults import Faults
from tests.drills.traffic import Traffic
from tests.fixtures.tariffs import publish_copy_for

SUPPLY_POINTS = 2000
FIRST_MONTH = date(2022, 4, 1)
MAX_MONTHS = 48
SECONDS_TO_SETTLE = 300


def run_drill(stack, *, faults, seed):
    """Returns the checks that failed."""
    chance = random.Random(seed)
    months = [add_months(FIRST_MONTH, number) for number in range(min(faults, MAX_MONTHS))]
    wholesaler = _prepare_market()
    expected = _charges_with_no_faults(wholesaler, months)
    services, traffic = Faults(stack, chance), Traffic(stack.start_web(), wholesaler)

    with traffic.requests_arriving():
        _strike(services, traffic, months, faults)
    _settle()
    results = list(checks.check_requests(traffic.acknowledged))
    results.append(("the runs charged just what they do with no faults", checks.primary_charges(months) == expected))
    traffic.start_invoicing()
    _settle()
    results += [*checks.check_invoices(stack), *checks.check_services(services, traffic)]

    print(f"{len(traffic.acknowledged):,} requests, {len(months)} months of {SUPPLY_POINTS:,} supply points, ", end="")
    print(f"{Charge.objects.count():,} charges, {Invoice.objects.count():,} invoices")
    print(f"Answers by status: {dict(sorted(traffic.answers.items()))}")
    for sentence, holds in results:
        print(f"{'ok  ' if holds else 'FAIL'} {sentence}")
    return [sentence for sentence, holds in results if not holds]


def _prepare_market():
    wholesaler = seed_market(SUPPLY_POINTS)
    published, today = TariffYear.objects.get(), timezone.localdate()
    for year in range(FIRST_MONTH.year + 1, today.year + (today.month >= 4)):
        publish_copy_for(published, date(year, 4, 1))
    return wholesaler


@transaction.atomic
def _charges_with_no_faults(wholesaler, months):
    for month in months:
        charge_month(wholesaler=wholesaler, month=month, actor=None, now=timezone.now())
    charges = checks.primary_charges(months)
    assert len(charges) > len(months) * SUPPLY_POINTS / 2
    transaction.set_rollback(True)
    return charges


def _strike(services, traffic, months, count):
    """Starts a run, and often invoicing, just before each fault, so that it finds work in progress."""
    chance, struck, bag = services.chance, Counter(), []
    for number in range(count):
        bag = bag or chance.sample(services.all, len(services.all))
        fault = bag.pop()
        traffic.start_run(months[number % len(months)])
        if number % 3 == 1:
            traffic.start_invoicing()
        time.sleep(chance.uniform(0, 0.6))
        unfinished, traffic.slowest = Job.objects.unfinished().count(), 0
        fault()
        time.sleep(chance.uniform(1, 3))
        traffic.raise_any_error()
        struck[name := fault.__name__.replace("_", " ")] += 1
        seen = f"{unfinished:4} jobs unfinished, slowest answer {traffic.slowest:.1f} s"
        print(f"{number + 1:3} {name:15} {seen}", flush=True)
    print(", ".join(f"{name} ×{times}" for name, times in sorted(struck.items())))


def _settle():
    """Waits for the workers to finish, with no help."""
    deadline = time.monotonic() + SECONDS_TO_SETTLE
    while Job.objects.unfinished().exists() and time.monotonic() < deadline:
        time.sleep(0.5)
