from decimal import Decimal

from charges.engine import compile_tariff, price, questions, read_yaml, write_yaml
from tests.charges.engine.small import FEBRUARY, HEADING, RATES

OWN_WORDS = f"""{HEADING}{RATES}
bands: [{{value: small, label: Small, services: [MW]}}]
cmos_codes: [{{code: W1, service: MW}}]
services:
  - {{code: MW, name: Water, kind: supply, means: metered-water, rules: [{{charge: cheap, quantity: volume_m3}}]}}
"""


def test_a_supply_service_answers_to_the_portals_code_and_its_own():
    tariff = compile_tariff(read_yaml(OWN_WORDS))

    for code in ("MW", "metered-water"):
        assert price(tariff, code, {**FEBRUARY, "volume_m3": 10}).net == Decimal("5.00")
        assert tariff.portal_code(code) == "metered-water"
        assert [band.value for band in tariff.bands_for(code, {})] == ["small"]
        assert tariff.cmos_code(code, {}).code == "W1"


def test_a_service_with_two_codes_is_listed_once():
    assert list(compile_tariff(read_yaml(OWN_WORDS)).services) == ["MW", "item"]


def test_meanings_survive_export():
    document = read_yaml(OWN_WORDS)

    assert read_yaml(write_yaml(document)) == document


def test_a_service_that_has_fewer_findings_keeps_what_they_mean():
    findings = "{kept: {label: Kept, means: upheld}, lost: Lost}"
    text = f"""{HEADING}
facts: [{{name: finding, label: Decision, type: choice, source: desk, choices: {findings}}}]
services: [{{code: H5, name: Review, choices: {{finding: [kept]}}, rules: [{{free: Review}}]}}]
"""
    finding, _ = questions(compile_tariff(read_yaml(text)), "H5", {})

    assert [(choice.value, choice.means) for choice in finding.choices] == [("kept", "upheld")]
