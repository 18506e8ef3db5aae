from datetime import date
from decimal import Decimal

import pytest

from charges import engine
from charges.tariffs import operations
from charges.tariffs.queries import check_year, document_of
from portal.accounts.models import AuditEntry
from portal.core.errors import ConflictError, RefusalError
from tests.fixtures.moorside import MOORSIDE_FILE, NOW, amounts_of, change, seen_at

RULE = ("services", 0, "rules", 0)


def test_a_copy_is_a_draft_of_next_year_with_the_uplift_and_its_source_is_untouched(moorside_year, moorside_draft):
    assert (moorside_draft.key, moorside_draft.is_draft) == ("moorside/2032-33", True)
    assert (amounts_of(moorside_draft)["7.01"], amounts_of(moorside_year)["7.01"]) == ("105.05", "95.50")


@pytest.mark.parametrize(("starts", "cause"), [(2032, "already a draft"), (2031, "already published")])
def test_a_year_cannot_be_started_twice(moorside_year, moorside_draft, starts, cause):
    with pytest.raises(ConflictError, match=cause):
        operations.copy_year(source=moorside_year, starts=date(starts, 4, 1), actor=None, now=NOW)


def test_a_discarded_draft_is_closed_and_makes_room_for_another(moorside_year, moorside_draft):
    operations.discard_draft(year=moorside_draft, actor=None, now=NOW)

    with pytest.raises(ConflictError, match="discarded"):
        change(moorside_draft, RULE, clause="9")
    assert operations.copy_year(source=moorside_year, starts=date(2032, 4, 1), actor=None, now=NOW).version == 1


def test_a_published_year_cannot_be_edited(moorside_year):
    with pytest.raises(ConflictError, match="is published"):
        change(moorside_year, RULE, clause="9")


def test_who_changed_what_and_when_is_kept(moorside_draft, approver):
    amounts = {"7.01": (Decimal("105.05"), Decimal(106))}

    operations.set_amounts(year=moorside_draft, amounts=amounts, actor=approver, now=NOW)

    last = moorside_draft.changes.first()
    assert (last.actor, last.at) == (approver, NOW)
    assert last.differences == [["Changed", "Rate 7.01", "£105.05", "£106.00", False]]
    assert AuditEntry.objects.first().action == "tariff.edited"


def test_the_second_of_two_people_to_edit_a_rule_is_told_and_overwrites_nothing(moorside_draft, analyst, approver):
    seen = seen_at(moorside_draft, RULE)
    change(moorside_draft, RULE, analyst, clause="7.6")

    with pytest.raises(ConflictError, match="by First Analyst: “Changed rule 1 of service B1”"):
        operations.save_part(
            year=moorside_draft, path=RULE, changes={"clause": "1"}, seen=seen, actor=approver, now=NOW
        )

    assert document_of(moorside_draft).services[0].rules[0].clause == "7.6"


def test_an_amount_typed_over_somebody_elses_is_refused_with_the_rest_of_the_grid(moorside_draft):
    amounts = {"7.02": (Decimal(264), Decimal(265)), "7.01": (Decimal("95.50"), Decimal(106))}

    with pytest.raises(ConflictError):
        operations.set_amounts(year=moorside_draft, amounts=amounts, actor=None, now=NOW)

    assert amounts_of(moorside_draft)["7.02"] == "264.00"


def test_an_uplift_sent_twice_is_applied_once(moorside_draft):
    form = {"year": moorside_draft, "uplift": operations.Uplift(Decimal(50)), "seen": moorside_draft.digest}
    operations.apply_uplift(**form, actor=None, now=NOW)

    with pytest.raises(ConflictError):
        operations.apply_uplift(**form, actor=None, now=NOW)

    assert amounts_of(moorside_draft)["7.02"] == "396.00"


def test_only_the_examples_that_are_ticked_take_their_new_figures(moorside_draft):
    operations.confirm_examples(year=moorside_draft, positions=[0], seen=moorside_draft.digest, actor=None, now=NOW)

    assert [str(example.net) for example in document_of(moorside_draft).examples[:2]] == ["305.80", "55.80"]
    assert [fault.place for fault in check_year(moorside_draft).errors] == ["Example February, with 40 m³"]


def test_an_example_whose_outcome_has_changed_cannot_be_confirmed_away(moorside_draft):
    change(moorside_draft, RULE, when=[])

    operations.confirm_examples(year=moorside_draft, positions=[0, 2], seen=moorside_draft.digest, actor=None, now=NOW)

    assert len(check_year(moorside_draft).errors) == 3


def test_a_draft_is_replaced_by_its_own_file_but_not_by_another_years(moorside_draft):
    exported = engine.write_yaml(document_of(moorside_draft)).encode()
    upload = {"year": moorside_draft, "name": "year.yaml", "actor": None, "now": NOW}

    assert operations.replace_draft(content=exported, **upload) == []
    assert len(operations.replace_draft(content=exported.replace(b"105.05", b"105.00"), **upload)) == 1
    with pytest.raises(RefusalError, match="cannot become"):
        operations.replace_draft(content=MOORSIDE_FILE.read_bytes(), **upload)


def test_a_wholesaler_cannot_import_anothers_tariff_or_take_its_code(wholesaler, moorside_year):
    content, upload = MOORSIDE_FILE.read_bytes(), {"wholesaler": wholesaler, "name": "f", "actor": None, "now": NOW}

    with pytest.raises(RefusalError, match="is for the wholesaler “moorside”"):
        operations.import_draft(content=content, **upload)
    with pytest.raises(RefusalError, match="Another wholesaler's tariff has the code"):
        operations.import_draft(content=content.replace(b"wholesaler: moorside", b"wholesaler: affinity"), **upload)


def test_the_examples_of_an_imported_draft_cannot_be_confirmed_away(moorside):
    content = MOORSIDE_FILE.read_bytes()
    draft = operations.import_draft(wholesaler=moorside, content=content, name="year.yaml", actor=None, now=NOW)

    with pytest.raises(RefusalError, match="not copied from another year"):
        operations.confirm_examples(year=draft, positions=[0], seen=draft.digest, actor=None, now=NOW)


def test_figures_that_changed_while_they_were_being_read_are_not_confirmed(moorside_draft):
    seen = moorside_draft.digest
    change(moorside_draft, RULE, clause="9")

    with pytest.raises(ConflictError, match="changed since you opened"):
        operations.confirm_examples(year=moorside_draft, positions=[0], seen=seen, actor=None, now=NOW)
