from datetime import date

import pytest

from charges.billing import operations
from charges.billing.books import check_books
from charges.billing.models import Charge, ChargeBatch, ClosedMonth, ManualCharge
from charges.billing.queries.journal import journal
from charges.billing.queries.names import ACCOUNTS
from charges.billing.queries.tracing import trace
from portal.core.errors import ConflictError, RefusalError
from tests.fixtures.billing import ISSUED_AT, JULY, JUNE, at, bill, close, credit, issue, post
from tests.fixtures.parties import api_for, client_for

SPID = "3999001003W15"
ASKED = {
    "retailer": "brook",
    "description": "Meter lid",
    "vat_treatment": "zero",
    "supplied_on": "2022-06-15",
    "reason": "Broken by a lorry",
}


@pytest.fixture
def charge_for(wholesaler, retailer, finance_user):
    def raise_charge(**changes):
        given = {"description": "Meter lid", "net_pence": 5000, "supplied_on": date(2022, 6, 15), "reason": "Broken"}
        return operations.raise_manual_charge(
            wholesaler=wholesaler, retailer=retailer, **given | changes, actor=finance_user, now=ISSUED_AT
        )

    return raise_charge


def withdraw(charge, reason="Not theirs"):
    return operations.withdraw_manual_charge(charge=charge, reason=reason, actor=None, now=ISSUED_AT)


@pytest.mark.parametrize(("vat", "gross"), [("standard", 6000), ("zero", 5000), ("outside_scope", 5000)])
def test_a_manual_charge_goes_on_the_next_invoice(charge_for, wholesaler, retailer, vat, gross):
    charge = charge_for(vat=vat, spid=SPID, their_reference="PO-7")
    line = issue(wholesaler, retailer).lines.get()
    assert (line.reference, line.their_reference, line.spid, line.vat) == (charge.reference, "PO-7", SPID, vat)
    assert (line.invoice.gross_pence, check_books()) == (gross, [])


def test_it_is_traced_to_why_and_for_staff_to_who(charge_for, wholesaler, retailer, finance_user, retailer_user):
    charge = charge_for()
    line = issue(wholesaler, retailer).lines.get()
    ours, theirs = (trace(line, user).origin for user in (finance_user, retailer_user))
    facts = [("Raised by hand", "07/07/2022"), ("Why", "Broken")]
    assert (theirs.facts, theirs.url) == (facts, "")
    assert (ours.facts, ours.url) == ([*facts, ("Raised by", str(finance_user))], charge.get_absolute_url())


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"net_pence": 0}, "above zero"),
        ({"supplied_on": date(2022, 7, 8)}, "future"),
        ({"supplied_on": date(2022, 5, 31)}, r"May 2022 is closed, so £50\.00"),
        ({"description": " "}, "what the charge is for"),
        ({"reason": ""}, "Say why"),
    ],
)
def test_a_bad_charge_is_refused_and_nothing_is_saved(charge_for, wholesaler, changes, cause):
    may = {"month": date(2022, 5, 1), "ends_on": date(2022, 5, 31)}
    ClosedMonth.objects.create(wholesaler=wholesaler, **may, retailers={}, services={}, closed_at=ISSUED_AT)
    with pytest.raises(RefusalError, match=cause):
        charge_for(**changes)
    assert (ManualCharge.objects.count(), ChargeBatch.objects.count()) == (0, 0)
    assert charge_for(net_pence=1, supplied_on=JUNE) != charge_for(supplied_on=ISSUED_AT.date())


def test_a_withdrawn_charge_is_not_billed(charge_for, wholesaler, retailer):
    charge = withdraw(charge_for())
    with pytest.raises(ConflictError, match="already been withdrawn"):
        withdraw(charge)
    assert issue(wholesaler, retailer) is None
    invoice = bill(wholesaler, retailer, "10")
    assert (invoice.net_pence, invoice.refers_to, check_books()) == (1000, [], [])
    assert [line.net_pence for line in invoice.lines.all()] == [1000]
    assert (Charge.objects.filter(batch__subject=charge.reference).count(), ChargeBatch.objects.unbilled().count()) == (
        2,
        0,
    )


def test_a_closed_months_accrual_stands_and_is_taken_back_in_the_month_of_withdrawal(charge_for, wholesaler, retailer):
    def accrued(month):
        return sum(each.pence for each in journal(wholesaler, month) if each.account_name == ACCOUNTS["accrued_code"])

    charge = charge_for()
    close(wholesaler, 6, now=ISSUED_AT)
    withdraw(charge)
    post(wholesaler, retailer, "10", day=JULY)
    assert issue(wholesaler, retailer, month=JULY, now=at(2022, 7, 20)).lines.count() == 1
    close(wholesaler, 7)
    assert ([accrued(month) for month in (JUNE, JULY, date(2022, 8, 1))], check_books()) == ([5000, -5000, 0], [])


def test_an_invoiced_charge_is_credited_and_not_withdrawn(charge_for, wholesaler, retailer):
    charge = charge_for()
    invoice = issue(wholesaler, retailer)
    with pytest.raises(ConflictError, match="is on AFF-INV-000001"):
        withdraw(charge)
    assert (credit(invoice).credit_note.gross_pence, check_books()) == (-6000, [])


def test_the_books_notice_a_charge_that_differs_from_the_ledger(charge_for):
    charge = charge_for()
    ManualCharge.objects.update(net_pence=7000)
    assert check_books() == [f"{charge.reference} is for £70.00, and the ledger has £50.00."]


def test_finance_raises_one_with_a_double_click_and_withdraws_it(finance_user, retailer):
    finance = client_for(finance_user)
    for _ in range(2):
        page = finance.post("/month-end/manual-charges/new/", ASKED | {"amount": "£50", "key": "a" * 32}, follow=True)
    assert "Broken by a lorry" in page.text
    assert "Not yet invoiced" in finance.get("/month-end/manual-charges/").text
    address = ManualCharge.objects.get().get_absolute_url()
    page = finance.post(f"{address}withdraw/", {"reason": "Not theirs"}, follow=True).text
    assert ("Not theirs" in page, "Withdraw it" in page) == (True, False)


def test_a_program_raises_lists_and_withdraws_them(finance_user, wholesaler, retailer):
    api, address = api_for(finance_user), "/api/v1/manual-charges/"
    first, second = (api.post(address, ASKED | {"net": net}).json() for net in ("50.00", "7.00"))
    assert (first["state"], first["invoice"], first["vat_treatment"]) == ("waiting", None, "zero")
    api.post(f"{address}{second['id']}/withdraw/", {"reason": "Twice"})
    invoice = issue(wholesaler, retailer)
    listed = [(each["net"], each["state"], each["invoice"]) for each in api.get(address).json()["results"]]
    assert listed == [("7.00", "withdrawn", None), ("50.00", "invoiced", invoice.pk)]
    assert api.post(address, ASKED | {"net": "-1"}).status_code == 400
