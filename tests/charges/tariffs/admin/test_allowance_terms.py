import pytest
from pydantic import ValidationError

from charges.engine import Terms
from charges.tariffs.admin.forms.terms import TermsForm
from charges.tariffs.documents import summaries
from charges.tariffs.documents.editing import with_part
from charges.tariffs.storage import digest_of
from tests.charges.tariffs.admin.pages import values_of
from tests.fixtures.tariffs import released_document, shipped_document


def saved(document, **typed):
    part = document.model_dump(mode="json")["terms"]
    data = values_of(f"<form method='post'>{TermsForm(document=document, part=part)}</form>").copy()
    for name, value in typed.items():
        data[name] = value
    form = TermsForm(data, document=document, part=part)
    assert form.is_valid(), form.errors
    return with_part(document, ("terms",), form.changes())


@pytest.mark.parametrize("read", [released_document, shipped_document])
@pytest.mark.parametrize("key", ["thames/2020-21", "affinity/2022-23"])
def test_saving_the_terms_untouched_keeps_the_digest(read, key):
    assert digest_of(saved(read(key))) == digest_of(read(key))


def test_an_allowance_is_added_and_the_last_one_is_removed_on_the_form():
    before = released_document("affinity/2022-23")
    typed = {"cause": "leak", "whose": "customer", "claim_within_months": "3", "conditions": "It is mended\r\n\r\n"}
    after = saved(before, **{f"allowances-0-{name}": value for name, value in typed.items()})

    assert summaries.terms(after.terms)["Allowance for a leak on the customer's pipework"] == (
        "It is for every metered service. It is given only if it is mended. "
        "It must be claimed within 3 months of the repair."
    )
    assert digest_of(saved(after, **{"allowances-0-cause": ""})) == digest_of(before)


def test_two_years_terms_have_the_same_labels_so_that_they_can_be_compared():
    old, new = (summaries.terms(read("thames/2020-21").terms) for read in (released_document, shipped_document))

    assert old.keys() == new.keys()
    assert sum(old[label] != new[label] for label in new) == 6


@pytest.mark.parametrize(
    ("allowances", "fault"),
    [
        ([{"cause": "fire_fighting", "whose": "customer"}], "cannot have “whose”"),
        ([{"cause": "surface_water", "longest_months": 3}], "cannot have “longest_months”"),
        ([{"cause": "leak", "services": ["unmeasured-water"]}], "no difference to “unmeasured-water”"),
        ([{"cause": "non_return", "services": ["metered-water"]}], "no difference to “metered-water”"),
        ([{"cause": "leak", "new_occupier_months": 3}], "give that limit too"),
        ([{"cause": "leak"}, {"cause": "leak", "whose": "customer"}], "the same claim"),
        ([{"cause": "non_return"}, {"cause": "non_return", "services": ["trade-effluent"]}], "the same claim"),
    ],
)
def test_terms_that_nothing_could_act_on_are_refused(allowances, fault):
    with pytest.raises(ValidationError, match=fault):
        Terms(allowances=allowances)
