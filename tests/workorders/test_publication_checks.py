"""A tariff's own words: what publishing refuses, and what requests make of a year that is published."""

import pytest

from charges import engine
from charges.engine import VOCABULARY, Source, Terms, compile_tariff
from charges.tariffs.documents.editing import with_part
from charges.tariffs.operations import publish_document
from charges.tariffs.queries import check_document
from portal.core.errors import RefusalError
from tests.fixtures.requests import SUBMITTED, accepted, complete, submit
from tests.fixtures.supply import make_supply_point
from tests.fixtures.tariffs import shipped_document
from workorders.business_days import Calendar
from workorders.models import Visit
from workorders.pricing import VisitRules
from workorders.publication_checks import request_faults

UNEXPLAINED = "{granted: Granted, declined: Declined}"
EXPLAINED = "{granted: {label: Granted, means: upheld}, declined: {label: Declined, means: not_upheld}}"
IMPRACTICAL = "{fitted: {label: Fitted, means: installed}, no_room: {label: No room, means: impractical}}"
FREE = "rules: [{free: No charge}]"


def findings(choices):
    return f"{{name: finding, label: Decision, type: choice, source: desk, choices: {choices}}}"


def h5(process="H5", more=""):
    return f"{{code: H5, name: Change, process: {process}, choices: {{finding: [granted, declined]}}, {more}{FREE}}}"


def job(when, code="job"):
    return f"{{code: {code}, name: Job, rules: [{{when: {when}, charge: job}}, {{charge: job}}]}}"


def document(fact, services, terms="{}"):
    return engine.read_yaml(f"""
code: fen
year: 2022-23
title: Fen
wholesaler: fen
starts: 2022-04-01
ends: 2023-03-31
terms: {terms}
facts: [{fact}]
bands:
  [{{value: small, label: Small, services: [metered-water]}}, {{value: big, label: Big, services: [metered-water]}}]
rates: [{{rows: [[water, Water, 2], [job, Job, 10]]}}]
services:
  [{{code: metered-water, name: Water, kind: supply, rules: [{{charge: water, quantity: volume_m3}}]}},
   {{code: unmeasured-water, name: Water, kind: supply, {FREE}}}, {services}]
""")


def faults(fact, services):
    return [fault.message for fault in check_document(document(fact, services)).errors]


@pytest.mark.parametrize(
    ("fact", "services", "message"),
    [
        (findings(UNEXPLAINED), h5(), "cannot tell what to do with “granted”, “declined”"),
        (findings(EXPLAINED.replace("not_upheld", "faulty")), h5(), "cannot tell what to do with “declined”."),
        (findings(UNEXPLAINED), h5("I5"), "Process I5 acts on the finding"),
        (findings(EXPLAINED), h5("h5"), "Write “H5”"),
        (findings(EXPLAINED), h5("H/05"), "Write “H5”"),
        (findings(EXPLAINED), h5("Change of tariff"), "of up to 10 characters"),
        ("{name: debt_disputed, label: Disputed}", job("{debt_disputed: yes}"), "already use the name “debt_disputed”"),
        ("{name: description, label: Described}", job("{description: yes}"), "already use the name “description”"),
        ("{name: dark, label: Dark, source: visit}", job("{dark: yes}"), "Visits fill in only"),
        (f"{{name: way, label: Way, type: choice, choices: {{a: A, {'b' * 61}: B}}}}", job("{way: a}"), "up to 60"),
        (findings(EXPLAINED), h5("H4", "terms: {backdating_months: 0}, "), "ignores “backdating_months”"),
        (findings(EXPLAINED), h5("F4", "terms: {assessed_needs_impractical_meter: yes}, "), "H2, H3, H4 or H5"),
        ("", f"{job('{}')}, {job('{}', 'JOB')}", "cannot tell this code from “job”"),
    ],
)
def test_publishing_refuses_what_requests_would_misread(db, fact, services, message):
    (fault,) = faults(fact, services)
    assert message in fault


@pytest.mark.parametrize(("choices", "process"), [(EXPLAINED, "H5"), (UNEXPLAINED, "B3"), (UNEXPLAINED, "F4")])
def test_findings_need_a_meaning_only_where_the_process_acts_on_them(db, choices, process):
    assert faults(findings(choices), h5(process)) == []


