"""Billing as its users go through it."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from charges import engine
from charges.approvals.models import Approval
from charges.billing import operations
from charges.billing.models import (
    Account,
    BaseRate,
    Charge,
    CreditRequest,
    Dispute,
    Invoice,
    Payment,
    RecurringItem,
    StandardVatRate,
)
from charges.billing.queries.balances import outstanding_pence
from charges.tariffs.queries import compiled
from portal.accounts.models import AuditEntry, Retailer
from tests.fixtures.billing import ISSUED_AT, bill, credit, csv_rows, issue, pay, post, post_water
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import api_for, client_for, make_party

KEY = "a" * 32


def url(route, *rows):
    return reverse(f"billing:{route}", args=[row.pk for row in rows])


@pytest.fixture
def finance(finance_user):
    return client_for(finance_user)


@pytest.fixture
def brook(retailer_user):
    return client_for(retailer_user)


def twice(client, address, data=None):
    """Double-clicks, and gives the page that the first click led to."""
    first = client.post(address, data, follow=True)
    client.post(address, data)
    return first.text


def test_finance_previews_a_draft_and_issues_it_with_a_double_click(finance, wholesaler, retailer):
    batch = post(wholesaler, retailer, "233")
    assert "Charges for June 2022 are ready" in finance.get(url("home")).text
    assert "£279.60" in finance.get(url("month-end")).text
    assert (
        batch.reference
        in finance.get(url("draft"), {"month": "2022-06", "retailer": "brook", "kind": "non-primary"}).text
    )
    twice(finance, url("issue"), {"month": "2022-06", "through": batch.pk, "draft": f"{retailer.pk}:non-primary"})
    run_jobs()
    assert Invoice.objects.get().number in finance.get(url("month-end"), {"month": "2022-06"}).text
    assert sorted(AuditEntry.objects.values_list("action", flat=True)) == ["invoice.issued", "month.approved"]


def test_issuing_with_nothing_ticked_says_so(finance):
    response = finance.post(
        url("issue"), {"month": "2022-06", "through": 1}, follow=True, headers={"Referer": url("month-end")}
    )
    assert "Tick at least one draft" in response.text


def test_a_line_is_traced_to_its_rule_rate_tariff_and_publisher(finance, affinity_year, retailer):
    facts = {"meter_size_mm": 15, "meter_type": "inline", "fitting": "existing_box", "separate_survey": True}
    lines = engine.price(compiled(affinity_year), "B1", facts).lines
    post(affinity_year.wholesaler, retailer, *lines, tariff_year=affinity_year, service="B1")
    page = finance.get(url("line", issue(affinity_year.wholesaler, retailer).lines.get(explanation__ref="7.01"))).text
    for words in ("7.01: £121.00", "8.2(3)", "(Rule ", "Version 1", "1 January 2018", "by the operator"):
        assert words in page


def test_a_retailer_queries_one_supply_point_and_finance_upholds_it(finance, brook, wholesaler, retailer):
    post_water(wholesaler, retailer, {"3999001003W15": 10, "3999001046W14": 30})
    line, charge = issue(wholesaler, retailer, kind="primary").lines.get(), Charge.objects.get(spid="3999001003W15")
    found = brook.get(url("line", line), {"spid": "3999001003w15"}).text
    assert (f"?charge={charge.pk}" in found, "3999001046W14" in found) == (True, False)
    twice(brook, f"{url('query-line', line)}?charge={charge.pk}", {"query": "The read is wrong.", "amount": "20"})
    dispute = Dispute.objects.get()
    assert all(
        words in finance.get(url("dispute", dispute)).text for words in ("The read is wrong.", "The work was done.")
    )
    page = twice(finance, url("decide-dispute", dispute), {"decision": "uphold", "amount": "£15", "answer": "Agreed."})
    assert "AFF-CN-000001 has been issued" in page
    assert Invoice.objects.credit_notes().get().gross_pence == -1800
    assert "Agreed." in brook.get(url("dispute", dispute)).text


def test_a_charge_of_another_retailer_cannot_be_reached_through_ones_own_line(brook, invoice, other_retailer):
    theirs = post(invoice.wholesaler, other_retailer, "1").charges.get()
    for route in ("line", "query-line"):
        assert brook.get(url(route, invoice.lines.first()), {"charge": theirs.pk}).status_code == 404


def test_finance_credits_part_of_a_line_and_is_told_when_it_is_too_much(finance, invoice):
    address = url("credit-line", invoice.lines.first())
    assert "Line 1 has £121.00 left" in finance.post(address, {"amount": "121.01", "reason": "x"}).text
    twice(finance, address, {"amount": "21", "reason": "Goodwill", "key": KEY})
    assert outstanding_pence(invoice) == 27960 - 2520
    assert "Part credited" in finance.get(url("invoice", invoice)).text


def test_a_second_person_approves_a_large_credit(finance, second_finance_user, wholesaler, retailer):
    invoice = bill(wholesaler, retailer, "900")
    assert "somebody else" in twice(finance, url("credit-invoice", invoice), {"reason": "Wrong retailer", "key": KEY})
    twice(client_for(second_finance_user), url("approve-credit", CreditRequest.objects.get()))
    assert Invoice.objects.credit_notes().get().gross_pence == -108000


def test_a_payment_is_entered_matched_refunded_in_part_and_shown_on_the_statement(finance, brook, invoice):
    page = twice(
        finance, url("new-payment"), {"received_on": "2022-07-20", "amount": "300", "reference": "JUNE", "key": KEY}
    )
    assert "waiting to be matched" in page
    twice(finance, url("match-payment", Payment.objects.get()), {"retailer": "brook", "invoices": invoice.pk})
    account = Account.objects.get()
    twice(finance, url("refund", account), {"paid_on": timezone.localdate(), "amount": "10", "key": KEY})
    rows = csv_rows(brook.get(url("account", account), {"first": "2022-07-01", "csv": 1}))
    assert [row["balance"] for row in rows] == ["0.00", "279.60", "-20.40", "-10.40"]
    assert csv_rows(brook.get(url("accounts"), {"csv": 1}))[0]["balance"] == "-10.40"


def test_interest_asks_for_a_base_rate_and_only_finance_charges_it(finance, brook, invoice):
    pay(invoice.wholesaler, 1, invoice.number)
    assert "no base rate" in finance.get(url("interest", invoice)).text
    finance.post(url("base-rates"), {"starts_on": "2022-01-01", "percent": "1.25"})
    assert "5.25%" in brook.get(url("interest", invoice)).text
    assert brook.post(url("charge-interest", invoice)).status_code == 403
    assert "will be on the next invoice" in twice(finance, url("charge-interest", invoice))
    assert Charge.objects.filter(explanation__service="interest").count() == 1
    finance.post(url("remove-base-rate", BaseRate.objects.get()))
    assert not BaseRate.objects.exists()


def test_the_desk_starts_and_ends_a_hire(desk_user, affinity_year, retailer):
    desk = client_for(desk_user)
    hire = {
        "retailer": "brook",
        "ref": "13.03",
        "deposit_ref": "13.01",
        "starts_on": "2023-03-20",
        "quantity": 1,
        "key": KEY,
    }
    assert "£179.30, held" in twice(desk, url("new-recurring-item"), hire)
    assert "Returned</span>" in twice(
        desk, url("end-recurring-item", RecurringItem.objects.get()), {"ends_on": "2023-03-21"}
    )


def test_a_change_of_bank_account_is_audited_and_shows_only_on_later_invoices(finance, invoice, second_finance_user):
    terms = finance.get(url("settings")).context["form"].initial | {"interest_margin": ""}
    finance.post(url("settings"), terms | {"sort_code": "11-22-33", "account_number": "12345678"})
    assert "is waiting for a second person" in finance.get(url("settings")).text
    client_for(second_finance_user).post(f"/approvals/{Approval.objects.get().pk}/approve/")
    assert "to “12345678”" in AuditEntry.objects.get(action="terms.changed").summary
    later = bill(invoice.wholesaler, invoice.retailer, "1")
    assert ["12345678" in finance.get(url("invoice", each)).text for each in (invoice, later)] == [False, True]


@pytest.mark.parametrize(
    ("status", "shown"), [("overdue", [1]), ("disputed", [2]), ("settled", [3]), ("unpaid", [2, 1])]
)
def test_invoices_are_filtered_by_status(finance, invoice, status, shown):
    disputed, settled = (bill(invoice.wholesaler, invoice.retailer, "1") for _ in range(2))
    operations.raise_dispute(line=disputed.lines.get(), query="Why?", actor=None, now=ISSUED_AT)
    pay(invoice.wholesaler, 120, settled.number)
    assert [each.sequence for each in finance.get(url("invoices"), {"status": status}).context["filter"].qs] == shown


def test_a_retailers_lists_name_no_other_retailer(brook, invoice, other_retailer):
    operations.raise_dispute(
        line=bill(invoice.wholesaler, other_retailer, "1").lines.get(), query="?", actor=None, now=ISSUED_AT
    )
    for route in ("invoices", "disputes", "accounts", "exposure", "recurring-items"):
        assert "Weir" not in brook.get(url(route)).text


def test_lists_make_a_fixed_number_of_queries(finance, finance_user, affinity_year):
    pages = (
        "home",
        "month-end",
        "invoices",
        "disputes",
        "payments",
        "accounts",
        "exposure",
        "credit-requests",
        "recurring-items",
        "revenue",
        "vat",
    )
    routes = ("invoices", "invoice-lines", "disputes", "payments", "accounts", "credits", "recurring-items")
    wholesaler, act = affinity_year.wholesaler, {"actor": finance_user, "now": ISSUED_AT}

    def add_retailer(lines):
        retailer = make_party(Retailer, f"r{lines}", f"Retailer {lines}")
        invoice = bill(wholesaler, retailer, *["10"] * lines)
        credit(invoice, 100, actor=finance_user)
        operations.raise_dispute(line=invoice.lines.first(), query="Why?", **act)
        pay(wholesaler, 100, invoice.number)
        operations.start_recurring_item(
            wholesaler=wholesaler,
            retailer=retailer,
            ref="13.03",
            deposit_ref="13.01",
            starts_on=ISSUED_AT.date(),
            **act,
        )
        return invoice

    def count(client, address):
        with CaptureQueriesContext(connection) as queries:
            assert client.get(address, {"first": "2022-01"}).status_code == 200
        return len(queries)

    def counts(invoice):
        api = {route: count(api_for(finance_user), f"/api/v1/{route}/") for route in routes}
        return {page: count(finance, url(page)) for page in pages}, api, count(finance, url("invoice", invoice))

    counts(first := add_retailer(1))
    few = counts(first)
    assert counts([add_retailer(lines) for lines in (2, 3, 9)][-1]) == few


def test_finance_closes_a_month_and_is_then_refused_a_date_in_it(finance, invoice):
    assert "Close June 2022" in finance.get(url("closed-months")).text
    page = twice(finance, url("close-month"), {"month": "2022-06"})
    assert ("June 2022 is closed." in page, "Close July 2022" in page) == (True, True)
    refused = finance.post(url("new-payment"), {"received_on": "2022-06-30", "amount": "5", "key": KEY})
    assert "Date it 1 July 2022 or later" in refused.text


def test_finance_writes_off_recovers_and_sends_the_statement(finance, brook, invoice, mailoutbox):
    entry, account = {"day": "2022-08-01", "reason": "Insolvent"}, Account.objects.get()
    assert "£200.00 has been written off" in twice(
        finance, url("write-off", invoice), entry | {"amount": "200", "key": KEY}
    )
    twice(finance, url("recover-debt", invoice), entry | {"amount": "50", "key": "b" * 32})
    assert outstanding_pence(invoice) == 12960
    assert "Insolvent" not in brook.get(url("invoice", invoice)).text
    assert "£279.60" in finance.get(url("accounts"), {"day": "2022-07-31"}).text
    assert brook.get(url("account", account), {"pdf": 1})["Content-Type"] == "application/pdf"
    finance.post(url("send-statement", account), {"first": "2022-07-01", "last": "2022-08-31"})
    run_jobs()
    assert "The balance on that day: £129.60." in mailoutbox[-1].body


def test_a_rate_of_vat_is_added_and_removed(finance):
    assert "17.50%" in twice(finance, url("vat-rates"), {"starts_on": "2022-07-01", "percent": "17.5"})
    page = finance.post(url("remove-vat-rate", StandardVatRate.objects.get()), follow=True)
    assert "the standard rate is 20%" in page.text
