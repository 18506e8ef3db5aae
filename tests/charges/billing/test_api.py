import pytest
from django.utils import timezone

from charges.billing.models import Account
from tests.fixtures.billing import bill, body_of, issue, pdf_text, post, post_water
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import api_for


class Caller:
    def __init__(self, user):
        self.client = api_for(user)

    def __call__(self, method, path, data=None, *, status=200):
        response = getattr(self.client, method)(f"/api/v1/{path}", data)
        assert response.status_code == status, response.content
        return response.json()


@pytest.fixture
def finance(finance_user):
    return Caller(finance_user)


@pytest.fixture
def brook(retailer_user):
    return Caller(retailer_user)


def test_a_month_is_previewed_issued_and_reported(finance, brook, wholesaler, retailer):
    post(wholesaler, retailer, "233")
    finance("patch", "billing-terms/", {"non_primary_code": "4444"})
    finance("post", "number-series/", {"type": "invoice", "next_number": "W-0100"})
    preview = finance("get", "month-end/?month=2022-06")
    assert [(draft["retailer"], draft["gross"]) for draft in preview["drafts"]] == [("brook", "279.60")]
    assert finance("post", "month-end/", {"month": "2022-06", "through": preview["through"]}, status=202)["is_issuing"]
    run_jobs()
    (invoice,) = brook("get", "invoices/?month=2022-06&wholesaler=affinity")["results"]
    assert (invoice["number"], invoice["outstanding"]) == ("W-0100", "279.60")
    month = invoice["accounted_on"][:7]
    postings = finance("get", f"reports/journal/?month={month}")
    assert [(p["account_code"], p["debit"], p["credit"]) for p in postings if p["document"] == "W-0100"] == [
        ("1100", "279.60", "0.00"),
        ("4444", "0.00", "233.00"),
        ("2200", "0.00", "46.60"),
    ]
    assert finance("get", f"reports/vat/?first={month}&last={month}")[0]["vat"] == "46.60"
    assert finance("get", "reports/revenue/?first=2022-06&last=2022-06")[0]["net"] == "233.00"


@pytest.mark.parametrize(
    ("form", "accept", "start"), [("pdf", "application/pdf", b"%PDF"), ("ubl", "application/xml", b"<?xml")]
)
def test_a_file_is_sent_to_a_client_that_asks_for_its_type(brook, invoice, form, accept, start):
    assert body_of(brook.client.get(f"/api/v1/invoices/{invoice.pk}/{form}/", headers={"Accept": accept})).startswith(
        start
    )


def test_a_charge_is_found_traced_disputed_and_upheld(finance, brook, wholesaler, retailer):
    post_water(wholesaler, retailer, {"A": 10, "B": 30})
    line = f"invoice-lines/{issue(wholesaler, retailer, kind='primary').lines.get().pk}"
    (charge,) = brook("get", f"{line}/charges/?spid=B")["results"]
    assert brook("get", f"{line}/trace/")["origin"] is None
    assert brook("get", f"{line}/trace/?charge={charge['id']}")["charge"]["net"] == "60.00"
    dispute = brook("post", f"{line}/dispute/", {"charge": charge["id"], "query": "Too high"}, status=201)
    upheld = finance("post", f"disputes/{dispute['id']}/uphold/", {"answer": "Yes", "net": "10.00"})
    assert brook("get", f"invoices/{upheld['credit_note']}/")["gross"] == "-12.00"
    brook("post", f"disputes/{dispute['id']}/withdraw/", status=409)


def test_a_large_credit_is_approved_by_a_second_person(finance, second_finance_user, wholesaler, retailer):
    invoice = bill(wholesaler, retailer, "900")
    address, line = f"invoices/{invoice.pk}/credit/", invoice.lines.get().pk
    assert (
        "£900.00 left"
        in finance("post", address, {"reason": "x", "lines": [{"line": line, "net": "900.01"}]}, status=400)["error"][
            "message"
        ]
    )
    credit = finance("post", address, {"reason": "x", "lines": [{"line": line, "net": "800"}]}, status=201)
    finance("post", f"credits/{credit['id']}/approve/", status=400)
    assert Caller(second_finance_user)("post", f"credits/{credit['id']}/approve/")["state"] == "given"