def test_pricing_sets_every_fact_that_a_tariff_may_take_from_visits():
    rules = VisitRules(Terms(), Calendar())
    from_visits = {*rules.facts_of_work([]), *rules.facts_of_aborted(Visit()), "late"}
    assert from_visits == {name for name, fact in VOCABULARY.items() if fact.source is Source.VISIT}


def point_under(tariff, retailer, services=None):
    """Publishes the tariff unchecked, as the release would have."""
    year = publish_document(document=tariff, summary="Loaded", now=SUBMITTED)
    return make_supply_point(year.wholesaler, retailer, services or {"metered-water": {"band": "small"}})


def band_of(point):
    return point.periods.latest("starts").services["metered-water"]["band"]


@pytest.mark.parametrize(
    ("default", "outcome", "band"),
    [
        ("", {"finding": "granted"}, "big"),
        ("", {"finding": "declined"}, "small"),
        ("defaults: {finding: declined}, ", {}, "small"),
    ],
)
def test_an_h5_goes_by_what_its_finding_means(retailer, default, outcome, band):
    point = point_under(document(findings(EXPLAINED), h5(more=default)), retailer)
    complete(accepted(point, "H5", {"band": "big"}), outcome)
    assert band_of(point) == band


def test_a_finding_of_unknown_meaning_can_be_recorded_but_changes_nothing(retailer):
    point = point_under(document(findings(UNEXPLAINED), h5()), retailer)
    order = accepted(point, "H5", {"band": "big"})
    with pytest.raises(RefusalError, match="does not say whether “Declined” lets this request go ahead"):
        complete(order, {"finding": "declined"})

    complete(order, {"finding": "declined"}, update_supply_point=False)
    assert (order.state, band_of(point)) == ("completed", "small")


def test_a_change_of_tariff_under_a_code_of_the_tariffs_own_keeps_its_limit_on_backdating(retailer):
    service = h5(more="terms: {backdating_months: 0}, ").replace("code: H5", "code: change")
    point = point_under(document(findings(EXPLAINED), service), retailer, {"metered-water": {"band": "small"}})
    with pytest.raises(RefusalError, match="cannot start before"):
        submit(point, "change", {"band": "big", "effective_on": "2022-05-01"})


def test_a_b1_that_is_impractical_in_the_tariffs_own_words_fits_no_meter_and_allows_an_h2(retailer):
    b1 = f"{{code: B1, name: Fit, process: B1, choices: {{finding: [fitted, no_room]}}, {FREE}}}"
    services = f"{b1}, {{code: H2, name: Contribution, process: H2, {FREE}}}"
    tariff = document(findings(IMPRACTICAL), services, "{assessed_needs_impractical_meter: yes}")
    point = point_under(tariff, retailer, {"unmeasured-water": {}})
    with pytest.raises(RefusalError, match="only after a B1"):
        submit(point, "H2")

    complete(accepted(point, "B1", {}), {"finding": "no_room"})
    assert not point.meters.exists()
    assert submit(point, "H2").is_open


def test_an_h5_whose_findings_have_meanings_needs_its_process(db):
    (fault,) = faults(findings(EXPLAINED), h5('""'))
    assert "Write “process: H5”" in fault


def test_a_request_can_be_submitted_without_a_fact_of_the_tariffs_own_that_the_desk_records(retailer):
    fact = "{name: verdict, label: Verdict, type: choice, source: desk, choices: {good: Good, bad: Bad}}"
    point = point_under(document(fact, job("{verdict: bad}")), retailer)
    assert submit(point, "job", {}).state == "submitted"


def test_an_h5_takes_a_supply_by_the_tariffs_own_code(retailer):
    text = engine.write_yaml(document(findings(EXPLAINED), h5())).replace("metered-water", "MW").replace("unMW", "dry")
    point = point_under(engine.read_yaml(text.replace("code: MW", "code: MW\n    means: metered-water")), retailer)
    complete(accepted(point, "H5", {"new_service": "MW", "band": "big"}), {"finding": "granted"})
    assert band_of(point) == "big"


@pytest.mark.parametrize(
    ("allowance", "fault"),
    [
        ({"cause": "leak", "services": ["metered-wastewater"]}, "the tariff has no such service"),
        ({"cause": "surface_water"}, "sets “surface_water_abated”, which the rules of its services do not read"),
    ],
)
def test_an_allowance_that_could_change_no_bill_cannot_be_published(allowance, fault):
    document = with_part(shipped_document("bristol/2023-24"), ("terms",), {"allowances": [allowance]})

    assert [fault in each.message for each in request_faults(compile_tariff(document))] == [True]
