"""What publishing refuses because the portal would misread, ignore or fail to store it."""

from datetime import date

import pytest

from charges import engine
from charges.engine import Fault
from charges.tariffs import operations, publication, storage
from charges.tariffs.admin.editors import url_of
from charges.tariffs.documents.differences import differences
from charges.tariffs.documents.editing import FaultyTariffError
from charges.tariffs.models import Rule, TariffYear
from charges.tariffs.queries import check_document, compiled, document_of
from portal.core.errors import RefusalError
from tests.charges.engine.shipped import DOCUMENTS
from tests.charges.tariffs.admin import pages
from tests.fixtures.moorside import MOORSIDE_FILE, NOW, moorside_document
from tests.fixtures.parties import client_for

WATER = "{code: metered-water, name: Water, kind: supply, rules: [{charge: water, quantity: volume_m3}]}"
FINDINGS = (
    "{name: finding, label: Decision, type: choice, source: desk, choices: "
    "{granted: {label: Granted, means: upheld}, declined: {label: Declined, means: not_upheld}, other: Other}}"
)


def file_with(*, terms="{}", fact="", service="", heading="kind: wholesale", wholesaler="moorside"):
    """The terms are on line 8, the fact on line 9 and the service on line 13."""
    return f"""\
code: fen
year: 2022-23
title: Fen
wholesaler: {wholesaler}
starts: 2022-04-01
ends: 2023-03-31
{heading}
terms: {terms}
facts: [{fact}]
rates: [{{rows: [[water, Water, 2], [job, Job, 10], [hire, Hire, 5, {{recurrence: monthly}}]]}}]
services:
  - {WATER}
  {f"- {service}" if service else ""}
""".encode()


def job(more="", when="{}", code="job"):
    rules = f"[{{when: {when}, charge: job}}, {{charge: job}}]"
    return f"{{code: {code}, name: Job, {more and f'{more}, '}rules: {rules}}}"


def supply(more="", code="raw", rule="charge: water, quantity: volume_m3"):
    return f"{{code: {code}, name: Raw water, kind: supply, {more and f'{more}, '}rules: [{{{rule}}}]}}"


def reading(fact, test="yes"):
    """A fact, and a job that reads it."""
    return {"fact": f"{{name: {fact}, label: A fact}}", "service": job(when=f"{{{fact.split(',')[0]}: {test}}}")}


def load(content):
    return operations.load_tariff(content=content, name="fen.yaml", now=NOW)


