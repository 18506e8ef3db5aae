import pytest

from charges.tariffs.documents.editing import FaultyTariffError
from charges.tariffs.documents.rate_sheet import read_rates, with_rates, write_rates
from tests.charges.tariffs.test_storage import KEYS
from tests.fixtures.moorside import moorside_document
from tests.fixtures.tariffs import shipped_document


def uploaded(text, encoding="utf-8", **options):
    document = with_rates(moorside_document(), read_rates(text.encode(encoding)), **options)
    return {rate.ref: rate for rate in document.rates}


@pytest.mark.parametrize("key", KEYS)
def test_a_downloaded_sheet_uploads_as_no_change(key):
    document = shipped_document(key)

    again = with_rates(document, read_rates(write_rates(document)), remove_others=True)

    assert again.model_dump(mode="json") == document.model_dump(mode="json")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Reference,Amount\n7.10,1200\ndale,1.3\n", "utf-8"),
        ('Rates for next year\n\nREF,amount\n7.10,"£1,200.00"\n\ndale,1.30\n', "cp1252"),
        ("Reference;Amount\r\n7.10;1.200,00\r\ndale;1,3\r\n", "utf-16"),
    ],
)
def test_two_columns_are_enough_however_they_were_saved(text, encoding):
    rates = uploaded(text, encoding)

    assert [str(rates[ref].amount) for ref in ("7.10", "dale", "7.01")] == ["1200.00", "1.3000", "95.50"]
    assert (rates["7.10"].description, rates["7.10"].group) == ("Moorland supplement", "Site work")


def test_a_row_can_add_a_rate_or_fill_in_a_missing_one():
    rates = uploaded("Reference,Description,Amount,Status\n8.01,Read a meter,12.5,\nquarry,,0.41,Missing\n")

    assert (rates["8.01"].description, str(rates["8.01"].amount)) == ("Read a meter", "12.5")
    assert (rates["quarry"].status, str(rates["quarry"].amount)) == ("published", "0.41")


def test_rates_that_the_sheet_lacks_go_only_when_that_is_asked_for():
    assert list(uploaded("Reference,Amount\n7.01,1\n", remove_others=True)) == ["7.01"]


def test_a_faulty_sheet_is_refused_with_the_place_and_cause_of_every_fault():
    sheet = "Reference,Amount,VAT\n7.01,lots,\n7.1,40,\n7.02,,\n9.99,5,\n7.20,1,reduced\ncrew,1,\ncrew,2,\n"

    with pytest.raises(FaultyTariffError) as refusal:
        uploaded(sheet)

    assert [str(fault).split(". ")[0] for fault in refusal.value.faults] == [
        "Row 2, column Amount: “lots” is not a number.",
        "Row 3, column Reference: “7.1” looks like “7.10”, changed by a spreadsheet",
        "Row 4, column Amount: Give an amount, or set the status to “Missing” or “On application”.",
        "Row 5, column Reference: There is no rate “9.99”",
        "Row 6, column VAT: “reduced” is not one of: standard, zero, outside_scope.",
        "Row 8, column Reference: “crew” is on an earlier row too.",
    ]


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [
        ("Reference,Amont\n7.01,5\n", "Amont"),
        ("Reference,Amount\n", "no rows"),
        ("Reference,Amount\n" + "7.01,1\n" * 5001, "limit of 5,000"),
    ],
    ids=["misspelt", "empty", "too long"],
)
def test_a_sheet_that_cannot_be_meant_is_refused(sheet, cause):
    with pytest.raises(FaultyTariffError, match=cause):
        uploaded(sheet)


def test_a_rate_can_have_a_third_place_and_a_new_one_keeps_its_zeros():
    rates = uploaded("Reference,Description,Amount\ndale,,1.752\nraw,Raw water,0.5000\n")

    assert [str(rates[ref].amount) for ref in ("dale", "raw")] == ["1.7520", "0.5000"]


def test_a_character_that_postgresql_cannot_store_never_reaches_a_rate():
    assert uploaded("Reference,Description,Amount\ndale,Wa\0ter,1.5\n")["dale"].description == "Water"
