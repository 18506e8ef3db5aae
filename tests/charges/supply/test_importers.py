from datetime import date

import pytest

from charges.supply import queries
from charges.supply.importers import Reads, SettlementFigures, SupplyPoints
from charges.supply.models import Meter, Period, Read, SupplyPoint
from charges.supply.queries import reconciliation
from charges.supply.queries.names import name_for
from portal.accounts.models import AuditEntry
from portal.files.importing import import_file
from tests.charges.supply.helpers import errors, june, upload
from tests.fixtures.files import SAVED_BY_PEOPLE, sample_rows
from tests.fixtures.supply import JUNE, LATER, read_meter, run_month

pytestmark = pytest.mark.usefixtures("affinity_year", "retailer", "other_retailer")

HEAD = "spid,wholesaler,retailer,from,premises,address,postcode,service,region,band,meter_size_mm,meter_serial,status"


def row(
    retailer="brook", day="2022-04-01", band="0-3", serial="A", status="", size=15, wholesaler="affinity", name="Café"
):
    site = f"{name},1 High Street,zz99zz"
    return f"3999001003W15,{wholesaler},{retailer},{day},{site},metered-water,central,{band},{size},{serial},{status}"


def points(*rows, actor=None):
    return upload(SupplyPoints, "\n".join([HEAD, *rows]), actor)


@pytest.mark.parametrize("saved_as", ["clean", "UTF-16 with tabs", "other spellings", "workbook"])
def test_the_samples_give_the_same_month_however_they_were_saved(wholesaler, saved_as):
    for importer in (SupplyPoints, Reads):
        content = SAVED_BY_PEOPLE[saved_as](sample_rows(importer.kind))
        for rows_saved in (8, 0):
            sheet = import_file(importer=importer(actor=None, now=LATER), content=content)
            assert (errors(sheet), len(sheet.rows_to_save)) == ([], rows_saved)

    assert run_month(wholesaler).net_pence == 243_830 + 505_213


@pytest.mark.parametrize("first_name", ["Café", "Gym"])
def test_a_new_name_holds_from_its_row_even_in_an_extract_that_repeats_it(retailer, other_retailer, first_name):
    points(row())
    rows = [row(name=first_name), row("weir", "2022-07-01", name="Gym")]

    assert [len(points(*each).rows_to_save) for each in (rows, rows, [row()])] == [1, 0, 0]

    (point,) = queries.search(SupplyPoint.objects.all(), "cafe high")
    assert [name_for(point, party.pk) for party in (retailer, other_retailer)] == ["Café", "Gym"]
    assert list(queries.search(SupplyPoint.objects.all(), "gym")) == [point]


def test_later_rows_are_history_in_whatever_order_they_come():
    rows = [row("weir", "2022-07-01", "3-50", "B"), row(), row(day="2022-06-01", status="vacant")]

    assert errors(points(*rows)) == []

    assert [(p.starts.month, p.retailer.code, p.status) for p in Period.objects.all()] == [
        (4, "brook", "occupied"),
        (6, "brook", "vacant"),
        (7, "weir", "occupied"),
    ]
    assert list(Meter.objects.order_by("pk").values_list("serial", "removed_on")) == [
        ("A", date(2022, 7, 1)),
        ("B", None),
    ]
    assert points(*rows).rows_to_save == []
    assert SupplyPoint.objects.get().premises.postcode == "ZZ9 9ZZ"


def test_a_second_file_changes_a_registered_supply_point_from_its_date():
    points(row(status="vacant"))

    sheet = points(row("weir", "2022-06-11", size=20), row("weir", "2022-06-11", serial="B"))

    assert sheet.rows[0].note == "Changes it from 11 June 2022. Corrects meter A. Fits meter B"
    point = SupplyPoint.objects.get()
    assert [queries.facts_on(point, june(day))["meter_size_mm"] for day in (10, 11)] == ["15", "20"]
    assert (len(queries.meters_on(point, june(11))), queries.period_on(point, june(11)).status) == (2, "vacant")


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ([row("nobody")], "Row 2, column retailer: There is no retailer"),
        ([row(band="25-50")], "Row 2, column band: Tariff band 25-50 is not offered"),
        ([row(size="15.5")], "Row 2, column meter_size_mm: "),
        ([row(), row("weir")], "Row 2, column retailer: Rows 2 and 3 disagree"),
        ([row(), row(band="50+")], "Row 2, column service: Rows 2 and 3 disagree"),
        ([row().replace("central", "")], "Row 2, column region: “Region” is needed"),
    ],
)
def test_a_faulty_row_is_named_and_nothing_is_saved(rows, fault):
    assert errors(points(*rows))[0].startswith(fault)
    assert not SupplyPoint.objects.exists()


