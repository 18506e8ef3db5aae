from decimal import Decimal

import pytest

from charges.engine import KnownFact
from charges.supply.models.services import stored_facts


@pytest.mark.parametrize(
    ("given", "stored"),
    [(True, True), (False, False), (1, "1"), (0, "0"), (100, "100"), (Decimal("2.50"), "2.5"), ("007", "007")],
)
def test_a_flag_stays_a_flag_and_anything_else_is_text_in_one_spelling(given, stored):
    assert stored_facts({"own_fact": given}) == {"own_fact": stored}


@pytest.mark.parametrize("facts", [{"own_fact": None}, {"own_fact": ""}, {KnownFact.SATELLITE: False}])
def test_a_blank_and_a_shared_facts_no_are_left_out(facts):
    assert stored_facts(facts) == {}
