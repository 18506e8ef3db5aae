import re
from datetime import date

import lxml.html
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from charges import engine
from charges.tariffs.admin.editors import url_of
from charges.tariffs.models import TariffYear
from charges.tariffs.queries import compiled, document_of
from portal.accounts.roles import Role
from tests.charges.tariffs.admin.pages import submit, text_of
from tests.fixtures.moorside import MOORSIDE_FILE, amounts_of, confirm_all
from tests.fixtures.parties import client_for, make_user

YEARS = "/admin/tariffs/tariffyear/"


@pytest.fixture
def browsing(analyst):
    return client_for(analyst)


def test_every_page_that_can_be_reached_opens_and_shows_no_raw_fact_name(browsing, moorside_draft):
    raw_name = re.compile("|".join(name for name in engine.VOCABULARY if "_" in name))
    waiting, visited = {YEARS}, set()
    while waiting:
        visited.add(url := waiting.pop())
        response = browsing.get(url)
        assert response.status_code == 200, url
        if not response.streaming:
            assert not raw_name.search(text_of(response)), url
            links = lxml.html.fromstring(response.content).xpath("//main//a/@href")
            waiting |= {link.partition("?")[0] for link in links if link.startswith(YEARS)} - visited

    assert url_of("rule_groups_rules_remove", moorside_draft, 0, 2) in visited


def test_another_wholesalers_analyst_finds_nothing(tariff_admin, affinity_year, moorside_draft):
    client = client_for(tariff_admin)

    assert "Moorside" not in text_of(client.get(YEARS))
    assert client.get(url_of("rates", moorside_draft)).status_code == 404
    assert client.post(url_of("discard", moorside_draft)).status_code == 404
    assert "Moorside" not in text_of(client.get(url_of("compare", affinity_year), {"other": moorside_draft.pk}))


def test_other_roles_cannot_change_a_draft(moorside, moorside_draft):
    client_for(make_user(moorside, Role.FINANCE, Role.DESK, Role.ADMIN)).post(url_of("discard", moorside_draft))

    assert TariffYear.objects.get(pk=moorside_draft.pk).is_draft


def test_next_year_is_started_with_an_uplift_on_one_group(browsing, moorside_year):
    submit(browsing, url_of("copy", moorside_year), {"percent": "5%", "precision": "1", "groups": "Site work"})

    draft = TariffYear.objects.unpublished().get()
    assert (draft.starts, amounts_of(draft)["7.01"], amounts_of(draft)["fixed"]) == (
        date(2032, 4, 1),
        "100.00",
        "73.20",
    )


def test_the_grid_is_searched_and_saves_what_was_typed(browsing, moorside_draft):
    page = submit(
        browsing, url_of("rates", moorside_draft) + "?q=water", {"amount:dale": "£1.4", "amount:quarry": ".5"}
    )

    assert "2 rates changed" in text_of(page)
    assert "Fit a meter" not in text_of(page)
    assert [amounts_of(moorside_draft)[ref] for ref in ("dale", "quarry", "fell")] == ["1.4000", "0.5", "1.0953"]


def test_one_bad_cell_saves_nothing_and_keeps_the_typing(browsing, moorside_draft):
    page = submit(browsing, url_of("rates", moorside_draft), {"amount:7.01": "1o5", "amount:7.02": "777"})

    assert "Rate 7.01: “1o5” is not a number" in text_of(page)
    assert b'value="777"' in page.content
    assert amounts_of(moorside_draft)["7.02"] == "264.00"


def test_a_rule_is_added_in_a_form_and_read_as_a_sentence(browsing, moorside_draft):
    rule = {"when-0-fact": "fitting", "when-0-value": ["external_public", "external_private"], "target": "crew"}

    page = submit(
        browsing, url_of("services_rules_add", moorside_draft, 0), rule | {"quantity": "[Number of technicians] * 2"}
    )

    assert "charge “Crew of two” (crew, £90.20) × number of technicians × 2" in text_of(page)
    facts = {"meter_size_mm": 15, "fitting": "external_public"}
    assert str(engine.price(compiled(moorside_draft), "B1", facts).net) == "444.40"


@pytest.mark.parametrize(
    ("page", "typed", "told"),
    [
        (("services_rules_edit", 2, 1), {"quantity": "[Colour]"}, "Quantity: There is no figure called “colour”"),
        (("services_rules_add", 0), {"when-0-fact": "meter_size_mm", "when-0-value": "big"}, "not a test of a number"),
        (("rates_edit", 0), {"amount": "lots"}, "Amount (£): “lots” is not a number"),
        (("rates_edit", 0), {"ref": "7.02"}, "Reference: This year already has one called that"),
        (("rates_edit", 0), {"status": "missing"}, "missing or on application has no amount"),
        (("terms_edit",), {"working_hours-0-end": "06:00"}, "Working hours must end after they start"),
        (("heading_edit",), {"ends": "2040-01-01"}, "within a year"),
    ],
)
def test_a_bad_answer_is_named_and_nothing_is_saved(browsing, moorside_draft, page, typed, told):
    assert told in text_of(submit(browsing, url_of(page[0], moorside_draft, *page[1:]), typed))
    assert moorside_draft.changes.count() == 1


