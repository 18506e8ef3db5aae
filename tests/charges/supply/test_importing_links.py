"""The columns of a supply-points file that link rows, or say how a meter is charged."""

import pytest

from charges.supply.importers import Reads, SupplyPoints
from charges.supply.models import MeterPeriod, Read, SupplyPoint
from tests.charges.supply.helpers import errors, upload
from tests.charges.supply.market import charged, publish_round_prices
from tests.fixtures.supply import run_month

MAIN, UNIT, SEWER = "3999001003W15", "3999001011W10", "3999001003S12"
HEADINGS = (
    "spid,wholesaler,retailer,from,premises,address,postcode,service,meter_serial,meter_size_mm,yearly_estimate_m3"
)


@pytest.fixture(autouse=True)
def round_prices(wholesaler, retailer):
    return publish_round_prices(wholesaler)


def load(columns, *rows):
    """Each row is a SPID, a day of June, a service, a serial, a daily use, and then the further columns."""
    lines = [
        f"{spid},affinity,brook,2022-06-{day:02},Site {spid},1 Road,ZZ9 9ZZ,metered-{service},"
        f"{serial},{15 if serial else ''},{365 * daily if serial else ''},{rest}"
        for spid, day, service, serial, daily, rest in rows
    ]
    return upload(SupplyPoints, "\n".join([f"{HEADINGS},{columns}", *lines]))


def june_of(spid):
    return charged(SupplyPoint.objects.get(spid=spid))


def test_rows_may_name_later_rows_and_the_same_file_again_changes_nothing(wholesaler):
    file = (
        "paired_spid,main_spid,return_to_sewer_percent,sewerage_size_mm",
        (SEWER, 1, "wastewater", "", 0, f"{MAIN},,,"),
        (UNIT, 1, "water", "U", 1, f",{MAIN},,"),
        (MAIN, 1, "water", "M", 3, ",,95%,0"),
        (MAIN, 16, "water", "M2", 3, ",,95%,0"),
    )
    assert errors(load(*file)) == []
    run_month(wholesaler)
    assert (june_of(MAIN)["water"], june_of(SEWER)) == (60, {"foul": 114})
    assert load(*file).saved_count == 0


def test_a_file_without_the_columns_keeps_the_links_and_hands_them_to_a_new_meter(wholesaler):
    load("main_spid", (MAIN, 1, "water", "M", 3, ""), (UNIT, 1, "water", "U", 1, MAIN))
    run_month(wholesaler)
    load("plan", (UNIT, 16, "water", "U2", 2, ""))
    assert june_of(MAIN)["water"] == 90 - 15 - 30
    sheet = load("main_spid", (UNIT, 21, "water", "U2", 2, "none"))
    assert sheet.rows[0].note == "Changes how meter U2 is charged"
    assert june_of(MAIN)["water"] == 90 - 15 - 10


def test_a_new_sub_meter_in_a_later_file_recharges_the_main_meter(wholesaler):
    load("plan", (MAIN, 1, "water", "M", 3, ""))
    run_month(wholesaler)
    load("main_spid", (UNIT, 1, "water", "U", 1, MAIN))
    assert (june_of(MAIN)["water"], june_of(UNIT)["water"]) == (60, 30)


def test_a_raw_water_meter_beside_a_potable_one_measures_only_raw_water(wholesaler):
    load("plan", (MAIN, 1, "water", "M", 1, ""), (MAIN, 1, "non-potable", "R", 10, ""))
    run_month(wholesaler)
    assert june_of(MAIN) == {"small": 30, "water": 30, "raw": 150}


@pytest.mark.parametrize(
    ("column", "rows", "fault"),
    [
        (
            "paired_spid",
            [(SEWER, 1, "wastewater", "", 0, MAIN)],
            f"column paired_spid: There is no supply point {MAIN}",
        ),
        ("paired_spid", [(MAIN, 1, "water", "M", 1, SEWER)], "Give it on the sewerage SPID"),
        ("main_spid", [(UNIT, 1, "water", "U", 1, MAIN)], f"column main_spid: There is no supply point {MAIN}"),
        ("main_spid", [(MAIN, 1, "water", "M", 1, UNIT), (UNIT, 1, "water", "U", 1, MAIN)], "its own sub-meter"),
        (
            "main_spid",
            [(MAIN, 1, "water", "A", 1, ""), (MAIN, 1, "water", "B", 1, ""), (UNIT, 1, "water", "U", 1, MAIN)],
            "column main_meter_serial: That one had more than one meter",
        ),
        ("return_to_sewer_percent", [(SEWER, 1, "wastewater", "", 0, "95")], "This belongs to a meter"),
        (
            "return_to_sewer_percent",
            [(MAIN, 1, "water", "M", 1, "95"), (MAIN, 1, "wastewater", "M", 1, "90")],
            "disagree",
        ),
    ],
)
def test_a_link_that_cannot_be_right_is_refused_with_its_cause(column, rows, fault):
    assert any(fault in error for error in errors(load(column, *rows)))
    assert not MeterPeriod.objects.exists()


def test_a_reads_type_method_and_flags_are_read_in_the_markets_words_too():
    load("meter_digits", (MAIN, 1, "water", "M", 1, "5"))
    upload(
        Reads,
        f"spid,date,read,type,method,rollover,reread\n{MAIN},2022-06-01,99990,I,VISUAL,,\n{MAIN},2022-07-01,20,cyclic,,Y,N",
    )
    assert [read.how_taken for read in Read.objects.order_by("day")] == ["Initial, visual", "Cyclic, rollover"]


def test_a_new_meter_with_no_estimate_starts_with_the_old_ones_use(wholesaler):
    load("plan", (MAIN, 1, "water", "OLD", 1, ""))
    upload(Reads, f"spid,date,read\n{MAIN},2022-06-01,0\n{MAIN},2022-06-11,100")
    upload(
        SupplyPoints, f"{HEADINGS}\n{MAIN},affinity,brook,2022-06-11,Site {MAIN},1 Road,ZZ9 9ZZ,metered-water,NEW,15,"
    )
    run_month(wholesaler)
    assert june_of(MAIN)["water"] == 300


def test_a_file_cannot_give_one_meter_two_sewerage_bills():
    rows = (MAIN, 1, "water", "M", 1, ""), (MAIN, 1, "wastewater", "M", 1, ""), (SEWER, 1, "wastewater", "", 0, MAIN)
    assert any("It would be billed twice" in error for error in errors(load("paired_spid", *rows)))
    assert not SupplyPoint.objects.exists()
