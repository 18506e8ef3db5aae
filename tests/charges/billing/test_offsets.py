"""A credit note and a later run never give back, between them, more than was charged. Water is £2 a cubic metre."""

from collections import Counter
from datetime import date
from decimal import Decimal

import pytest

from charges.billing.books import check_books
from charges.billing.models import Charge, ChargeBatch, Invoice
from charges.billing.operations import price_waiting
from charges.billing.queries.standing import OFFSET, Standing
from portal.core.errors import RefusalError
from tests.fixtures.billing import credit, issue, post_water

JUNE = date(2022, 6, 1)


@pytest.fixture
def june(wholesaler, retailer):
    """Posts a run's cubic metres, and invoices them."""

    def run_and_issue(cubic_metres):
        post_water(wholesaler, retailer, {"A": cubic_metres})
        return issue(wholesaler, retailer, kind="primary")

    return run_and_issue


@pytest.mark.parametrize(("credited", "next_net"), [(20000, 0), (18000, -2000), (16000, -4000), (4000, -4000)])
def test_a_run_gives_back_only_what_a_credit_left(june, credited, next_net):
    credit(june(100), credited)
    assert june(-20).net_pence == next_net
    assert check_books() == []


def test_an_offset_is_undone_when_a_later_run_puts_the_charge_back(june):
    credit(june(100))
    assert [june(cubic_metres).net_pence for cubic_metres in (-20, -30, 50, 10)] == [0, 0, 0, 2000]
    assert check_books() == []


def test_an_offset_bears_the_vat_of_the_supply(june, settings):
    credit(june(100))
    settings.SLUICE_VAT_PERCENT = Decimal(25)
    june(-100)
    assert sum(Invoice.objects.values_list("gross_pence", flat=True)) == 0


def test_the_draft_has_one_offset_however_often_it_is_priced(june, wholesaler, retailer):
    note = credit(june(100)).credit_note
    post_water(wholesaler, retailer, {"A": -20})
    for _ in range(2):
        price_waiting(wholesaler=wholesaler, month=JUNE, now=note.issued_at)
    assert ChargeBatch.objects.unbilled().get(source=OFFSET).reference == note.number
    assert issue(wholesaler, retailer, kind="primary").net_pence == 0
    assert Charge.objects.get(batch__source=OFFSET).amount_pence == 4000


def test_an_offset_leaves_nothing_more_to_credit(june):
    invoice = june(100)
    credit(invoice, 18000)
    june(-20)
    with pytest.raises(RefusalError, match=r"only £0\.00 stands charged"):
        credit(invoice, 1)


def test_an_offset_is_traced_to_its_credit_note(june, client, finance_user):
    note = credit(june(100)).credit_note
    url = june(-20).lines.get().get_absolute_url()
    offset = Charge.objects.get(batch__source=OFFSET)
    client.force_login(finance_user)
    assert f'<a href="?charge={offset.pk}">Adjustment</a>' in client.get(url).text
    assert f"what {note.number} already gave back" in client.get(url, {"charge": offset.pk}).text


@pytest.mark.parametrize(("credited", "next_net"), [(20000, 0), (18000, -2000), (17001, -2999), (17000, -3000)])
def test_a_refund_on_another_line_gives_back_only_what_a_credit_left_of_the_month(
    june, wholesaler, retailer, credited, next_net
):
    credit(june(100), credited)
    post_water(wholesaler, retailer, {"A": -10}, price="3")
    assert issue(wholesaler, retailer, kind="primary").net_pence == next_net
    assert check_books() == []


@pytest.mark.parametrize(
    ("by_runs", "twice"),
    [
        ({1: 100, 2: 100, 3: -50}, {1: 50, 2: 0}),
        ({1: 100, 2: 100, 3: -150}, {1: 100, 2: 50}),
        ({1: 100, 2: 70, 3: -50}, {1: 50, 2: 30}),
        ({1: 100, 2: 70, 3: 500}, {1: 0, 2: 30}),
        ({1: 100, 2: 100, 3: -500}, {1: 100, 2: 100}),
    ],
)
def test_a_shortfall_is_offset_once_and_by_no_more_than_each_credit(by_runs, twice):
    assert Standing(Counter(by_runs), Counter({1: 100, 2: 100}), Counter()).given_back_twice() == twice
