from datetime import date
from decimal import Decimal
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from charges.tariffs import operations
from charges.tariffs.models import TariffYear
from charges.tariffs.queries import check_year, document_of
from portal.accounts.models import Wholesaler
from tests.fixtures.moorside import MOORSIDE_FILE, NOW, amounts_of


def load(*arguments):
    call_command("load_tariffs", *map(str, arguments), stdout=(out := StringIO()))
    return out.getvalue()


def rewritten(tmp_path, old, new):
    (path := tmp_path / "changed.yaml").write_text(MOORSIDE_FILE.read_text().replace(old, new))
    return path


def test_a_file_loads_into_an_empty_database_and_names_its_wholesaler(db):
    assert load(MOORSIDE_FILE) == "moorside/2031-32: published, version 1\n"
    assert Wholesaler.objects.get().name == "Moorside Water (specimen)"


def test_loading_again_changes_nothing_even_if_a_comment_has(db, tmp_path):
    load(MOORSIDE_FILE)

    assert load(MOORSIDE_FILE, rewritten(tmp_path, "# An invented", "# A made-up")).count("already published") == 2
    assert TariffYear.objects.count() == 1


def test_a_changed_file_is_a_new_version_and_the_old_is_kept(db, tmp_path):
    load(MOORSIDE_FILE)
    load(rewritten(tmp_path, "95.50", "96.50"), "--effective-from=2031-10-01")

    second, first = TariffYear.objects.published()
    assert (second.version, second.effective_from, amounts_of(second)["7.01"]) == (2, date(2031, 10, 1), "96.50")
    assert amounts_of(first)["7.01"] == "95.50"


def test_a_shipped_file_never_replaces_what_is_published(moorside_year):
    content = MOORSIDE_FILE.read_bytes().replace(b"95.50", b"96.50")

    assert operations.load_tariff(content=content, name="new.yaml", correct=False, now=NOW) == (moorside_year, False)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("95.50", "ninety", r"changed.yaml: Line 28, Rate 7.01.*not a number"),
        ("charge: fixed", "charge: fxed", r"Line \d+, Service metered-water, rule 1: .*“fxed”"),
        ("net: 278.00", "net: 279.00", "Example An outdoor meter on the moor: .*279.00"),
        ("    otherwise: quote\n", "", "Service B1: .*has no row"),
    ],
)
def test_one_faulty_file_stops_them_all_and_says_where(db, tmp_path, old, new, cause):
    good = tmp_path / "good.yaml"
    good.write_text(MOORSIDE_FILE.read_text().replace("moorside", "daleside"))

    with pytest.raises(CommandError, match=cause):
        load(good, rewritten(tmp_path, old, new))

    assert not TariffYear.objects.exists()
    assert not Wholesaler.objects.exists()


def test_a_file_that_is_not_there_is_named(db):
    with pytest.raises(CommandError, match=r"nowhere\.yaml: The file cannot be read"):
        load("nowhere.yaml")


def test_a_file_whose_dates_clash_is_refused(moorside_year, tmp_path):
    with pytest.raises(CommandError, match="clash with Moorside Water wholesale charges 2031/32"):
        load(rewritten(tmp_path, "code: moorside", "code: moorside-too"))


def test_an_illustrative_copy_says_so_passes_its_checks_and_is_made_once(moorside_year):
    copy = {"source": moorside_year, "starts": date(2035, 4, 1), "uplift": operations.Uplift(Decimal(10)), "now": NOW}

    year = operations.publish_illustrative_copy(**copy)

    assert str(year) == "Moorside Water wholesale charges 2035/36 (illustrative)"
    assert "illustrative" in document_of(year).notes[0]
    assert amounts_of(year)["7.02"] == "264.00"
    assert check_year(year).passed
    assert operations.publish_illustrative_copy(**copy) == year
