"""However a month is split, and whatever was billed along the way."""

from collections import Counter
from datetime import timedelta
from decimal import Decimal

from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from charges.billing.models import Charge
from charges.supply import operations, queries
from charges.supply.operations import NewMeter
from charges.supply.operations.usage import COLUMNS, work_out_usage
from tests.charges.supply.helpers import BY, forgotten, june, net, volume
from tests.fixtures.jobs import run_jobs
from tests.fixtures.supply import make_supply_point, read_meter, run_month
from tests.fixtures.tariffs import publish_correction

DAILY_M3 = 7
CHANGES = st.lists(
    st.tuples(st.sampled_from(["switch", "band", "exchange", "resize", "read"]), st.integers(1, 30), st.booleans()),
    max_size=6,
)
quickly = settings(max_examples=10, suppress_health_check=[HealthCheck.function_scoped_fixture])


def read_on(meter, day):
    return DAILY_M3 * (day - meter.fitted_on).days


def make_change(point, retailers, kind, day, choice):
    meter = point.meters.get(removed_on=None)
    if kind == "switch":
        operations.change_supply_point(supply_point=point, day=day, retailer=retailers[choice], **BY)
    elif kind == "band":
        operations.change_tariff(supply_point=point, day=day, facts={"band": "3-50" if choice else "0-3"}, **BY)
    elif kind == "resize":
        operations.correct_meter(meter=meter, day=day, size_mm=25 if choice else 20, **BY)
    elif kind == "read" and day >= meter.fitted_on:
        read_meter(meter, {day: read_on(meter, day)})
    elif kind == "exchange" and day >= meter.fitted_on and not meter.reads.filter(day__gt=day).exists():
        new = NewMeter(serial=f"after {meter.pk}", first_read=0)
        operations.exchange_meter(meter=meter, new_meter=new, day=day, final_read=read_on(meter, day), **BY)


def steady_point(wholesaler, retailer):
    meter = NewMeter(serial="first", size_mm=15, first_read=0, yearly_estimate_m3=DAILY_M3 * 365)
    return make_supply_point(wholesaler, retailer, meters=[meter])


@quickly
@given(changes=CHANGES)
def test_no_day_is_charged_twice_or_missed(wholesaler, retailer, other_retailer, affinity_year, volume_ref, changes):
    if not affinity_year.copies.exists():
        publish_correction(affinity_year, {volume_ref: "2"}, effective_from=june(17))
    with transaction.atomic():
        point = steady_point(wholesaler, retailer)
        for kind, day, choice in changes:
            make_change(point, (retailer, other_retailer), kind, june(day), choice)

        run_month(wholesaler)

        for is_volume in (True, False):
            days = Counter(
                (charge.starts_on + timedelta(offset), charge.batch.retailer)
                for charge in Charge.objects.filter(days__isnull=is_volume)
                for offset in range((charge.ends_on - charge.starts_on).days + 1)
            )
            assert days == Counter((june(day), queries.retailer_on(point, june(day))) for day in range(1, 31))
        assert volume() == Decimal(30 * DAILY_M3)
        assert run_month(wholesaler).lines == 0
        transaction.set_rollback(True)


@quickly
@given(reads=st.lists(st.tuples(st.integers(1, 8), st.integers(0, 9)), max_size=8), resized=st.integers(1, 30))
def test_usage_kept_read_by_read_is_what_all_the_reads_give(wholesaler, retailer, reads, resized):
    with transaction.atomic():
        meter = make_supply_point(wholesaler, retailer).meters.get()
        operations.correct_meter(meter=meter, day=june(resized), size_mm=20, **BY)
        for step, extra in reads:
            read_meter(meter, {june(3 * step): (99_960 + 10 * step + extra) % 100_000})
        kept = sorted(meter.usage.values_list(*COLUMNS))

        work_out_usage(meter)

        assert kept == sorted(meter.usage.values_list(*COLUMNS))
        transaction.set_rollback(True)


@quickly
@given(changes=CHANGES)
def test_billing_the_differences_comes_to_the_same_as_billing_once(
    wholesaler, retailer, other_retailer, affinity_year, changes
):
    retailers = (retailer, other_retailer)
    with transaction.atomic():
        in_steps = steady_point(wholesaler, retailer)
        run_month(wholesaler)
        at_once = steady_point(wholesaler, retailer)
        for kind, day, choice in changes:
            for point in (in_steps, at_once):
                make_change(point, retailers, kind, june(day), choice)
            run_jobs()

        run_month(wholesaler)

        for each in retailers:
            assert net(spid=in_steps.spid, batch__retailer=each) == net(spid=at_once.spid, batch__retailer=each)
        assert (run_month(wholesaler).lines, forgotten()) == (0, [])
        transaction.set_rollback(True)
