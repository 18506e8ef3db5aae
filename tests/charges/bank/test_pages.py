import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from charges.bank.models import Statement, Transaction
from charges.billing.models import Payment
from portal.accounts.roles import Role
from portal.files.models import Upload
from tests.charges.bank.helpers import cash, statement, states
from tests.fixtures.pages import words_of
from tests.fixtures.parties import api_for, client_for, make_user

API = "/api/v1/"


@pytest.fixture
def finance(invoice, finance_user):
    statement("20,BROOK AFF-INV-000001,100,1100", "21,<b>GAS</b>,-40,1060", "22,CHEQUE 7,-100,960")
    return client_for(finance_user)


def test_the_reconciliation_runs_from_sluices_balance_to_the_banks(finance):
    response = finance.get(reverse("bank:reconciliation"), {"day": "21/07/2022"})
    assert "on 20 July 2022 £1,000.00 Money out that is waiting for you -£40.00 Unexplained £0.00" in words_of(response)
    assert "At the bank £1,060.00" in words_of(response)
    assert "&lt;b&gt;GAS" in response.text
    assert "No bank statement goes back" in finance.get(reverse("bank:reconciliation"), {"day": "2022-07-01"}).text


def test_a_statement_lists_its_rows_and_a_row_can_be_found(finance):
    assert "3 £1,000.00 £960.00" in words_of(finance.get(reverse("bank:statements")))
    assert "CHEQUE 7 £100.00 £960.00 Waiting" in words_of(finance.get(Statement.objects.get().get_absolute_url()))
    found = words_of(finance.get(reverse("bank:transactions"), {"state": "receipt"}))
    assert ("BROOK" in found, "CHEQUE" in found) == (True, False)


def test_finance_sets_rows_aside_matches_a_return_and_undoes_it(finance):
    _, gas, cheque = Transaction.objects.all()
    assert "Tick the rows" in finance.post(reverse("bank:set-aside"), {"reason": "other"}, follow=True).text
    finance.post(reverse("bank:set-aside"), {"reason": "other", "transactions": [gas.pk]})
    assert "The return of the receipt from Brook" in finance.get(cheque.get_absolute_url()).text
    finance.post(cheque.get_absolute_url(), {"payment": Payment.objects.get().pk})
    assert (cash(), states()) == (0, ["receipt", "set_aside", "return"])
    finance.post(reverse("bank:reopen", args=[cheque.pk]))
    assert cash() == 10_000


def test_another_wholesaler_sees_and_changes_nothing(finance, other_wholesaler):
    stranger, row = client_for(make_user(other_wholesaler, Role.FINANCE)), Transaction.objects.last()
    assert {stranger.get(each.get_absolute_url()).status_code for each in (row, Statement.objects.get())} == {404}
    stranger.post(reverse("bank:set-aside"), {"reason": "other", "transactions": [row.pk]})
    assert states()[-1] == "waiting"
    assert "No bank statement goes back" in stranger.get(reverse("bank:reconciliation")).text


def test_an_upload_with_no_new_row_can_be_kept_for_its_balances(finance):
    file = SimpleUploadedFile("quiet.csv", b"date,details,amount,balance\n2022-07-29,Closing balance,,960\n")
    assert "Keep the file" in finance.post(reverse("files:upload", args=["payments"]), {"file": file}, follow=True).text
    finance.post(reverse("files:confirm", args=[Upload.objects.get().pk]))
    assert (Upload.objects.get().state, Statement.objects.first().file_name) == ("saved", "quiet.csv")


def test_the_api_reads_and_rules_as_the_pages_do(finance, finance_user):
    api = api_for(finance_user)
    (kept,) = api.get(f"{API}bank-statements/").json()["results"]
    assert (kept["opening_balance"], kept["closing_balance"], kept["currency"]) == ("1000.00", "960.00", "GBP")
    cheque, gas = api.get(f"{API}bank-transactions/", {"state": "waiting", "statement": kept["id"]}).json()["results"]

    def post(row, action, **data):
        return api.post(f"{API}bank-transactions/{row['id']}/{action}/", data, format="json")

    assert post(cheque, "match", payment=Payment.objects.get().pk).json()["state"] == "return"
    assert post(gas, "reopen").status_code == 409
    assert post(gas, "set-aside", reason="charge").json()["set_aside"] == "charge"
    found = api.get(f"{API}reconciliation/", {"day": "2022-07-31"}).json()
    assert [found[name] for name in ("bank_balance", "sluice_balance", "unexplained")] == ["960.00", "0.00", "0.00"]
    assert [(each["transaction"], each["payment"], each["amount"]) for each in found["set_aside"]] == [
        (gas["id"], None, "-40.00")
    ]
