import pytest
from django.db import OperationalError

from portal.accounts.models import Retailer
from portal.core.errors import RefusalError
from portal.core.isolation import isolated


@pytest.mark.parametrize(
    ("error", "words"),
    [(RefusalError("There is no tariff."), "There is no tariff."), (KeyError("Jo Bloggs"), "(KeyError)")],
)
def test_a_failure_is_undone_and_reported_without_its_data(db, error, words):
    said = []
    with isolated("one", on_failure=said.append):
        Retailer.objects.create(code="half")
        raise error
    assert not Retailer.objects.exists()
    assert words in said[0]
    assert "Bloggs" not in said[0]


def test_a_lost_connection_is_not_blamed_on_the_subject(db):
    with pytest.raises(OperationalError), isolated("one", on_failure=pytest.fail):
        raise OperationalError


def test_work_that_commits_as_it_goes_keeps_what_it_had_finished(transactional_db):
    said = []
    with isolated("one", on_failure=said.append, atomic=False):
        Retailer.objects.create(code="done")
        raise KeyError
    assert (Retailer.objects.count(), len(said)) == (1, 1)
