import json
from io import StringIO

import pytest
from django.core.management import call_command

from charges.bank.importers import Payments
from charges.billing import importers as released
from charges.billing.models import Payment
from charges.billing.queries.balances import outstanding_pence
from tests.charges.bank.helpers import errors, load
from tests.fixtures.billing import at, bill, close, pay

STATEMENT = """Transaction Date,Type,Description,Paid out,Paid in,Balance
20/07/2022,BGC,BROOK RETAIL AFF INV 000001,,"£100.00",1100.00
20/07/2022,DD,ELECTRICITY,40.00,,1060.00
21/07/2022,BGC,WHO KNOWS,,12.34,1072.34
"""


def test_a_bank_statement_pays_what_it_names_and_leaves_the_rest_waiting(invoice, other_wholesaler):
    assert errors(load(STATEMENT)) == []
    assert outstanding_pence(invoice) == 17960
    assert [(p.amount_pence, p.wholesaler) for p in Payment.objects.unmatched()] == [(1234, invoice.wholesaler)]


def test_the_same_file_again_or_one_that_overlaps_adds_only_what_is_new(invoice):
    load(STATEMENT)
    assert load(STATEMENT).rows_to_save == []
    load(STATEMENT + "22/07/2022,BGC,AFFINV000001,,1.00,1073.34\n")
    assert Payment.objects.count() == 3


def test_two_identical_rows_are_two_payments_however_often_the_file_is_loaded(invoice):
    for _ in range(2):
        load("date,amount,reference\n" + "2022-07-20,10,AFF-INV-000001\n" * 2)
    assert outstanding_pence(invoice) == 25960


def test_a_payment_already_entered_by_hand_is_not_doubled(invoice):
    pay(invoice.wholesaler, 1000, invoice.number)
    load("date,amount,reference\n2022-07-20,10,BROOK aff inv 000001\n")
    assert Payment.objects.count() == 1


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("date,amount\n2022-07-20,1\n2022-08-02,1\n", "Row 3, column date: This date is in the future."),
        ("date,amount\n2022-07-20,1\n2022-07-20,ten\n", "Row 3, column amount"),
        ("date,takings\n2022-07-20,1\n", "No row has an amount"),
        ("date,amount,wholesaler\n2022-07-20,1,nobody\n", "no wholesaler with the code"),
    ],
)
def test_a_faulty_file_says_where_and_saves_nothing(invoice, text, error):
    assert error in " ".join(errors(load(text)))
    assert not Payment.objects.exists()


def test_the_operator_is_asked_which_wholesaler_when_the_file_does_not_show(invoice, other_wholesaler):
    bill(other_wholesaler, invoice.retailer, "1")
    assert "which wholesaler" in errors(load("date,amount\n2022-07-20,1\n"))[0]


def test_staff_cannot_pay_another_wholesalers_invoices(finance_user, other_wholesaler, retailer):
    theirs = bill(other_wholesaler, retailer, "1")
    assert errors(load(f"date,amount,reference,wholesaler\n2022-07-20,1,{theirs.number},thames\n", finance_user))
    load(f"date,amount,reference\n2022-07-20,1,{theirs.number}\n", finance_user)
    assert (outstanding_pence(theirs), Payment.objects.unmatched().get().wholesaler) == (120, finance_user.wholesaler)


def test_a_statement_for_a_closed_month_goes_to_the_first_open_day(invoice):
    close(invoice.wholesaler, 6, 7, now=at(2022, 8, 1))
    assert errors(load(STATEMENT)) == []
    assert {(p.received_on.month, str(p.accounted_on)) for p in Payment.objects.all()} == {(7, "2022-08-01")}


def test_checking_a_simple_file_prints_its_rows_and_saves_nothing(invoice, tmp_path):
    (file := tmp_path / "in.csv").write_text("date,amount,reference,payer\n20/07/2022,10.50,AFF-INV-000001,Brook\n")
    call_command("import_file", "payments", file, "--check", stdout=(out := StringIO()))
    understood = {"amount": "10.5", "date": "2022-07-20", "payer": "Brook", "reference": "AFF-INV-000001"}
    assert json.loads(out.getvalue()) == understood
    assert not Payment.objects.exists()


def test_the_importer_is_still_found_where_it_was_released():
    assert (released.Payments, released.BANK_KEY_PREFIX) == (Payments, "bank:")


def test_the_operators_file_can_hold_two_wholesalers_payments(invoice, other_wholesaler):
    load("date,amount,wholesaler\n2022-07-20,1,affinity\n2022-07-20,2,thames\n")
    assert dict(Payment.objects.values_list("wholesaler__code", "amount_pence")) == {"affinity": 100, "thames": 200}


def test_only_a_file_without_balances_can_give_its_good_rows_alone(invoice):
    load(STATEMENT + "23/07/2022,BGC,ANOTHER,,ten,1082.34\n", good_rows_only=True)
    assert not Payment.objects.exists()
    load("date,amount\n2022-07-20,1\n2022-07-20,ten\n", good_rows_only=True)
    assert Payment.objects.get().amount_pence == 100


def test_the_preview_says_what_each_row_will_do(invoice):
    text = STATEMENT + "22/07/2022,CHG,FEES,2.00,,1070.34\n23/07/2022,DEB,UNPAID AFF-INV-000001,100.00,,970.34\n"
    assert [row.note.split(".")[0] for row in load(text).rows] == [
        "Pays AFF-INV-000001",
        "Money out",
        "Will wait to be matched",
        "Will be set aside: bank charges",
        "Returns the receipt of 20 July 2022",
    ]
