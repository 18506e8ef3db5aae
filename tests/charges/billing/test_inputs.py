"""What pages and the API take, and what they refuse."""

import pytest
from django.urls import reverse

from charges.billing import operations
from charges.billing.models import (
    Account,
    CreditRequest,
    Dispute,
    Invoice,
    Payment,
    RecurringItem,
    Terms,
)
from charges.billing.queries.balances import outstanding_pence
from portal.accounts.models import AuditEntry
from portal.jobs.models import Job
from tests.fixtures.billing import ISSUED_AT, bill, credit, issue, pay, post_water
from tests.fixtures.parties import api_for, client_for

BANK = {"sort_code": "11-22-33", "account_number": "12345678"}


@pytest.fixture
def api(finance_user):
    return api_for(finance_user)


@pytest.fixture
def dispute(invoice):
    return operations.raise_dispute(line=invoice.lines.first(), query="Why?", actor=None, now=ISSUED_AT)


def test_no_page_reads_a_decimal_comma_as_thousands(finance_user, retailer_user, dispute, current_year):
    finance, account = client_for(finance_user), Account.objects.get()
    pages = [
        (finance, "new-payment", [], "amount"),
        (finance, "refund", [account.pk], "amount"),
        (finance, "credit-support", [], "amount"),
        (finance, "credit-line", [dispute.line_id], "amount"),
        (finance, "decide-dispute", [dispute.pk], "amount"),
        (finance, "new-recurring-item", [], "quantity"),
        (finance, "base-rates", [], "percent"),
        (finance, "settings", [], "interest_margin"),
        (finance, "settings", [], "days_after_month"),
        (client_for(retailer_user), "query-line", [dispute.line_id], "amount"),
    ]
    for client, route, ids, field in pages:
        form = client.post(reverse(f"billing:{route}", args=ids), {field: "12,50"}).context["form"]
        assert form.errors[field] == ["“12,50” is not a number. Use a point for decimals."], route


@pytest.mark.parametrize("name", ["line", "Lines", "line_id", "net", "amount", "amounts"])
def test_a_near_miss_for_lines_credits_nothing(api, invoice, name):
    response = api.post(f"/api/v1/invoices/{invoice.pk}/credit/", {"reason": "Goodwill", name: "1.00"})
    assert response.json()["error"]["fields"] == {name: ["There is no such field. Did you mean “lines”?"]}
    assert outstanding_pence(invoice) == 27960


@pytest.mark.parametrize("lines", [[], None, "", {}, [{"line": 1}], [{"line": 1, "net": "1"}] * 2])
def test_lines_that_are_empty_or_unclear_credit_nothing(api, invoice, lines):
    response = api.post(f"/api/v1/invoices/{invoice.pk}/credit/", {"reason": "Goodwill", "lines": lines})
    assert (response.status_code, CreditRequest.objects.count()) == (400, 0)


def test_amount_for_net_does_not_uphold_the_whole_dispute(api, dispute):
    response = api.post(f"/api/v1/disputes/{dispute.pk}/uphold/", {"answer": "In part", "amount": "1.00"})
    assert (response.status_code, CreditRequest.objects.count()) == (400, 0)


def test_draft_for_drafts_does_not_issue_the_whole_month(api, retailer):
    draft = {"retailer": "brook", "kind": "primary"}
    assert api.post("/api/v1/month-end/", {"month": "2022-06", "draft": [draft]}).status_code == 400
    assert api.post("/api/v1/month-end/", {"month": "2022-06", "drafts": [draft]}).status_code == 202
    assert Job.objects.get(task="billing.invoice").payload["approved"] == [[retailer.pk, "primary"]]


def test_a_query_is_declined_whatever_the_amount_box_holds(finance_user, dispute):
    answer = {"decision": "decline", "amount": "0", "answer": "It stands."}
    client_for(finance_user).post(reverse("billing:decide-dispute", args=[dispute.pk]), answer)
    assert Dispute.objects.get().state == "declined"


def test_a_payment_is_matched_in_the_order_given_and_only_to_known_invoices(api, invoice):
    later, payment = bill(invoice.wholesaler, invoice.retailer, "10"), pay(invoice.wholesaler, 1200)
    address = f"/api/v1/payments/{payment.pk}/match/"
    refused = api.post(address, {"retailer": "brook", "invoices": [later.pk + 1]})
    assert (refused.status_code, refused.json()["error"]["code"]) == (400, "refused")
    assert api.post(address, {"retailer": "brook", "invoices": [2**63]}).status_code == 400
    api.post(address, {"retailer": "brook", "invoices": [later.pk, invoice.pk]})
    assert (outstanding_pence(later), outstanding_pence(invoice)) == (0, 27960)


def test_terms_change_only_where_they_are_sent_and_null_empties_them(api, wholesaler):
    api.patch("/api/v1/billing-terms/", {"days_after_month": 0, "invoice_day": None})
    terms = Terms.of(wholesaler)
    assert (terms.days_after_month, terms.invoice_day, terms.reminder_days, terms.bank_code) == (0, None, 7, "1200")