def test_a_service_is_given_its_own_hours_and_service_level(browsing, moorside_draft):
    hours = {"working_hours-0-start": "09:00", "working_hours-0-end": "12:00", "working_hours-0-days": "sat"}

    submit(browsing, url_of("services_terms_edit", moorside_draft, 1), hours | {"service_level_business_days": "5"})

    tariff = compiled(moorside_draft)
    assert [tariff.terms_for(code).service_level_business_days for code in ("B1", "B3")] == [15, 5]
    assert "09:00 to 12:00, Saturday" in text_of(browsing.get(url_of("terms", moorside_draft)))


def test_a_question_a_table_and_an_example_are_added(browsing, moorside_draft):
    question = {"label": "Kind of ground", "type": "choice", "choices-0-label": "Peat", "choices-1-label": "Hard rock"}
    table = {"name": "ground", "test-0": "kind_of_ground", "r0-test-0": "hard_rock"}
    example = {"name": "A fault", "service": "B3", "fact_finding": "faulty", "status": "priced", "net": "0"}

    submit(browsing, url_of("facts_add", moorside_draft), question)
    submit(browsing, url_of("tables_add", moorside_draft), table | {"r0-answer-0": "crew"})
    submit(browsing, url_of("examples_add", moorside_draft), example)

    document = document_of(moorside_draft)
    assert document.tables[-1].rows == [["hard_rock", "crew"]]
    assert document.examples[-1].facts == {"finding": "faulty"}


def test_a_rule_is_moved_and_removed_and_the_hole_is_pointed_out(browsing, moorside_draft):
    submit(browsing, url_of("service", moorside_draft, 1), {"up": ""})
    assert [rule.action for rule in document_of(moorside_draft).services[1].rules] == ["waive", "use"]

    page = submit(browsing, url_of("services_rules_remove", moorside_draft, 1, 0))

    assert "the checks now find 1 fault. Service B3: No rule gives a price" in text_of(page)


def test_examples_are_shown_old_beside_new_and_confirmed(browsing, moorside_draft):
    checks = url_of("checks", moorside_draft)
    assert "£278.00£305.80 +10.0%" in text_of(browsing.get(checks))

    assert "Every check passes" in text_of(submit(browsing, checks, {"example": ["0", "1"]}))


def test_a_year_is_sent_for_approval_and_approved(browsing, approver, moorside_draft):
    confirm_all(moorside_draft)
    publish = url_of("publish", moorside_draft)

    submit(browsing, publish, {"submit": ""})
    assert "Another tariff admin has to approve it" in text_of(browsing.get(publish))

    assert "Published by Second Analyst" in text_of(submit(client_for(approver), publish))


def upload(client, url, name, content):
    return text_of(client.post(url, {"file": SimpleUploadedFile(name, content)}, follow=True))


def test_a_file_is_imported_as_a_draft_and_exported_the_same(browsing):
    upload(browsing, reverse("admin:tariffs_import"), "moorside.yaml", MOORSIDE_FILE.read_bytes())

    exported = b"".join(browsing.get(url_of("export", TariffYear.objects.unpublished().get())).streaming_content)
    assert engine.read_yaml(exported) == engine.read_yaml(MOORSIDE_FILE.read_bytes())


@pytest.mark.parametrize(
    ("content", "causes"),
    [
        (MOORSIDE_FILE.read_bytes().replace(b"95.50", b"x").replace(b"240.00", b"y"), ["Line 28", "Line 29"]),
        (b"#" * 1_000_001, ["too large"]),
        (b"code: " + b"[" * 5000, ["deep"]),
    ],
    ids=["two faults", "too large", "too deep"],
)
def test_a_faulty_file_is_refused_whole_with_each_cause(browsing, content, causes):
    told = upload(browsing, reverse("admin:tariffs_import"), "moorside.yaml", content)

    assert [cause for cause in causes if cause in told] == causes
    assert not TariffYear.objects.exists()


def test_an_uploaded_sheet_shows_what_it_changed(browsing, moorside_draft):
    told = upload(browsing, url_of("rates_upload", moorside_draft), "rates.csv", b"Reference,Amount\n7.10,42\n")

    assert "Rate 7.10 £41.80£42.00" in told
