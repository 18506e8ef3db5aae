import pytest

from charges.supply.operations import NewMeter, fit_meter, reject_read, remove_meter
from portal.core.errors import RefusalError
from tests.charges.supply.helpers import BY, june
from tests.fixtures.supply import read_meter

LIMITS = [("size_mm", 1, 3000), ("digits", 3, 10), ("yearly_estimate_m3", 0, 10**9)]


def fit(point, serial, **details):
    return fit_meter(supply_point=point, meter=NewMeter(serial=serial, **details), day=june(1), **BY)


@pytest.mark.parametrize(("field", "least", "most"), LIMITS)
def test_a_meter_may_be_at_either_limit(metered_point, field, least, most):
    for value in (least, most):
        meter = fit(metered_point, f"M{value}", **{field: value})
        meter.refresh_from_db()
        assert getattr(meter, field) == value


@pytest.mark.parametrize(("field", "least", "most"), LIMITS)
def test_a_fraction_or_a_number_past_a_limit_fits_no_meter(metered_point, field, least, most):
    for value in (least - 1, least + 0.5, most + 1):
        with pytest.raises(RefusalError, match=f"whole number from {least} to {most:,}") as refusal:
            fit(metered_point, "M1", **{field: value})
        assert refusal.value.field == field
    assert metered_point.meters.count() == 1


@pytest.mark.parametrize(("day", "next_read"), [(9, 10), (10, 20), (19, 20), (29, 30)])
def test_a_removal_before_a_read_is_refused_and_names_the_next_read(metered_point, day, next_read):
    read_meter(metered_point, {june(10): 10, june(20): 20, june(30): 30})

    with pytest.raises(RefusalError, match=f"a later read, on {next_read} June 2022") as refusal:
        remove_meter(meter=metered_point.meters.get(), day=june(day), **BY)

    assert (refusal.value.field, metered_point.meters.get().removed_on) == ("day", None)


def test_a_read_on_the_day_or_a_rejected_one_does_not_stop_a_removal(metered_point):
    reject_read(read=read_meter(metered_point, {june(10): 10, june(20): 20}), **BY)

    remove_meter(meter=metered_point.meters.get(), day=june(10), **BY)

    assert metered_point.meters.get().removed_on == june(10)