@pytest.mark.parametrize(
    "change",
    [
        {"invoice_day": 0},
        {"invoice_day": 29},
        {"days_after_month": 366},
        {"days_after_month": -1},
        {"days_after_month": None},
        {"interest_margin": "-0.01"},
        {"interest_margin": "1000"},
        {"bank_code": ""},
        {"sort_code": "1122"},
        {"acount_number": "12345678"},
    ],
)
def test_terms_out_of_bounds_are_refused(api, change):
    assert list(api.patch("/api/v1/billing-terms/", change).json()["error"]["fields"]) == list(change)
    assert not Terms.objects.exists()


@pytest.mark.parametrize(
    ("who", "may"),
    [
        ("finance_user", True),
        ("wholesaler_admin", True),
        ("desk_user", False),
        ("tariff_admin", False),
        ("retailer_admin", False),
    ],
)
def test_only_finance_and_an_admin_may_change_the_bank_account(request, wholesaler, finance_user, who, may):
    user, page = request.getfixturevalue(who), reverse("billing:settings")
    shown = client_for(finance_user).get(page).context["form"].initial
    typed = {name: value for name, value in shown.items() if value is not None} | BANK
    assert client_for(user).post(page, typed).status_code == (302 if may else 403)
    assert api_for(user).patch("/api/v1/billing-terms/", BANK).status_code == (200 if may else 403)
    assert Terms.of(wholesaler).account_number == ("12345678" if may else "")


@pytest.mark.parametrize("text", ["AFF-INV-000002", " aff-inv-000002 ", "000002"])
def test_the_list_and_the_api_find_an_invoice_by_any_part_of_its_number(api, finance_user, invoice, text):
    wanted = bill(invoice.wholesaler, invoice.retailer, "1")
    page = client_for(finance_user).get(reverse("billing:invoices"), {"number": text})
    assert list(page.context["filter"].qs) == [wanted]
    assert [each["id"] for each in api.get("/api/v1/invoices/", {"number": text}).json()["results"]] == [wanted.pk]


def test_a_spid_is_found_with_spaces_and_in_small_letters(api, finance_user, wholesaler, retailer):
    post_water(wholesaler, retailer, {"3999001003W15": 10, "3999001011W13": 30})
    line, typed = issue(wholesaler, retailer, kind="primary").lines.get(), {"spid": "3999001003 w15"}
    assert len(client_for(finance_user).get(line.get_absolute_url(), typed).context["charges"].rows) == 1
    assert [c["net"] for c in api.get(f"/api/v1/invoice-lines/{line.pk}/charges/", typed).json()["results"]] == [
        "20.00"
    ]


def test_every_write_sent_again_with_its_key_gets_its_first_answer(
    api, finance_user, retailer_user, invoice, affinity_year
):
    brook, account = api_for(retailer_user), f"accounts/{Account.objects.get().pk}"

    def twice(path, data=None, *, client=api, method="post"):
        send, key = getattr(client, method), {"Idempotency-Key": f"{path}{AuditEntry.objects.count()}"}
        first, audited = send(f"/api/v1/{path}/", data, headers=key), AuditEntry.objects.count()
        again = send(f"/api/v1/{path}/", data, headers=key)
        assert first.status_code < 300, (path, first.content)
        assert (again.status_code, again.data, again["Idempotent-Replayed"]) == (
            first.status_code,
            first.data and first.json(),
            "true",
        )
        assert AuditEntry.objects.count() == audited
        return first.data

    rate = twice("base-rates", {"starts_on": "2022-01-01", "percent": "1"})
    twice(f"invoices/{invoice.pk}/interest")
    twice(f"base-rates/{rate['id']}", method="delete")
    twice(f"{account}/remind")
    twice(f"{account}/credit-support", {"amount": "0"}, method="put")
    line = invoice.lines.first().pk
    for action, client in (("withdraw", brook), ("decline", api), ("uphold", api)):
        dispute = twice(f"invoice-lines/{line}/dispute", {"query": "Why?", "net": "1"}, client=brook)
        twice(f"disputes/{dispute['id']}/{action}", {"answer": "So."}, client=client)
    twice(f"invoices/{invoice.pk}/credit", {"reason": "Goodwill", "lines": [{"line": line, "net": "1"}]})
    large = bill(invoice.wholesaler, invoice.retailer, "900")
    twice(f"credits/{credit(large).pk}/reject", {"reason": "No"})
    twice(f"credits/{credit(large).pk}/approve")
    payment = twice("payments", {"received_on": "2022-07-20", "amount": "10"})
    twice(f"payments/{payment['id']}/match", {"retailer": "brook"})
    twice(f"{account}/refund", {"paid_on": "2022-07-21", "amount": "1"})
    twice(f"{account}/apply-credit")
    twice(f"payments/{pay(invoice.wholesaler, 100).pk}/reverse", {"reason": "Bounced"})
    item = twice("recurring-items", {"retailer": "brook", "ref": "13.03", "starts_on": "2023-03-20"})
    twice(f"recurring-items/{item['id']}/end", {"ends_on": "2023-03-21"})
    twice("billing-terms", BANK, method="patch")
    twice("number-series", {"type": "invoice", "next_number": "W-0100"})
    twice("month-end", {"month": "2022-06"})
    assert (Payment.objects.count(), RecurringItem.objects.count(), Invoice.objects.credit_notes().count()) == (4, 1, 3)
