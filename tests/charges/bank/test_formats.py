import pytest

from charges.bank.models import Statement, StatementLine, Transaction
from charges.bank.queries.accounts import is_account_of
from charges.billing.models import Payment, Terms
from charges.billing.queries.balances import outstanding_pence
from portal.files.limits import FileError
from tests.charges.bank import exports
from tests.charges.bank.exports import LAYOUTS, WITH_BALANCES, Move
from tests.charges.bank.helpers import cash, errors, july, load, statement
from tests.fixtures.billing import bill
from tests.fixtures.files import as_xlsx

pytestmark = pytest.mark.usefixtures("invoice", "bank_account")

MOVES = [
    Move(july(19), -120_000, "GAS CO", "", "A1"),
    Move(july(20), 27_960, "BROOK RETAIL", "AFF-INV-000001", "A2"),
    Move(july(20), -4_000, "POWER CO", "BILL 7", "A3"),
]


def export(layout):
    return layout(500_000, MOVES)


def amounts():
    return list(Transaction.objects.values_list("amount_pence", flat=True))


def refusal(text):
    try:
        said = " ".join(errors(load(text, good_rows_only=True)))
    except FileError as error:
        said = error.message
    assert (Statement.objects.count(), Transaction.objects.count(), Payment.objects.count()) == (0, 0, 0)
    return said


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_every_row_in_and_out_and_its_balances(layout, invoice):
    assert errors(load(export(layout))) == []
    assert list(Transaction.objects.values_list("day", "amount_pence")) == [(m.day, m.pence) for m in MOVES]
    assert (cash(), outstanding_pence(invoice)) == (27_960, 0)
    first, last = Statement.objects.last(), Statement.objects.first()
    assert (first.first_day, last.last_day) == (july(19), july(20))
    assert (first.opening_pence, last.closing_pence) == (
        (500_000, 403_960) if layout in WITH_BALANCES else (None, None)
    )


@pytest.mark.parametrize("layout", [exports.camt, exports.bai2, exports.mt940, exports.hsbcnet])
def test_the_banks_ids_are_kept(layout):
    load(export(layout))
    assert list(StatementLine.objects.values_list("bank_id", flat=True)) == ["A1", "A2", "A3"]


@pytest.mark.parametrize("layout", [each for each in WITH_BALANCES if each is not exports.bai2])
def test_a_statement_that_does_not_add_up_is_refused(layout):
    assert "do not add up" in refusal(export(layout).replace("279.60", "279.61").replace("279,60", "279,61"))


def test_rows_that_add_up_only_from_the_closing_balance_to_the_opening_one_are_refused():
    rows = "2022-07-20,Opening balance,100\n2022-07-20,BROOK,10\n2022-07-20,Closing balance,90\n"
    assert "make the balance £110.00 here, and the statement says £90.00" in refusal("date,details,amount\n" + rows)


@pytest.mark.parametrize("layout", [exports.camt, exports.bai2, exports.mt940, exports.bankline, exports.starling])
def test_a_statement_in_euros_is_refused(layout):
    assert "The statement is in EUR" in refusal(export(layout).replace("GBP", "EUR"))


@pytest.mark.parametrize("layout", [exports.camt, exports.bai2, exports.mt940, exports.lloyds, exports.barclays])
def test_a_statement_for_another_account_is_refused(layout):
    assert "Billing settings has 01-02-03 04050607" in refusal(export(layout).replace("04050607", "04050608"))


@pytest.mark.parametrize(
    ("text", "is_ours"),
    [
        ("4050607", True),
        ("10203 4050607", True),
        ("1020304050607", True),
        ("TESTGB2L/04050607", True),
        ("****0607", True),
        ("GB00 TEST 0102 0304 0506 07", True),
        ("01-02-04 04050607", False),
        ("14050607", False),
        ("****0608", False),
        ("IE00TEST01020304050607", False),
    ],
)
def test_an_account_is_known_however_it_is_written(wholesaler, text, is_ours):
    assert is_account_of(Terms.of(wholesaler), text) == is_ours


def test_the_account_shows_the_operator_whose_statement_it_is(invoice, other_wholesaler):
    bill(other_wholesaler, invoice.retailer, "1")
    load(exports.lloyds(500_000, MOVES[:1]))
    assert Statement.objects.get().wholesaler == invoice.wholesaler


def test_a_daily_statement_takes_its_date_from_its_title():
    load("Daily statement,01-02-03 04050607,20/07/2022\nDetails,Amount,CR/DR\nBROOK,10.00,CR\nGAS CO,4.00,DR\n")
    assert list(Transaction.objects.values_list("day", "amount_pence")) == [(july(20), 1000), (july(20), -400)]


