from datetime import UTC, datetime
from decimal import Decimal

import pytest

from charges.supply.operations import (
    NewMeter,
    accept_read,
    change_supply_point,
    correct_meter,
    record_read,
    reject_read,
    remove_meter,
)
from charges.supply.queries.usage import supply_usage, volume_in
from portal.core.errors import ConflictError, RefusalError
from tests.charges.supply.helpers import BY, june
from tests.fixtures.supply import LATER, make_supply_point, read_meter


def used_in_june(point):
    return volume_in(supply_usage(point), june(1), june(30))[:2]


def test_a_register_that_passes_zero_has_rolled_over(metered_point):
    read = read_meter(metered_point, {"2022-06-01": 99_950, "2022-07-01": 30})

    assert (read.status, used_in_june(metered_point)) == ("accepted", (80, 0))


def test_a_read_that_is_a_little_lower_is_held_for_review(metered_point):
    read = read_meter(metered_point, {"2022-06-01": 45_210, "2022-07-01": 45_120})

    assert (read.status, used_in_june(metered_point)) == ("held", (0, 0))
    assert "lower than the read of 45,210 on 1 June 2022" in read.doubt


def test_a_large_user_rolls_over_as_its_past_use_predicts(metered_point):
    read = read_meter(metered_point, {"2022-05-01": 30_000, "2022-06-01": 70_000, "2022-07-01": 9_000})

    assert (read.status, used_in_june(metered_point)) == ("accepted", (39_000, 0))


def test_a_read_far_above_past_use_is_held_and_its_days_are_estimated_until_it_is_accepted(metered_point):
    read = read_meter(metered_point, {"2022-05-01": 0, "2022-06-01": 62, "2022-07-01": 6062})
    assert (read.status, used_in_june(metered_point)) == ("held", (0, 60))

    accept_read(read=read, **BY)

    assert used_in_june(metered_point) == (6000, 0)
    with pytest.raises(ConflictError, match="already been accepted"):
        accept_read(read=read, **BY)


def test_a_read_between_two_others_must_fit_between_them(metered_point):
    assert read_meter(metered_point, {"2022-06-01": 99_950, "2022-07-01": 30, "2022-06-20": 5}).status == "accepted"
    read = read_meter(metered_point, {"2022-06-10": 500})

    assert read.status == "held"
    with pytest.raises(RefusalError, match="does not fit"):
        accept_read(read=read, **BY)


def test_a_lower_read_cannot_be_accepted_until_the_digits_are_known(wholesaler, retailer):
    point = make_supply_point(wholesaler, retailer, meters=[NewMeter(serial="A", size_mm=15)])
    read = read_meter(point, {"2022-06-01": 9_990, "2022-07-01": 10})
    with pytest.raises(RefusalError, match="how many digits"):
        accept_read(read=read, **BY)

    correct_meter(meter=read.meter, digits=4, **BY)
    accept_read(read=read, **BY)

    assert used_in_june(point) == (20, 0)


def test_rejecting_an_accepted_read_goes_back_to_the_estimate(metered_point):
    read = read_meter(metered_point, {"2022-05-01": 0, "2022-06-01": 31, "2022-07-01": 131})

    reject_read(read=read, **BY)

    assert used_in_june(metered_point) == (0, 30)


def test_an_estimate_goes_by_the_last_year_of_reads(metered_point):
    read_meter(metered_point, {"2020-06-01": 0, "2021-06-01": 3650, "2021-12-01": 3700, "2022-06-01": 4015})

    assert used_in_june(metered_point) == (0, 30)


def test_the_same_read_twice_is_one_read(metered_point):
    assert read_meter(metered_point, {"2022-06-01": 5}) == read_meter(metered_point, {"2022-06-01": "5.000"})


def test_a_retailers_correction_waits_for_review(metered_point, retailer_user):
    meter = read_meter(metered_point, {"2022-06-01": 0, "2022-07-01": 100}).meter

    read = record_read(meter=meter, day=june(1), value=20, actor=retailer_user, now=LATER)
    assert (read.status, used_in_june(metered_point)) == ("held", (100, 0))

    accept_read(read=read, **BY)
    assert used_in_june(metered_point) == (80, 0)


def test_a_retailer_reads_only_its_own_days(metered_point, retailer_user, other_retailer):
    change_supply_point(supply_point=metered_point, day=june(11), retailer=other_retailer, **BY)
    meter = metered_point.meters.get()

    record_read(meter=meter, day=june(11), value=1, actor=retailer_user, now=LATER)
    with pytest.raises(RefusalError, match="not yours on 12 June 2022"):
        record_read(meter=meter, day=june(12), value=2, actor=retailer_user, now=LATER)


@pytest.mark.parametrize(
    ("day", "value", "cause"),
    [
        (june(21), "5", "in the future"),
        (june(1).replace(year=2019), "5", "not fitted until"),
        (june(11), "5", "was removed on"),
        (june(1), "-1", "negative"),
        (june(1), "100000", "more than the 5 digits"),
        (june(1), "1.0001", "three decimal places"),
    ],
)
def test_a_read_that_cannot_be_right_is_refused(metered_point, day, value, cause):
    meter = metered_point.meters.get()
    remove_meter(meter=meter, day=june(10), **BY)

    with pytest.raises(RefusalError, match=cause):
        record_read(meter=meter, day=day, value=Decimal(value), actor=None, now=datetime(2022, 6, 20, tzinfo=UTC))
    assert not meter.reads.exists()
