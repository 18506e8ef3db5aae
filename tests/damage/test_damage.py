"""A small sample of what `make damage` measures."""

import pytest

from charges import engine
from tests.charges.engine.shipped import DOCUMENTS
from tests.damage.bills import Bills
from tests.damage.damages import Damage
from tests.damage.scoring import MISSED, SETTINGS, WARNED, false_alarms, trials, verdict
from tests.fixtures.moorside import moorside_document

BRISTOL = "bristol/2023-24"


def test_beside_the_year_before_each_damage_that_changes_a_bill_is_caught():
    billed = [trial for trial in trials(DOCUMENTS[BRISTOL], seed=1, count=15, cases_per_service=200) if trial.verdicts]

    assert billed
    assert [str(trial.damage) for trial in billed if trial.verdicts[SETTINGS[1]] == MISSED] == []


def test_an_undamaged_year_and_a_plain_uplift_raise_no_new_warning():
    assert false_alarms(DOCUMENTS[BRISTOL]) == []


@pytest.mark.parametrize(("ref", "unit", "is_changed"), [("fixed", "day", True), ("7.01", "day", False)])
def test_a_unit_changes_a_bill_only_where_it_changes_the_money(ref, unit, is_changed):
    document = moorside_document()
    position = [rate.ref for rate in document.rates].index(ref)
    damaged = Damage("", "Rate", ref, "", ("rates", position, "unit"), unit).done_to(document)

    assert Bills(engine.compile_tariff(document), seed=1, cases_per_service=50).are_changed_by(damaged) is is_changed


@pytest.mark.parametrize(
    ("place", "expected"), [("Rate 7.1", WARNED), ("Rate 7.10", MISSED), ("Rate 7.1/abortive", MISSED)]
)
def test_a_warning_counts_only_if_it_names_the_damaged_part(place, expected):
    report = engine.Report(warnings=[engine.Fault("It has moved.", place)])

    assert verdict(Damage("", "Rate", "7.1", "", ()), report) == expected
