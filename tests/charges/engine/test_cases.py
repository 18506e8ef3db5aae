"""The pricing cases, and what must hold for every tariff file that ships."""

import json
import re
from decimal import Decimal

import pytest

from charges.engine import VOCABULARY, check, describe, price, read_yaml, write_yaml
from charges.engine import TariffDocument as Document
from tests.charges.engine.shipped import DOCUMENTS, ROOT, shipped

LINES = (ROOT / "tests/data/pricing-cases.jsonl").read_text().splitlines()
# A case that names no real tariff is about finding one, which is not the engine's job.
CASES = [case for line in LINES if (case := json.loads(line, parse_float=Decimal))["tariff"] != "affinity/1999-00"]
every_tariff = pytest.mark.parametrize("document", DOCUMENTS.values(), ids=DOCUMENTS)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_a_pricing_case_comes_out_as_expected(case):
    result, expect = price(shipped(case["tariff"]), case["service"], case["facts"]).as_json(), case["expect"]

    assert result["status"] == expect["status"], result
    if expect["status"] != "priced":
        assert result["message"]
        assert expect.get("message_has", "") in result["message"]
        return
    assert result["net"] == expect.get("net", result["net"])
    assert expect.get("figures", {}).items() <= result.get("figures", {}).items()
    assert sum(Decimal(line["amount"]) for line in result["lines"]) == Decimal(result["net"])
    assert all(line["clause"] and line["description"] and line["reason"] for line in result["lines"])


@every_tariff
def test_a_shipped_tariff_passes_its_checks(document):
    assert document.examples
    assert check(document).errors == []


@every_tariff
def test_nothing_is_lost_through_a_file_or_through_json(document):
    stored = json.dumps(document.model_dump(mode="json"), sort_keys=True)

    assert read_yaml(write_yaml(document)).model_dump_json() == document.model_dump_json()
    assert Document.model_validate_json(stored) == document


@every_tariff
def test_every_rule_reads_as_a_sentence_with_no_raw_fact_name(document):
    rules = [rule for part in [*document.services, *document.rule_groups] for rule in part.rules]
    raw = {name for name in [*VOCABULARY, *(fact.name for fact in document.facts)] if "_" in name}

    for sentence in (describe(rule, document) for rule in rules):
        assert sentence[0].isupper()
        assert not raw & set(re.findall(r"\w+", sentence)), sentence
