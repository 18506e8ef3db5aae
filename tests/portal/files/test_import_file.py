import json

import pytest
from django.core.management import CommandError, call_command

from portal.accounts.models import AuditEntry, Retailer, Wholesaler
from tests.fixtures.files import SAMPLES, as_csv, sample_rows

pytestmark = pytest.mark.django_db


def test_check_prints_each_row_as_understood_and_saves_nothing(capsys):
    call_command("import_file", "parties", SAMPLES / "parties.csv", "--check")
    assert [json.loads(line)["code"] for line in capsys.readouterr().out.splitlines()] == ["affinity", "brook", "weir"]
    assert not Retailer.objects.exists()


def test_the_same_file_again_changes_nothing(capsys):
    for _ in range(2):
        call_command("import_file", "parties", SAMPLES / "parties.csv")
    assert capsys.readouterr().out.endswith("0 saved, 3 unchanged.\n")
    assert (Wholesaler.objects.count(), Retailer.objects.count(), AuditEntry.objects.count()) == (1, 2, 4)


def test_errors_give_row_and_column_and_nothing_is_saved(tmp_path, capsys):
    rows = sample_rows("parties")
    rows[2][-1] = "nobody"
    rows.append([*rows[3][:2], "Another name", *rows[3][3:]])
    (tmp_path / "parties.csv").write_bytes(as_csv(rows))
    with pytest.raises(CommandError, match="2 errors"):
        call_command("import_file", "parties", tmp_path / "parties.csv")
    assert capsys.readouterr().err.splitlines() == [
        "Row 3, column email: “nobody” is not an email address.",
        "Row 5, column code: Row 4 has this too, with different details.",
    ]
    assert not Wholesaler.objects.exists()


def test_a_file_that_is_not_there_is_named(tmp_path):
    with pytest.raises(CommandError, match=r"absent\.csv cannot be read"):
        call_command("import_file", "parties", tmp_path / "absent.csv")