@pytest.mark.parametrize(
    ("parts", "line", "advice"),
    [
        (reading("aborted, type: count, source: visit", "1"), 9, "write “type: flag”"),
        (reading("work_impractical, type: count, source: desk", "1"), 9, "Write “type: flag”"),
        (reading("aborted"), 9, "Write “source: visit”"),
        (reading("late, source: visit, default: yes"), 9, "Remove its default"),
        (reading("meter_size_mm, type: number, unit: inches", "1"), 9, "Write “unit: mm”"),
        ({"fact": "{name: status, label: Use, type: choice, source: supply_point, choices: {a: A}}"}, 9, "vacant or"),
        (reading("weekend, source: visit"), 9, "Restate one of those"),
        (reading("listed, source: supply_point"), 9, "Write “source: retailer”"),
        (reading("score, type: count, source: rules", "1"), 9, "Give it a “set”"),
        (reading("urgent, minimum: 1"), 9, "Only a number or a count"),
        (reading("size, type: choice, choices: {a: Small, A: Large}", "a"), 9, "a choice twice"),
        (reading("verdict, type: choice, choices: {a: {label: A, means: upheld}}", "a"), 9, "name this fact “finding”"),
        (
            {
                "fact": "{name: band, label: Band, type: choice, source: supply_point, choices: {a: A}}",
                "heading": "bands: [{value: b, label: B, services: [metered-water]}]",
            },
            9,
            "List them there",
        ),
        ({"service": supply()}, 13, "Add “means:” with metered-water"),
        ({"service": supply("means: assessed-water")}, 13, "only a metered service is given a volume"),
        ({"service": supply("means: metered-water")}, 13, "Make them one service"),
        ({"service": supply("means: metered-wastewater", "trade-effluent")}, 13, "Remove “means”"),
        ({"service": supply("means: wet")}, 13, "should be 'metered-water'"),
        ({"service": supply(rule="charge: hire")}, 13, "give its “unit” as year, month or day"),
        ({"service": supply("process: B1", rule="charge: job")}, 13, "Only work that is requested"),
        ({"service": supply("terms: {repeat_after_months: 1}", rule="charge: job")}, 13, "Only work that is requested"),
        ({"service": job("means: assessed-water")}, 13, "Only a supply service"),
        ({"service": job(code="assessed-water")}, 13, "Write “kind: supply”"),
        ({"service": job("defaults: {late: yes}", "{late: yes}")}, 13, "Remove its default"),
        ({"service": job(when="{status: vacant}")}, 13, "Only the monthly run"),
        ({"service": job(when="{customers: given}")}, 13, "cannot ask for the list"),
        ({"service": job("terms: {overtime_percent: 50}")}, 13, "List “labour_rates”"),
        ({"terms": "{vat_percent: 5}"}, 8, "the site's rate of VAT"),
        ({"terms": "{backdating_with_evidence: yes}"}, 8, "Give “backdating_months”"),
        ({"terms": "{quotation_valid_months: 0}"}, 8, "at least one month"),
        ({"terms": "{missed_appointment_payments: [{amount: 20.005}]}"}, 8, "whole pence"),
        ({"terms": "{repeat_after_months: 3}", "heading": "kind: retail"}, 8, "Only a wholesale tariff's"),
        ({"wholesaler": "w" * 31}, 4, "at most 30 characters"),
        ({"service": job(f"process: {'B' * 101}")}, 13, "at most 100 characters"),
    ],
)
def test_loading_refuses_it_with_the_line_and_what_to_write(db, parts, line, advice):
    with pytest.raises(FaultyTariffError) as refused:
        load(file_with(**parts))

    assert [fault.line for fault in refused.value.faults if advice in fault.message] == [line]
    assert not TariffYear.objects.exists()


@pytest.mark.parametrize(
    ("parts", "advice"),
    [
        ({"fact": "{name: spare, label: Spare}"}, "Use it in a rule"),
        ({"service": job("defaults: {relocate: yes}")}, "Remove it here"),
    ],
)
def test_a_fact_that_no_bill_depends_on_is_warned_of_and_still_loads(db, parts, advice):
    load(file_with(**parts))

    warnings = check_document(document_of(TariffYear.objects.published().get())).warnings
    assert any(advice in warning.message for warning in warnings)


def test_a_year_at_the_end_of_the_calendar_is_refused(db):
    content = file_with().replace(b"2022-04-01", b"9999-01-01").replace(b"2023-03-31", b"9999-12-31")

    with pytest.raises(FaultyTariffError, match="Line 5, starts: Give dates in a year from 1990 to 2200"):
        load(content)


@pytest.mark.parametrize("key", DOCUMENTS)
def test_a_shipped_tariff_passes(key):
    assert check_document(DOCUMENTS[key]).errors == []


def test_no_text_that_the_schema_takes_is_too_long_for_its_column():
    schema = engine.TariffDocument.model_json_schema()
    parts = {TariffYear: schema} | {m: schema["$defs"][m.__name__] for m in (*storage.SECTIONS.values(), Rule)}
    compared = 0
    for model, part in parts.items():
        for column in model._meta.concrete_fields:
            field = part["properties"].get(column.name)
            if field and column.max_length and not (model is TariffYear and column.name in ("year", "status")):
                words = schema["$defs"][field["$ref"].split("/")[-1]]["enum"] if "$ref" in field else []
                assert (max(map(len, words)) if words else field["maxLength"]) <= column.max_length, column
                compared += 1
    assert compared > 20


def test_a_year_that_was_published_with_such_a_fault_still_loads_and_prices(db):
    content = file_with(service=supply())
    year = operations.publish_document(document=engine.read_yaml(content), summary="Loaded", now=NOW)

    assert load(content) == (year, False)
    assert engine.plan(compiled(year), "raw", {}).price(days=1, volume_m3=3).net == 6


