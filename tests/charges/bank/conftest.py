import pytest

from charges.billing.models import Terms
from tests.charges.bank.exports import NUMBER, SORT_CODE


@pytest.fixture
def bank_account(wholesaler):
    Terms.objects.update_or_create(wholesaler=wholesaler, defaults={"sort_code": SORT_CODE, "account_number": NUMBER})