@pytest.mark.parametrize("spid", ["3999001003", "3999001003W15/2", "BOËLÜMÔ"])
def test_no_file_takes_something_that_is_not_a_spid(desk_user, finance_user, spid):
    sheets = [
        points(row().replace("3999001003W15", spid)),
        upload(Reads, f"spid,date,read\n{spid},2022-06-01,1", desk_user),
        upload(SettlementFigures, f"spid,month,amount\n{spid},2022-06,1", finance_user),
    ]

    for sheet in sheets:
        assert errors(sheet)[0].startswith(f"Row 2, column spid: “{spid}” is not a SPID")


def test_a_spid_whose_check_characters_are_wrong_is_imported_with_a_warning():
    sheet = points(row().replace("W15", "W16"))

    assert "mistyped" in str(next(sheet.all_warnings()))
    assert SupplyPoint.objects.get().spid == "3999001003W16"


def test_staff_cannot_touch_another_wholesalers_supply_point(other_wholesaler, desk_user):
    points(row(wholesaler="thames"))

    assert "no wholesaler" in errors(points(row("weir", wholesaler="thames"), actor=desk_user))[0]
    assert "another wholesaler" in errors(points(row("weir"), actor=desk_user))[0]


def reads(point, *rows, actor=None):
    return upload(Reads, "\n".join(["spid,meter_serial,date,read", *(f"{point.spid},{r}" for r in rows)]), actor)


def test_reads_are_judged_in_date_order_and_a_serial_may_have_lost_its_zeros(metered_point):
    sheet = reads(metered_point, "1,2022-08-01,45120", ",2022-07-01,45210", "0000001,2022-06-01,45200")

    assert [row.note for row in sheet.rows] == ["Held for review", "", ""]
    assert [read.status for read in Read.objects.order_by("day")] == ["accepted", "accepted", "held"]


def test_a_file_corrects_a_read_and_the_old_file_does_not_undo_that(metered_point):
    for value in (100, 80, 100):
        reads(metered_point, ",2022-06-01,0", f",2022-07-01,{value}")

    assert [read.value for read in Read.objects.accepted().order_by("day")] == [0, 80]


def test_every_faulty_read_is_named_at_once(metered_point):
    rows = ("X,2022-06-01,1", ",2019-06-01,1", ",2022-06-02,100000", ",2022-06-03,1", ",2022-06-03,2")

    places = [error.split(":")[0] for error in errors(reads(metered_point, *rows))]

    assert places == ["Row 2, column meter_serial", "Row 3, column date", "Row 4, column read", "Row 6, column date"]
    assert not Read.objects.exists()


def test_another_retailers_spid_reads_as_unknown(metered_point, other_retailer_user):
    assert errors(reads(metered_point, ",2022-06-01,1", actor=other_retailer_user)) == [
        f"Row 2, column spid: There is no supply point {metered_point.spid}."
    ]


def test_settlement_figures_are_compared_with_ours_largest_difference_first(
    wholesaler, finance_user, metered_point, unmeasured_point, school_point
):
    for point in (metered_point, school_point):
        read_meter(point, {"2022-06-01": 0, "2022-07-01": 60})
    run_month(wholesaler)
    for amount in ("1.00", "£60.00"):
        figures = {metered_point.spid: amount, school_point.spid: "61.12", "3999001003W15": "5"}
        text = "\n".join(["SPID,Month,Amount", *(f"{spid},2022-06,{figure}" for spid, figure in figures.items())])
        assert errors(upload(SettlementFigures, text, finance_user)) == []

    assert list(reconciliation.differences(wholesaler, JUNE)) == [
        (unmeasured_point.spid, None, 12852),
        ("3999001003W15", 500, None),
        (metered_point.spid, 6000, 6112),
    ]
    assert reconciliation.totals(wholesaler, JUNE) == (12612, 25076, 4, 3)


def test_the_audit_has_the_old_and_new_values_that_a_file_gave():
    points(row())
    points(row(day="2022-06-01", band="3-50"))

    assert "on 1 June 2022 from “0-3” to “3-50”" in AuditEntry.objects.get(action="supply.changed").summary