def test_the_page_refuses_it_too_and_links_to_the_form(moorside, analyst):
    content = file_with(service=job("terms: {overtime_percent: 50}"))
    draft = operations.import_draft(wholesaler=moorside, content=content, name="fen.yaml", actor=analyst, now=NOW)

    page = client_for(analyst).get(url_of("checks", draft))

    assert f'href="{url_of("services_terms_edit", draft, 1)}"' in page.content.decode()
    assert "List “labour_rates”" in pages.text_of(page)
    with pytest.raises(RefusalError, match="Service job, terms, overtime percent"):
        operations.submit_for_approval(year=draft, seen=operations.seal_of(draft), actor=analyst, now=NOW)


@pytest.fixture
def another_apps_check():
    def check(tariff):
        if tariff.document.title == "Checked elsewhere":
            yield Fault("Shorten it.", path=("services", 1, "process"))

    publication.before_publish(check)
    yield
    publication.CHECKS.remove(check)


def test_another_apps_fault_gets_its_place_its_line_and_its_link(another_apps_check, moorside, analyst):
    content = MOORSIDE_FILE.read_bytes().replace(moorside_document().title.encode(), b"Checked elsewhere")
    line = content.splitlines().index(b"    process: B3") + 1

    with pytest.raises(FaultyTariffError, match=f"^Line {line}, Service B3, process: Shorten it.$"):
        load(content)
    draft = operations.import_draft(wholesaler=moorside, content=content, name="new.yaml", actor=analyst, now=NOW)

    assert url_of("services_edit", draft, 1) in client_for(analyst).get(url_of("checks", draft)).content.decode()


@pytest.fixture
def draft(moorside, analyst):
    """A copy of a published year that has findings and a supply service in its own words."""
    year, _ = load(file_with(fact=FINDINGS, service=supply("means: metered-non-potable")))
    return operations.copy_year(source=year, starts=date(2023, 4, 1), actor=analyst, now=NOW)


def meanings_of(year):
    tariff = engine.compile_tariff(engine.read_yaml(engine.write_yaml(document_of(year))))
    return [*map(tariff.meaning_of, ("granted", "declined", "other")), tariff.portal_code("raw")]


def test_meanings_survive_storing_copying_their_forms_and_export(draft, analyst):
    for url in (url_of("facts_edit", draft, 0), url_of("services_edit", draft, 1)):
        assert "Saved." in pages.text_of(pages.submit(client_for(analyst), url))

    assert meanings_of(draft) == ["upheld", "not_upheld", None, "metered-non-potable"]
    assert "granted: {label: Granted, means: upheld}" in engine.write_yaml(document_of(draft))


def test_meanings_are_set_and_cleared_by_form_and_compare_shows_it(draft, analyst):
    before, client = document_of(draft), client_for(analyst)

    pages.submit(client, url_of("facts_edit", draft, 0), {"choices-0-means": "", "choices-2-means": "upheld"})
    pages.submit(client, url_of("services_edit", draft, 1), {"means": ""})

    assert meanings_of(draft) == [None, "not_upheld", "upheld", "raw"]
    service, question = differences(before, document_of(draft))
    assert service[1:4] == ("Service raw: Means", "Metered non-potable", "")
    assert question.after.endswith("Other (means: upheld)")


def test_findings_can_be_put_in_the_tariffs_words_with_no_file(moorside, analyst):
    draft = operations.import_draft(wholesaler=moorside, content=file_with(), name="f.yaml", actor=analyst, now=NOW)
    answers = {"restates": "finding", "label": "Decision", "choices-0-label": "Granted", "choices-0-means": "upheld"}

    pages.submit(client_for(analyst), url_of("facts_add", draft), answers)

    assert compiled(draft).meaning_of("granted") == "upheld"
    assert check_document(document_of(draft)).passed


def test_a_shared_number_that_is_reworded_by_form_keeps_its_unit_its_limits_and_its_default(draft, analyst):
    pages.submit(client_for(analyst), url_of("facts_add", draft), {"restates": "non_return_percent", "label": "Lost"})

    fact = compiled(draft).facts["non_return_percent"]
    assert (fact.label, fact.source, fact.unit, fact.maximum, fact.default) == ("Lost", "supply_point", "%", 100, "0")