def test_a_payment_is_recorded_matched_and_reversed(finance, brook, invoice):
    payment = finance("post", "payments/", {"received_on": "2022-07-20", "amount": "300.00"}, status=201)
    assert brook("get", "payments/")["results"] == []
    matched = finance("post", f"payments/{payment['id']}/match/", {"retailer": "brook", "invoices": [invoice.pk]})
    assert (matched["unused"], matched["allocations"][0]["amount"]) == ("20.40", "279.60")
    account = f"accounts/{Account.objects.get().pk}"
    for last, closing in (("2022-07-31", "279.60"), (timezone.localdate(), "-20.40")):
        assert brook("get", f"{account}/statement/?first=2022-07-01&last={last}")["closing"] == closing
    finance("post", f"payments/{payment['id']}/reverse/", {"reason": "Bounced"}, status=201)
    assert finance("put", f"{account}/credit-support/", {"amount": "1000"})["aged"][-1] == "279.60"
    assert finance("post", f"{account}/remind/", status=201)["overdue"] == "279.60"
    finance("post", "base-rates/", {"starts_on": "2022-01-01", "percent": "1"}, status=201)
    interest = finance("post", f"invoices/{invoice.pk}/interest/")
    assert interest["charged"] == interest["accrued"] != "0.00"


def test_a_hire_is_started_and_ended(finance, affinity_year, retailer):
    hire = {"retailer": "brook", "ref": "13.03", "deposit_ref": "13.01", "starts_on": "2023-03-20"}
    item = finance("post", "recurring-items/", hire, status=201)
    assert (item["deposit"], item["period"]) == ("179.30", "weekly")
    assert finance("post", f"recurring-items/{item['id']}/end/", {"ends_on": "2023-03-21"})["held_because"] == ""


def test_a_month_is_closed_and_a_debt_is_written_off_and_recovered(finance, invoice):
    assert finance("post", "closed-months/", {"month": "2022-06"}, status=201)["month"] == "2022-06"
    finance("post", "closed-months/", {"month": "2022-06"}, status=409)
    assert len(finance("get", "closed-months/")["results"]) == 1
    finance("post", f"invoices/{invoice.pk}/write-off/", {"reason": "Insolvent", "day": "2022-08-01"}, status=201)
    finance("post", f"invoices/{invoice.pk}/recover/", {"reason": "Dividend", "amount": "9.60"}, status=201)

    assert [each["amount"] for each in finance("get", "write-offs/")["results"]] == ["-9.60", "279.60"]
    assert finance("get", f"invoices/{invoice.pk}/")["written_off"] == "270.00"
    days = ({"day": "2022-07-31"}, {"day": "2022-08-01"}, {"page_size": 5})
    assert [finance("get", "accounts/", day)["results"][0]["balance"] for day in days] == ["279.60", "0.00", "9.60"]


def test_a_rate_of_vat_is_dated_and_removed(finance, wholesaler, retailer):
    rate = finance("post", "vat-rates/", {"starts_on": "2022-07-01", "percent": "25"}, status=201)
    assert bill(wholesaler, retailer, "100").vat_pence == 2500
    assert finance.client.delete(f"/api/v1/vat-rates/{rate['id']}/").status_code == 204
    assert bill(wholesaler, retailer, "100").vat_pence == 2000


def test_a_statement_is_downloaded_and_emailed_as_a_pdf(finance, brook, invoice, mailoutbox):
    address, days = f"accounts/{Account.objects.get().pk}/statement/", {"first": "2022-07-01", "last": "2022-08-05"}
    text = pdf_text(body_of(brook.client.get(f"/api/v1/{address}pdf/", days)))
    for words in ("07/07/2022 Invoice AFF-INV-000001", "1 to 30 days £279.60", "Balance on 5 August 2022 £279.60"):
        assert words in text
    finance("post", f"{address}send/", days, status=202)
    run_jobs()
    (mail,) = (each for each in mailoutbox if "statement" in each.subject)
    assert (mail.to, pdf_text(mail.attachments[0].content)) == ([invoice.retailer.email], text)
