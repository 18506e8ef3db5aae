"""What holds for any facts, on every shipped tariff."""

import math
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from charges.engine import FactType, ServiceKind, plan, price, questions
from tests.charges.engine.shipped import DOCUMENTS, shipped

every_tariff = pytest.mark.parametrize("key", DOCUMENTS)
NUMBERS = st.sampled_from(["1", "2", "3", "15", "15", "20", "25", "40", "50", "80", "100", "576", "2234"])
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=8) | NUMBERS,
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["band", "count"]), inner),
    max_leaves=3,
)


def values_of(tariff, fact):
    if fact.type is FactType.FLAG:
        return st.sampled_from([False, False, False, True])
    if fact.type is FactType.LIST:
        entry = {name: values_of(tariff, tariff.facts[name]) for name in fact.fields}
        return st.lists(st.fixed_dictionaries(entry), min_size=1, max_size=2)
    if fact.name == "volume_m3":
        return st.just(Decimal(0)) | st.decimals(0, 100_000, places=4)
    if fact.is_numeric:
        is_small = fact.type is FactType.COUNT or fact.maximum or fact.name == "survey_hours"
        return st.integers(math.ceil(fact.minimum or 0), 4) if is_small else NUMBERS
    return st.sampled_from([choice.value for choice in fact.choices] or list(tariff.rates))


@st.composite
def requests(draw, key, kinds=tuple(ServiceKind)):
    tariff, document = shipped(key), DOCUMENTS[key]
    service = draw(st.sampled_from([s for s in tariff.services.values() if s.kind in kinds]))
    facts = {fact.name: draw(values_of(tariff, fact)) for fact in tariff.facts_of(service.code)}
    if service.kind is ServiceKind.SUPPLY:
        facts["from"] = document.starts + timedelta(draw(st.integers(0, 300)))
        facts["to"] = facts["from"] + timedelta(draw(st.integers(1, 60)))
    return service.code, facts


@every_tariff
@settings(max_examples=150)
@given(data=st.data())
def test_every_line_can_be_checked_on_a_calculator_and_the_net_is_their_sum(key, data):
    service, facts = data.draw(requests(key))
    result = price(shipped(key), service, facts)

    assert bool(result.lines) == result.is_priced != bool(result.message)
    assert sum(line.amount for line in result.lines) == (result.net or 0)
    for line in result.lines:
        exact = Fraction(line.quantity) * Fraction(line.unit_price) * Fraction(line.days or 1, line.days_in_year or 1)
        assert abs(exact - Fraction(line.amount)) <= Fraction("0.005001")
        assert all([line.description, line.clause, line.reason, line.rule])


@every_tariff
@given(data=st.data())
def test_leaving_out_what_is_not_asked_changes_nothing(key, data):
    service, facts = data.draw(requests(key))
    asked = {fact.name for fact in questions(shipped(key), service, facts)}
    given_only_by_rules = {name for name in facts if shipped(key).facts[name].source == "rules"}
    whole = price(shipped(key), service, {k: v for k, v in facts.items() if k not in given_only_by_rules})
    trimmed = price(shipped(key), service, {k: v for k, v in facts.items() if k in asked})

    assert (trimmed.status, trimmed.net) == (whole.status, whole.net)


SUPPLIERS = [key for key, document in DOCUMENTS.items() if any(s.kind == "supply" for s in document.services)]


@pytest.mark.parametrize("key", SUPPLIERS)
def test_a_plan_that_has_priced_others_agrees_with_a_tariff_that_has_priced_nothing(key):
    @settings(max_examples=200)
    @given(request=requests(key, [ServiceKind.SUPPLY]))
    def agree(request):
        service, facts = request
        fresh = replace(shipped(key), plans={})
        assert fresh.outlines is not shipped(key).outlines
        profile = {name: value for name, value in facts.items() if name not in ("from", "to", "volume_m3")}
        june = {**facts, "from": DOCUMENTS[key].starts, "to": DOCUMENTS[key].starts + timedelta(29)}
        planned = plan(shipped(key), service, profile).price(days=30, volume_m3=facts.get("volume_m3"))
        assert planned == price(fresh, service, june)

    agree()


@every_tariff
@given(data=st.data())
def test_no_facts_however_bad_raise_an_error(key, data):
    service, facts = data.draw(requests(key))
    facts |= data.draw(st.dictionaries(st.sampled_from([*facts, "unknown"]), JSON, min_size=1, max_size=2))
    result = price(shipped(key), service, facts).as_json()

    assert "net" in result or result["message"]
