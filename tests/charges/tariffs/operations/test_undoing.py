"""Undoing a draft's edits, and keeping a sheet from undoing them by accident."""

from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from python_calamine import CalamineWorkbook

from charges.tariffs import operations
from charges.tariffs.admin.editors import url_of
from charges.tariffs.models import DraftSnapshot
from charges.tariffs.queries import document_of
from portal.core.errors import ConflictError, RefusalError
from portal.files.writing import write_csv, write_xlsx
from tests.charges.tariffs.admin.pages import text_of
from tests.fixtures.corrections import draft_correction
from tests.fixtures.moorside import NOW, amounts_of, change, seen_at
from tests.fixtures.parties import client_for
from tests.fixtures.tariffs import publish_correction


def last_edit(year):
    return year.changes.latest("id").pk


def undo(year, change_id):
    operations.undo_edit(year=year, change_id=change_id, actor=None, now=NOW)
    year.refresh_from_db()


def remove(year, *path, actor=None):
    operations.remove_part(year=year, path=path, seen=seen_at(year, path), actor=actor, now=NOW)
    return last_edit(year)


def test_a_removed_rule_is_brought_back_from_the_page_and_later_edits_stay(moorside_draft, analyst):
    rules, client = document_of(moorside_draft).rule_groups[0].rules, client_for(analyst)
    removal = remove(moorside_draft, "rule_groups", 0, "rules", 1)
    change(moorside_draft, ("rule_groups", 0, "rules", 1), clause="7.9")

    page = url_of("history", moorside_draft)
    assert "Undo “Removed rule 2 of rule group job”" in text_of(client.get(page))
    told = text_of(client.post(page, {"undo": removal}, follow=True))

    assert document_of(moorside_draft).rule_groups[0].rules == [
        *rules[:2],
        rules[2].model_copy(update={"clause": "7.9"}),
    ]
    assert "Removed rule 2 of rule group job Undone" in told


def test_an_edit_is_undone_once_and_the_undoing_can_be_undone(moorside_draft):
    before = moorside_draft.digest
    change(moorside_draft, ("terms",), overtime_percent="10")
    edit, after = last_edit(moorside_draft), moorside_draft.digest

    undo(moorside_draft, edit)
    assert moorside_draft.digest == before
    with pytest.raises(ConflictError, match="already been undone"):
        undo(moorside_draft, edit)
    undo(moorside_draft, last_edit(moorside_draft))
    assert moorside_draft.digest == after


def test_an_edit_that_a_later_one_built_on_waits_for_that_to_be_undone(moorside_draft):
    before = moorside_draft.digest
    operations.apply_uplift(year=moorside_draft, uplift=operations.Uplift(Decimal(5)), seen=before, actor=None, now=NOW)
    uplift = last_edit(moorside_draft)
    change(moorside_draft, ("rates", 0), amount="1")

    with pytest.raises(ConflictError, match=r"same thing \(Rate 7.01\)"):
        undo(moorside_draft, uplift)
    undo(moorside_draft, last_edit(moorside_draft))
    undo(moorside_draft, uplift)

    assert moorside_draft.digest == before


def test_a_corrections_new_day_can_be_undone(moorside_year):
    publish_correction(moorside_year, {"crew": "90"}, effective_from=date(2031, 10, 16))
    draft = draft_correction(date(2031, 4, 1), {"crew": "90"})
    before = draft.digest, draft.effective_from, draft.correction_reason, draft.based_on
    operations.amend_correction(year=draft, effective_from=date(2031, 12, 1), reason="Later", actor=None, now=NOW)

    undo(draft, last_edit(draft))

    assert (draft.digest, draft.effective_from, draft.correction_reason, draft.based_on) == before


def test_only_a_drafts_own_edits_can_be_undone_and_only_while_it_is_a_draft(moorside_draft):
    edit, other = remove(moorside_draft, "examples", 0), draft_correction(date(2031, 4, 1), {"crew": "90"})
    with pytest.raises(RefusalError, match="not an edit that can be undone"):
        undo(other, edit)

    operations.discard_draft(year=moorside_draft, actor=None, now=NOW)

    assert not DraftSnapshot.objects.filter(change__tariff_year=moorside_draft).exists()
    with pytest.raises(ConflictError, match="discarded"):
        undo(moorside_draft, edit)


@pytest.fixture(params=[write_xlsx, write_csv], ids=["Excel", "CSV"])
def upload(request, moorside_draft, analyst):
    """Uploads the sheet as it was downloaded at the start, with some amounts typed over."""
    download = BytesIO(client_for(analyst).get(url_of("rates_download", moorside_draft)).getvalue())
    header, *rows = CalamineWorkbook.from_filelike(download).get_sheet_by_index(0).to_python()

    def send(amounts, columns=None, **options):
        typed = [[*row[:2], amounts.get(row[0], row[2]), *row[3:columns]] for row in rows]
        content = request.param(header[:columns], typed)
        operations.import_rates(year=moorside_draft, content=content, name="rates", **options, actor=analyst, now=NOW)
        return amounts_of(moorside_draft)

    return send


def test_an_old_sheet_makes_its_own_changes_and_leaves_a_colleagues(upload, moorside_draft, approver):
    change(moorside_draft, ("rates", 0), approver, amount="99.00")
    change(moorside_draft, ("rates", 5), approver, vat="zero")
    remove(moorside_draft, "rates", 1, actor=approver)
    rate = {"ref": "new", "description": "New", "amount": "5"}
    operations.add_part(year=moorside_draft, to=("rates",), part=rate, actor=approver, now=NOW)

    amounts = upload({"7.20": 150, "dale": "1.752"}, remove_others=True)

    assert [amounts.get(ref) for ref in ("7.01", "7.01/abortive", "7.20", "dale", "new")] == [
        "99.00",
        None,
        "150.00",
        "1.7520",
        "5",
    ]
    assert moorside_draft.rates.get(ref="7.20").vat == "zero"


def test_a_sheet_that_changes_what_a_colleague_has_changed_is_refused_until_that_is_meant(
    upload, moorside_draft, approver
):
    change(moorside_draft, ("rates", 0), approver, amount="99.00")

    with pytest.raises(
        RefusalError, match=r"7\.01: Second Analyst set it to “£99\.00”, and this sheet would make it “£110"
    ):
        upload({"7.01": 110, "7.20": 150})

    assert amounts_of(moorside_draft)["7.20"] == "143.00"
    assert upload({"7.01": 110}, overwrite=True)["7.01"] == "110.00"


def test_a_sheet_that_does_not_say_when_it_was_downloaded_cannot_undo_a_colleagues_edit(
    upload, moorside_draft, approver
):
    change(moorside_draft, ("rates", 0), approver, amount="99.00")

    with pytest.raises(RefusalError, match=r"Rate 7\.01: Second Analyst set it"):
        upload({"7.20": 150}, columns=3)


def test_one_sheet_can_be_worked_on_and_uploaded_again(upload):
    upload({"7.01": 110})

    assert upload({"7.01": 111})["7.01"] == "111.00"
