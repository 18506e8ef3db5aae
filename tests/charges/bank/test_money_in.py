import pytest

from charges.bank.models import Statement, Transaction
from charges.billing.models import Payment
from charges.billing.operations import reverse_payment
from tests.charges.bank.helpers import BY_OPERATOR, cash, errors, july, load, statement, states
from tests.fixtures.billing import pay

pytestmark = pytest.mark.usefixtures("invoice")

HEADINGS = "date,description,amount,balance,transaction_id"


@pytest.mark.parametrize(
    ("first", "second", "count"),
    [
        ("20,BROOK,10,110,A", "21,OTHER WORDS,10,500,A", 1),
        ("20,BROOK,10,110,A", "20,BROOK,10,110,B", 2),
        ("20,BROOK,10,110,A", "20,BROOK TRACE 123,10,110,", 1),
        ("20,BROOK,10,110,NONREF", "20,BROOK,10,120,NONREF", 2),
        ("20,BROOK,10,110,", "21,BROOK,10,110,", 2),
        ("20,BROOK INV-1,10,110,", "20,brook inv 1,10,,A", 1),
        ("20,BROOK,10,,", "20,BROOK TRACE 123,10,110,", 2),
    ],
)
@pytest.mark.parametrize("step", [1, -1])
def test_only_the_best_test_that_two_rows_allow_decides_whether_they_are_one(first, second, count, step):
    for row in [first, second][::step]:
        statement(row, headings=HEADINGS)
    assert (Transaction.objects.count(), cash(), Statement.objects.count()) == (count, count * 1000, 2)


def test_a_row_is_known_by_whatever_any_statement_has_said_of_it():
    for row in ("20,BROOK,10,,", "20,BROOK,10,110,", "20,BROOK TRACE,10,110,A", "20,NEW WORDS,10,,A"):
        statement(row, headings=HEADINGS)
    assert cash() == 1000


def test_a_later_export_adds_the_second_of_two_alike_rows():
    statement("20,BROOK,10")
    statement("20,BROOK,10", "20,BROOK,10")
    statement("20,brook,10")
    assert cash() == 2000


def test_a_row_that_may_be_a_repeat_counts_with_a_warning():
    statement("20,BROOK,10")
    assert "as “BROOK”. Both count" in str(next(statement("20,BROOK TRACE,10").all_warnings()))


def test_an_id_that_comes_again_with_another_amount_is_refused():
    statement("20,BROOK,10,,A", headings=HEADINGS)
    assert "gives this id to £10.00 in on 20 July 2022" in errors(load(f"{HEADINGS}\n2022-07-20,BROOK,11,,A"))[0]


@pytest.mark.parametrize(
    ("row", "pence"),
    [
        ("15,BROOK AFF INV 000001,10", 1000),
        ("25,BROOK AFF INV 000001,10", 1000),
        ("26,BROOK AFF INV 000001,10", 2000),
        ("20,BROOK JUNE,10", 2000),
        ("20,BROOK AFF INV 000001,10.01", 2001),
    ],
)
def test_a_payment_typed_within_five_days_with_the_amount_and_reference_is_the_same(invoice, row, pence):
    pay(invoice.wholesaler, 1000, invoice.number, on=july(20))
    statement(row)
    assert cash() == pence


def test_a_typed_payment_stands_for_one_row_only(invoice):
    pay(invoice.wholesaler, 1000, invoice.number)
    statement("20,AFF-INV-000001,10")
    statement("21,AFF-INV-000001,10")
    assert cash() == 2000


def test_a_typed_payment_that_was_reversed_is_not_the_row(invoice):
    reverse_payment(payment=pay(invoice.wholesaler, 1000, invoice.number), reason="Mistyped", **BY_OPERATOR)
    statement("20,AFF-INV-000001,10")
    assert cash() == 1000


@pytest.mark.parametrize("days", [(14, 20), (20, 14)])
def test_typed_payments_find_their_rows_in_any_order(invoice, days):
    for day in (10, 16):
        pay(invoice.wholesaler, 1000, invoice.number, on=july(day))
    for day in days:
        statement(f"{day},AFF-INV-000001,10")
    assert [each.payment.received_on.day for each in Transaction.objects.all()] == [10, 16]


def test_a_row_that_was_imported_before_statements_were_kept_is_not_counted_again(invoice):
    old = pay(invoice.wholesaler, 1000, "BROOK AFF-INV-000001", key="bank:0a1b:1", from_bank=True)
    statement("20,WEIR,10,100", "20,BROOK AFF-INV-000001 TRACE,10,110", "20,BROOK AFF-INV-000001 TRACE,10,120")
    assert (cash(), old.bank_transaction.lines.get().balance_pence) == (3000, 11_000)


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("20,GROSS INTEREST TO 19JUL22,1.23,", "interest"),
        ("20,SERVICE CHARGES REF : 12345,-5,", "charge"),
        ("20,30JUN A/C 04050607,-5,CHG", "charge"),
        ("20,30JUN GRS 04050607,1.23,INT", "interest"),
        ("20,BROOK RETAIL,1.23,INT", ""),
        ("20,BROOK RETAIL INTEREST,1.23,", ""),
        ("20,CHARGES JUNE,100,", ""),
    ],
)
def test_what_is_plainly_the_banks_own_is_no_payment(row, reason):
    statement(row, headings="date,description,amount,type")
    assert (Transaction.objects.get().set_aside, Payment.objects.count()) == (reason, 0 if reason else 1)
    assert states() == ["set_aside" if reason else "receipt"]
