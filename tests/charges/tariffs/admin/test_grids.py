import lxml.html
import pytest

from charges.engine import RateStatus
from charges.tariffs import operations
from charges.tariffs.admin.editors import LIST_FORMS, url_of, where_to_mend
from charges.tariffs.admin.forms.rules import RuleForm
from charges.tariffs.admin.forms.tables import TableForm
from charges.tariffs.documents.editing import list_in
from charges.tariffs.queries import document_of
from tests.charges.tariffs.admin.pages import submit, text_of, values_of
from tests.fixtures.moorside import NOW, change, moorside_document
from tests.fixtures.parties import client_for

FITTING = moorside_document().tables[0].model_dump(mode="json")
SEASONS = {"r0-value": "summer", "r0-label": "Summer", "r0-starts": "1 may"}
SEASONS |= {"r1-value": "winter", "r1-label": "Winter", "r1-starts": "1 October"}


@pytest.fixture
def browsing(analyst):
    return client_for(analyst)


def worked_on(name, *steps):
    """The form after each step's typing and button, as a browser would post them."""
    document = moorside_document()
    form_class, part = (TableForm, FITTING) if name == "table" else (LIST_FORMS[name], list_in(document, name))
    form = form_class(document=document, part=part)
    for step in steps:
        lines = {kind: list(map(str, numbers)) for kind, numbers in form.lines.items()}
        form = form_class(values_of(f"<form method='post'>{form}</form>", lines | step), document=document, part=part)
    return form


def saved(name, *steps):
    form = worked_on(name, *steps)
    assert form.is_valid(), form.errors
    return form.changes()


def test_typing_stays_with_its_row_as_rows_are_added_moved_and_removed():
    table = saved(
        "table",
        {"grid": "add row"},
        {"r1-test-0": "over 50", "r1-answer-0": "quote", "r1-answer-1": "refuse", "grid": "add row-0"},
        {"r2-test-0": "26 to 50", "r2-answer-0": "crew", "r2-answer-1": "none", "grid": "up row-1"},
        {"grid": "remove row-0"},
        {"grid": "add row"},
        {},
    )

    assert table["rows"] == [["over 50", "quote", "refuse"], ["26 to 50", "crew", "none"]]


def test_columns_are_added_and_removed():
    table = saved(
        "table",
        {"grid": "remove answer-0"},
        {"grid": "add answer"},
        {"answer-2": "any", "r0-answer-2": "7.20", "grid": "add test"},
        {"test-1": "moorland", "redraw": "yes"},
        {"r0-test-1": "no"},
    )

    assert (table["by"], table["headings"]) == (["meter_size_mm", "moorland"], ["not internal", "any"])
    assert table["rows"] == [["up to 25", "no", "7.02", "7.20"]]


@pytest.mark.parametrize("button", ["remove row-7", "up row-0", "add", "add row-x", "sort row-0", "remove test-²"])
def test_a_button_that_names_nothing_changes_nothing(button):
    assert saved("table", {"grid": button}, {})["rows"] == FITTING["rows"]


def test_a_band_is_added_with_a_condition():
    band = {"r2-value": "moor", "r2-label": "Moor", "r2-test-0": "yes", "r2-for-metered-water": "on"}

    bands = saved("bands", {"grid": "add row"}, {"grid": "add test"}, {"test-0": "moorland", "redraw": "yes"}, band)

    assert [each["when"] for each in bands["bands"]] == [[], [], [{"fact": "moorland", "test": "yes"}]]


@pytest.mark.parametrize(
    ("name", "typed", "cell", "told"),
    [
        ("table", {"r0-test-0": "small"}, "r0-test-0", "not a test of a number"),
        ("table", {"r0-test-0": ""}, "r0-test-0", "or “any”"),
        ("table", {"r0-answer-1": "7.99"}, "r0-answer-1", "no rate"),
        ("table", {"r0-answer-1": "a b", "add_rates": "on"}, "r0-answer-1", "no rate"),
        ("table", {"r0-answer-0": ""}, "r0-answer-0", "Give an answer"),
        ("table", {"gives": "number", "r0-answer-0": "crew"}, "r0-answer-0", "not a number"),
        ("table", {"across": ""}, "across", "tells the columns"),
        ("table", {"test-0": ""}, "test-0", "Choose a fact"),
        ("table", {"test-0": "fitting", "r0-test-0": "any"}, "test-0", "each fact once"),
        ("table", {"row": []}, "__all__", "at least one row"),
        ("bands", {"r1-to_m3": "1999"}, "r1-to_m3", "more than the lower"),
        ("bands", {"r1-from_m3": "lots"}, "r1-from_m3", "not a number"),
        ("bands", {"r0-label": ""}, "r0-label", "Fill this in"),
        ("bands", {"r0-for-metered-water": []}, "r0-for-metered-water", "Tick the supply services"),
        ("seasons", SEASONS | {"r1-starts": "29 February"}, "r1-starts", "a day that every year has"),
        ("seasons", SEASONS | {"r1-starts": "01 May"}, "r1-starts", "Another season starts"),
        ("seasons", SEASONS | {"r1-value": "Summer"}, "r1-value", "Another season has"),
    ],
)
def test_a_fault_is_shown_at_its_cell(name, typed, cell, told):
    errors = worked_on(name, typed).errors

    assert (list(errors), told in errors[cell][0]) == ([cell], True)


