from collections import Counter
from decimal import Decimal

import pytest
from django.urls import reverse

from charges.billing import operations
from charges.engine import Vat
from tests.fixtures.billing import at, bill, credit, csv_rows, issue, line, pay, post_water
from tests.fixtures.parties import client_for


@pytest.fixture
def report(wholesaler, other_wholesaler, retailer, other_retailer, finance_user):
    invoice = bill(wholesaler, retailer, "100", line("179.30", vat=Vat.OUTSIDE_SCOPE, deposit=True))
    post_water(wholesaler, other_retailer, {"A": 25})
    issue(wholesaler, other_retailer, kind="primary")
    bill(other_wholesaler, retailer, "999")
    credit(invoice, 1000)
    pay(wholesaler, 5000, invoice.number)
    operations.match_payment(payment=pay(wholesaler, 700), retailer=retailer, actor=None, now=at(2022, 8, 2))

    def download(route, **period):
        return csv_rows(client_for(finance_user).get(reverse(f"billing:{route}"), {**period, "csv": 1}))

    return download


@pytest.mark.parametrize(
    ("month", "debits"),
    [
        ("2022-06", {"1150": "150.00", "4000": "-50.00", "4100": "-100.00"}),
        (
            "2022-07",
            {
                "1100": "297.30",
                "1150": "-150.00",
                "1200": "57.00",
                "2200": "-28.00",
                "2300": "-179.30",
                "2900": "-7.00",
                "4000": "0.00",
                "4100": "10.00",
            },
        ),
        ("2022-08", {"1100": "-7.00", "2900": "7.00"}),
    ],
)
def test_the_journal_posts_to_the_right_accounts_and_each_document_balances(report, month, debits):
    by_account, by_document = Counter(), Counter()
    for row in report("journal", month=month):
        by_account[row["account_code"]] += (amount := Decimal(row["debit"]) - Decimal(row["credit"]))
        by_document[row["document"]] += amount
    assert {code: str(amount) for code, amount in by_account.items()} == debits
    assert set(by_document.values()) == {0}


def test_the_vat_summary_keeps_treatments_and_credits_apart(report):
    assert [tuple(row.values()) for row in report("vat", first="2022-06", last="2022-07")] == [
        ("2022-07", "standard", "20", "150.00", "-10.00", "140.00", "28.00"),
        ("2022-07", "outside_scope", "0", "179.30", "0.00", "179.30", "0.00"),
    ]


def test_revenue_is_net_of_credits_and_leaves_out_deposits(report):
    assert [tuple(row.values()) for row in report("revenue", first="2022-06", last="2022-07")] == [
        ("2022-06", "brook", "non-primary", "accrued", "100.00"),
        ("2022-06", "weir", "primary", "accrued", "50.00"),
        ("2022-07", "brook", "non-primary", "accrued", "-100.00"),
        ("2022-07", "brook", "non-primary", "job", "90.00"),
        ("2022-07", "weir", "primary", "accrued", "-50.00"),
        ("2022-07", "weir", "primary", "metered-water", "50.00"),
    ]


def test_a_download_for_a_bad_period_is_refused_and_not_swapped_for_another(finance_user):
    response = client_for(finance_user).get(reverse("billing:journal"), {"month": "June", "csv": 1})
    assert (response.status_code, "is not a month" in response.text) == (409, True)
