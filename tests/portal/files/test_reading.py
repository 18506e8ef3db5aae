import io
import zipfile
from datetime import date
from decimal import Decimal

import pytest
import xlsxwriter

from portal.core.readers import DATE, IDENTIFIER, NUMBER, YES_NO
from portal.files.limits import FileError, read_within_limit
from portal.files.reading import read_sheet
from portal.files.rows import Column
from tests.fixtures.files import SAVED_BY_PEOPLE, as_csv, as_xlsx

COLUMNS = [
    Column("meter_serial", IDENTIFIER, required=True),
    Column("premises"),
    Column("date", DATE),
    Column("read", NUMBER),
    Column("estimated", YES_NO),
]
ROWS = [
    ["meter_serial", "premises", "date", "read", "estimated"],
    ["00123", "Café Olé, “The Mill”", "2026-04-03", "0", "yes"],
    ["43432", "O'Neill; Sons", "2026-04-30", "1200", ""],
]
VALUES = [
    {"meter_serial": "00123", "premises": ROWS[1][1], "date": date(2026, 4, 3), "read": 0, "estimated": True},
    {"meter_serial": "43432", "premises": "O'Neill; Sons", "date": date(2026, 4, 30), "read": 1200},
]


def errors_in(content):
    return [str(error) for error in read_sheet(content, COLUMNS).all_errors()]


def workbook_with(fill):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, ["meter_serial", "estimated"])
        fill(sheet)
    return file.getvalue()


@pytest.mark.parametrize("save", SAVED_BY_PEOPLE.values(), ids=SAVED_BY_PEOPLE)
def test_a_file_reads_the_same_however_it_was_saved(save):
    sheet = read_sheet(save(ROWS), COLUMNS)
    assert sheet.is_sound
    assert [row.values for row in sheet.rows] == VALUES


def test_windows_1252_is_read_with_a_warning():
    sheet = read_sheet(as_csv(ROWS, encoding="cp1252"), COLUMNS)
    assert [row.values for row in sheet.rows] == VALUES
    assert "Windows-1252" in sheet.warnings[0].message


@pytest.mark.parametrize(
    ("name", "encoding"), [("Łukasz", "cp1250"), ("Вода", "cp1251"), ("水道局", "gbk"), ("コサ", "cp932")]
)
def test_another_code_page_is_refused_and_not_misread(name, encoding):
    with pytest.raises(FileError, match="Line 2 is in an encoding"):
        read_sheet(as_csv([ROWS[0], ["1", name]], encoding=encoding), COLUMNS)


def test_every_error_is_reported_at_once_with_the_row_that_a_spreadsheet_shows():
    errors = errors_in(b"Reads\n\nmeter_serial,date\n1,04/13/2026\n\n3.01E+12,03/04/2026\n,03/04/2026\n4,03/04/2026,5")
    assert [error.split(":")[0] for error in errors] == [
        "Row 4, column date",
        "Row 6, column meter_serial",
        "Row 7, column meter_serial",
        "Row 8",
    ]


def test_a_misspelt_column_is_an_error_and_an_unrelated_one_a_warning():
    sheet = read_sheet(b"meter_serial,estimatd,colour\n1,yes,red", COLUMNS)
    assert [*map(str, sheet.errors)] == ["Row 1, column estimatd: There is no such column. Did you mean “estimated”?"]
    assert [warning.column for warning in sheet.warnings] == ["colour"]
    assert sheet.rows_to_save == []


def test_missing_and_doubled_columns_are_errors():
    assert errors_in(b"date,Date,read\n") == [
        "Row 1, column date: Two columns have this heading.",
        "Row 1, column meter_serial: This column is missing.",
    ]


def test_a_file_with_semicolons_must_show_which_mark_its_decimals_use():
    sheet = read_sheet(b"meter_serial;read\n1;1.234\n2;12,5", COLUMNS)
    assert [row["read"] for row in sheet.rows] == [1234, Decimal("12.5")]
    assert "ambiguous" in errors_in(b"meter_serial;read\n1;1.234")[0]


def test_a_workbooks_error_cell_is_not_taken_for_a_blank():
    content = workbook_with(lambda sheet: (sheet.write("A2", "7"), sheet.write_formula("B2", "=NA()", None, "#N/A")))
    assert errors_in(content) == ["Row 2, column estimated: “#N/A” is a spreadsheet's error, not a value."]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"%PDF-1.7", "not a CSV file"),
        (b"a,b\n1,2", "No row of headings"),
        (b'meter_serial,premises\n1,"The Mill\n2,Inn\n', "Row 2 has a quotation mark"),
        ("meter_serial,premises\n1,é\n2,".encode() + b"\xe9", "Line 3 has a character in another encoding"),
        (b"meter_serial\n" + b'"\n",a,b,' * 20_000, "longer than the limit"),
        (as_xlsx(ROWS)[:900], "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "password"),
        (as_xlsx(ROWS, ROWS), "both have rows"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_is_refused_with_the_cause(content, cause):
    with pytest.raises(FileError, match=cause):
        read_sheet(content, COLUMNS)


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
def test_the_limits_on_rows_columns_and_cells_hold(settings, save):
    settings.SLUICE_MAX_FILE_ROWS, settings.SLUICE_MAX_FILE_COLUMNS = 2, 5
    assert len(read_sheet(save(ROWS), COLUMNS).rows) == 2
    with pytest.raises(FileError, match="limit of 2 rows"):
        read_sheet(save([*ROWS, ["9"]]), COLUMNS)
    with pytest.raises(FileError, match="limit of 5 columns"):
        read_sheet(save([[*ROWS[0], "more"]]), COLUMNS)
    settings.SLUICE_MAX_FILE_CELLS = 13
    with pytest.raises(FileError, match="limit of 13 filled cells"):
        read_sheet(save(ROWS), COLUMNS)


def test_no_more_of_an_oversized_file_is_read_than_the_limit(settings):
    settings.SLUICE_MAX_FILE_MB = 1
    file = io.BytesIO(bytes(3 * 2**20))
    with pytest.raises(FileError, match="limit of 1 MB"):
        read_within_limit(file)
    assert file.tell() == 2**20 + 1


def test_a_workbook_that_unpacks_past_the_limit_is_refused(settings):
    settings.SLUICE_MAX_UNPACKED_MB = 1
    file = io.BytesIO(as_xlsx(ROWS))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/media/picture.bmp", bytes(2 * 2**20))
    with pytest.raises(FileError, match="unpacks to more than the limit of 1 MB"):
        read_sheet(file.getvalue(), COLUMNS)


def test_a_stray_cell_in_the_far_corner_of_a_workbook_does_not_exhaust_memory():
    with pytest.raises(FileError, match="stray cells"):
        read_sheet(workbook_with(lambda sheet: sheet.write("XFD1048576", "x")), COLUMNS)