def test_a_new_reference_becomes_a_missing_rate_like_its_neighbours(browsing, moorside_draft):
    row = {"row": ["0", "1"], "r1-test-0": "over 25", "r1-answer-0": "7.03", "r1-answer-1": "7.03", "add_rates": "on"}

    submit(browsing, url_of("tables_edit", moorside_draft, 0), row)

    moorside_draft.refresh_from_db()
    (rate,) = (each for each in document_of(moorside_draft).rates if each.ref == "7.03")
    assert (rate.status, rate.group) == (RateStatus.MISSING, "Site work")
    assert rate.description == "Fitting a meter, over 25 mm, Inside the building"


@pytest.mark.parametrize(
    ("page", "path", "theirs"),
    [(("tables_edit", 0), ("tables", 0), {"otherwise": "refuse"}), (("bands_grid",), ("bands", 1), {"label": "Big"})],
)
def test_a_colleagues_edit_is_not_undone_even_after_a_redraw(browsing, approver, moorside_draft, page, path, theirs):
    url = url_of(page[0], moorside_draft, *page[1:])
    opened = values_of(browsing.get(url).text, {"grid": "add row"})
    change(moorside_draft, path, approver, **theirs)
    digest = moorside_draft.digest

    redrawn = values_of(browsing.post(url, dict(opened.lists())).text)
    told = text_of(browsing.post(url, dict(redrawn.lists())))

    moorside_draft.refresh_from_db()
    assert ("The last change was by Second Analyst" in told, moorside_draft.digest) == (True, digest)


def test_what_the_checks_say_of_a_band_is_under_its_row(browsing, moorside_draft):
    change(moorside_draft, ("bands", 1), services=["metered-water", "gone"])

    page = lxml.html.fromstring(browsing.get(where_to_mend(moorside_draft, ("bands", 1))).text)

    assert "gone" in page.xpath("//tr[.//*[@name='r1-value']]/following-sibling::tr")[0].text_content()


def test_seasons_are_added_listed_compared_removed_and_brought_back(browsing, moorside_draft):
    grid = url_of("seasons_grid", moorside_draft)

    assert "Summer1 May" in text_of(submit(browsing, grid, SEASONS))
    assert "Season summer" in text_of(browsing.get(url_of("compare", moorside_draft)))

    submit(browsing, grid, {"r1-starts": "1 November"})
    assert "Season winter: Starts Unusual 1 October1 November" in text_of(
        browsing.get(url_of("history", moorside_draft))
    )
    assert "This year has no season" in text_of(submit(browsing, grid, {"row": []}))

    operations.undo_edit(year=moorside_draft, change_id=moorside_draft.changes.latest("id").pk, actor=None, now=NOW)
    assert "Winter1 November" in text_of(browsing.get(url_of("seasons", moorside_draft)))


def test_a_bands_old_pages_lead_to_the_grid(browsing, moorside_draft):
    for page in (("bands_add",), ("bands_edit", 0), ("bands_remove", 0)):
        assert browsing.get(url_of(page[0], moorside_draft, *page[1:])).url == url_of("bands_grid", moorside_draft)


@pytest.mark.parametrize(
    ("in_supply", "rule", "shown"),
    [
        (True, {"action": "charge", "quantity": "volume_m3"}, {"over"}),
        (True, {"action": "charge", "quantity": "troughs"}, {"per"}),
        (True, {"action": "charge", "quantity": "$amount"}, {"over", "per"}),
        (True, {"action": "use"}, {"per"}),
        (True, {"action": "free"}, set()),
        (False, {"action": "charge", "quantity": "volume_m3"}, set()),
        (False, {"action": "charge", "quantity": "", "per": "site"}, {"per"}),
    ],
)
def test_a_rule_asks_what_it_is_counted_for_or_over_only_where_that_applies(in_supply, rule, shown):
    form = RuleForm(document=moorside_document(), part=rule, in_supply=in_supply)

    assert {"over", "per"} & set(form.fields) == shown


def test_a_rule_that_becomes_a_block_of_volume_drops_what_it_was_made_for(browsing, moorside_draft):
    change(moorside_draft, ("services", 2, "rules", 0), per="site")

    block = {"quantity": "[Volume]", "above": "100", "over": "year"}
    submit(browsing, url_of("services_rules_edit", moorside_draft, 2, 0), block)

    moorside_draft.refresh_from_db()
    rule = document_of(moorside_draft).services[2].rules[0]
    assert (rule.per, rule.over) == (None, "year")
