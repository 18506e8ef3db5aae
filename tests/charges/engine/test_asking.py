from charges.engine import Source, outcomes, questions
from tests.charges.engine.shipped import shipped
from tests.charges.engine.small import tariff_with

TARIFF = shipped("affinity/2022-23")


def asked(service, source, tariff=TARIFF, **facts):
    return [fact.name for fact in questions(tariff, service, facts, sources=[source])]


def test_a_retailer_is_asked_only_what_the_service_uses():
    assert asked("B1", Source.RETAILER) == ["meter_size_mm", "meter_type", "fitting", "at_height", "confined_space"]
    assert asked("I1", Source.RETAILER) == ["protected_premises", "permanent"]
    assert asked("H4", Source.RETAILER) == []


def test_an_answer_that_settles_the_matter_removes_the_later_questions_but_stays_itself():
    assert asked("I1", Source.RETAILER, protected_premises=True) == ["protected_premises"]
    assert asked("B1", Source.RETAILER, meter_size_mm=200) == ["meter_size_mm"]


def test_an_answer_can_open_a_further_question():
    assert "survey_hours" not in asked("B7", Source.DESK)
    assert "survey_hours" in asked("B7", Source.DESK, separate_survey=True)
    assert "area" in asked("unmeasured-water", Source.SUPPLY_POINT, region="central")
    assert "area" not in asked("unmeasured-water", Source.SUPPLY_POINT, region="east")


def test_a_question_stays_while_any_finding_would_need_it():
    assert "meter_size_mm" in asked("B5", Source.RETAILER)
    assert "meter_size_mm" not in asked("B5", Source.RETAILER, finding="working")


def test_a_fact_that_a_rule_sets_is_not_asked_on_that_path():
    tariff = tariff_with("when: {desktop: yes}, set: meters, value: 3", "charge: job, quantity: meters")
    assert asked("S", Source.RETAILER, tariff) == ["desktop", "meters"]
    assert asked("S", Source.RETAILER, tariff, desktop=True) == ["desktop"]


def test_a_bad_answer_counts_as_no_answer():
    assert asked("B1", Source.RETAILER, meter_size_mm="big") == asked("B1", Source.RETAILER)


def test_only_the_regions_bands_and_the_services_findings_are_offered():
    band = next(f for f in questions(TARIFF, "metered-water", {"region": "southeast"}) if f.name == "band")
    finding = next(f for f in questions(TARIFF, "H5", {}) if f.name == "finding")

    assert [choice.value for choice in band.choices] == ["0-3", "3-50", "50+", "AFWP001", "AFWP007"]
    assert [choice.value for choice in finding.choices] == ["upheld", "not_upheld"]


def test_a_list_is_one_question_and_what_the_rules_work_out_is_never_asked():
    nav = shipped("affinity-nav/2018-19")
    assert [fact.name for fact in questions(nav, "nav-bulk-rate", {})] == ["customers", "on_site_assets"]
    assert [fact.name for fact in questions(nav, "nav-redesign", {})] == ["properties", "change"]


def test_each_finding_has_its_own_result():
    found = outcomes(TARIFF, "B3", {"meter_size_mm": 25, "meter_type": "inline", "separate_survey": True})
    assert [(outcome.label, outcome.result.net) for outcome in found] == [
        ("The meter is accurate", 693),
        ("The meter is faulty", 0),
    ]


def test_a_service_with_no_findings_has_one_outcome():
    assert [(outcome.finding, outcome.result.net) for outcome in outcomes(TARIFF, "I8", {})] == [("", 133)]