def test_a_date_above_the_headings_does_not_make_a_file_unheaded():
    assert errors(load("21/07/2022\nDate,Details,Amount\n" + "20/07/2022,BROOK,1\n" * 3)) == []
    assert amounts() == [100] * 3


def test_a_workbook_is_read_as_its_csv_would_be():
    load(
        as_xlsx([["Date", "Details", "Paid out", "Paid in"], ["2022-07-20", "GAS", "4"], ["2022-07-21", "B", "", "9"]])
    )
    assert amounts() == [-400, 900]


@pytest.mark.parametrize("row", ["20,X,4.00 DR,", "20,X,4.00-,", "20,X,(4.00),", "20,X,4.00,DR", "20,X,4.00,Debit"])
def test_money_out_is_never_taken_for_money_in(row):
    statement(row, headings="date,details,amount,type")
    assert (amounts(), cash()) == ([-400], 0)


def test_a_payer_who_quotes_closing_balance_has_still_paid():
    statement("20,Closing balance,10.00,110.00")
    assert cash() == 1000


def test_the_balance_is_left_unknown_where_a_days_rows_add_up_in_either_order():
    statement("20,OUT,-10,100", "20,IN,10,110")
    assert Statement.objects.get().closing_pence is None


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("date,amount,memo\n20/07/2022,1,200.00,BROOK\n", "beyond the last heading"),
        ("date,paid in,paid out\n20/07/2022,1,2\n", "both money in and money out"),
        ("date,amount,cr/dr\n20/07/2022,-1,CR\n", "This says money in"),
        ("date,amount,cr/dr\n20/07/2022,1,\n", "Say which way"),
        ("date,amount,details\n,1,BROOK\n", "column date: This cannot be blank"),
        ("amount,details\n1,BROOK\n", "Column date: This column is missing"),
        ("20/07/2022,145.20,1001\n", "No row of headings"),
        ('<!DOCTYPE d [<!ENTITY a "b">]><Document>&a;</Document>', "entities"),
        ("<a>" * 60 + "</a>" * 60, "nested"),
        ("<Document><BkToCstmrAcctRpt/></Document>", "not a camt.053"),
        (export(exports.camt)[:-30], "XML cannot be read"),
        (export(exports.camt).replace("DBIT", ""), "mark of credit or debit"),
        (export(exports.bai2).replace("27960", "27961"), "its own totals"),
        (export(exports.bai2)[:120], "cut short"),
        (export(exports.mt940).partition(":62F:")[0], "cut short"),
        (export(exports.mt940).replace(":61:220719", ":61:221319"), "not as the standard has it"),
    ],
    ids=lambda each: each[:24],
)
def test_a_faulty_file_is_refused_with_the_cause(text, cause):
    assert cause in refusal(text)


def test_xml_is_under_the_limits_that_other_files_have(settings):
    settings.SLUICE_MAX_FILE_ROWS = 4
    assert "limit of 4 rows" in refusal(export(exports.camt))
    settings.SLUICE_MAX_FILE_CELLS = 20
    assert "limit of 20" in refusal(export(exports.camt))


def test_camt_leaves_out_what_is_pending_and_splits_a_batch():
    part = '<TxDtls><Amt Ccy="GBP">{}</Amt><RmtInf><Ustrd>{}</Ustrd></RmtInf></TxDtls>'
    entry = (
        '<Ntry><Amt Ccy="GBP">30.000</Amt><CdtDbtInd>CRDT</CdtDbtInd><Sts>{}</Sts>'
        "<BookgDt><Dt>2022-07-20</Dt></BookgDt>"
        f"<NtryDtls>{part.format('10.000', 'ONE')}{part.format('20', 'TWO')}</NtryDtls></Ntry>"
    )
    text = exports.camt(0, [Move(july(20), 3000, "", "", "")])
    load(text[: text.index("<Ntry>")] + entry.format("BOOK") + entry.format("PDNG") + text[text.index("</Stmt>") :])
    assert list(Transaction.objects.values_list("reference", "amount_pence")) == [("ONE", 1000), ("TWO", 2000)]


def test_mt940_mends_a_number_that_a_line_cuts_and_signs_a_reversed_credit(invoice):
    text = (
        export(exports.mt940)
        .replace("BROOK RETAIL AFF-INV-", f"{'BROOK RETAIL':<55}AFF-INV-00\r\n")
        .replace("D40,", "RC40,")
    )
    assert errors(load(text.replace("\r\n000001", "\r\n0001"))) == []
    assert (amounts(), outstanding_pence(invoice)) == ([-120_000, 27_960, -4_000], 0)
    assert Transaction.objects.last().reference == "POWER CO BILL 7"
