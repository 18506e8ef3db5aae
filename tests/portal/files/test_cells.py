from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from portal.core.readers import (
    CODE,
    DATE,
    EMAIL,
    IDENTIFIER,
    MONTH,
    NUMBER,
    POUNDS,
    SPID,
    WHOLE_NUMBER,
    YES_NO,
    BadCellError,
    Choice,
    Number,
)

BANDS = Choice(["0-3", "3-50", "50+"])
FITTINGS = Choice({"existing_box": "In a box", "internal": "Inside"})
APRIL_3 = date(2026, 4, 3)


@pytest.mark.parametrize(
    ("cell_type", "cell", "value"),
    [
        (IDENTIFIER, "00123", "00123"),
        (IDENTIFIER, 43432.0, "43432"),
        (IDENTIFIER, "43432.0", "43432"),
        (IDENTIFIER, "12E45", "12E45"),
        (SPID, "3999001003 w15", "3999001003W15"),
        (CODE, "Ｂｒｏｏｋ", "brook"),
        (WHOLE_NUMBER, "0", 0),
        (WHOLE_NUMBER, "45,580", 45580),
        (WHOLE_NUMBER, "45 580", 45580),
        (WHOLE_NUMBER, "1.5e1", 15),
        (POUNDS, "£1,200.00", 1200),
        (POUNDS, "-£40.00", -40),
        (POUNDS, "(40.10)", Decimal("-40.1")),
        (POUNDS, 0.1 + 0.2, Decimal("0.3")),
        (NUMBER, "1.234", Decimal("1.234")),
        (Number(unit="mm"), "15 mm", 15),
        (YES_NO, "Y", True),
        (YES_NO, "TRUE", True),
        (YES_NO, True, True),
        (YES_NO, 0.0, False),
        (BANDS, "0–3", "0-3"),
        (BANDS, 50.0, "50+"),
        (IDENTIFIER, "43 432", "43432"),
        (FITTINGS, "Existing box", "existing_box"),
        (FITTINGS, "inside", "internal"),
        *((DATE, text, APRIL_3) for text in ["03/04/2026", "03/04/26", "3.4.2026", "2026/04/03", "20260403"]),
        *((DATE, text, APRIL_3) for text in ["3 Apr 2026", "03-Apr-26", "Friday 3rd April 2026", "April 3, 2026"]),
        *((DATE, text, APRIL_3) for text in ["2026-04-03 00:00:00", "03/04/2026 09:30", "2026-04-02T23:30:00Z"]),
        *((MONTH, text, date(2026, 4, 1)) for text in ["2026-04", "Apr-26", "April 2026", "04/2026", "2026-04-30"]),
    ],
)
def test_a_cell_is_read_as_its_writer_meant_it(cell_type, cell, value):
    assert cell_type.parse(cell) == value


@pytest.mark.parametrize(
    ("cell_type", "cell", "cause"),
    [
        (DATE, "04/13/2026", "month first"),
        (DATE, "4/1/2022", "4 January or 1 April"),
        (DATE, "31/02/2026", "not a real date"),
        (DATE, 44652.0, "spreadsheet's number"),
        (IDENTIFIER, "3.01E+12", "lost digits"),
        (IDENTIFIER, 3.0123456789012345e17, "lost digits"),
        (WHOLE_NUMBER, "40.000", "ambiguous"),
        (WHOLE_NUMBER, "1.5", "not a whole number"),
        (POUNDS, "12,50", "point for decimals"),
        (POUNDS, "0.125", "more than 2 decimal places"),
        (NUMBER, "NaN", "not a number"),
        (NUMBER, "1e99", "too large"),
        (Number(minimum=0), "-1", "less than 0"),
        (BANDS, "03", "not one of"),
        (BANDS, "Mar-50", "turned into a date"),
        (YES_NO, "maybe", "not yes or no"),
    ],
)
def test_a_doubtful_cell_is_refused_with_its_cause(cell_type, cell, cause):
    with pytest.raises(BadCellError, match=cause):
        cell_type.parse(cell)


def test_a_column_that_shows_the_day_comes_first_settles_its_short_dates():
    assert DATE.suited_to({"3/4/2026", "25/4/2026"}, semicolons=False).parse("3/4/2026") == APRIL_3


@given(st.one_of(st.text(), st.text("0123456789.,-/e£() ", max_size=14), st.floats(), st.booleans()))
def test_any_cell_gives_a_value_or_a_message(cell):
    for cell_type in (CODE, DATE, EMAIL, IDENTIFIER, MONTH, NUMBER, POUNDS, WHOLE_NUMBER, YES_NO, BANDS):
        try:
            outcome = cell_type.parse(cell)
        except BadCellError as error:
            outcome = str(error)
        assert outcome is not None


def test_a_number_is_refused_once_it_is_too_long_to_keep_exactly():
    longest = "1." + "1" * 26
    assert NUMBER.parse(longest) == Decimal(longest)
    with pytest.raises(BadCellError, match="not a number"):
        NUMBER.parse(longest + "1")


@pytest.mark.parametrize(
    ("neighbours", "semicolons", "value"),
    [
        ([], False, "1.234"),
        (["12,5"], False, "1.234"),
        (["12.5"], True, "1.234"),
        (["1,200.50"], True, "1.234"),
        (["12.5", "12,5"], True, "1.234"),
        (["12,5"], True, "1234"),
        (["1.200,50"], True, "1234"),
    ],
)
def test_a_column_in_a_file_with_semicolons_shows_its_own_decimal_mark(neighbours, semicolons, value):
    assert NUMBER.suited_to(["1.234", *neighbours], semicolons=semicolons).parse("1.234") == Decimal(value)


@pytest.mark.parametrize("cell", ["1.234", "1,234"])
def test_a_column_that_does_not_show_its_decimal_mark_is_not_guessed_at(cell):
    with pytest.raises(BadCellError, match="ambiguous"):
        NUMBER.suited_to([cell, "40"], semicolons=True).parse(cell)


@pytest.mark.parametrize(("cell_type", "spelling"), [(DATE, "01/04/{}"), (MONTH, "April {}")])
def test_years_run_from_1900_to_2199(cell_type, spelling):
    for year in (1900, 2199):
        assert cell_type.parse(spelling.format(year)) == date(year, 4, 1)
    for year in (1899, 2200):
        with pytest.raises(BadCellError, match="not in a year from 1900 to 2199"):
            cell_type.parse(spelling.format(year))
