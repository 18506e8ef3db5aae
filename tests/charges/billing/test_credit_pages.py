"""Giving a credit, and seeing first what it will do, by page and by the API."""

from decimal import Decimal

import pytest
from django.core import mail
from django.urls import reverse

from charges.billing import operations
from charges.billing.models import Concession, CreditRequest, Dispute, Invoice
from portal.jobs.models import Delivery, Webhook
from tests.fixtures.billing import ISSUED_AT, JULY, at, bill, credit, issue, line, post, post_water
from tests.fixtures.jobs import run_jobs
from tests.fixtures.pages import words_of
from tests.fixtures.parties import api_for, client_for

ONE, TWO = "3999001003W15", "3999001046W14"
BY = {"actor": None, "now": ISSUED_AT}


def url(route, row):
    return reverse(f"billing:{route}", args=[row.pk])


def reprice(invoice, pounds):
    return operations.credit_and_rebill(batch=invoice.batches.get(), lines=[line(pounds)], reason="Wrong size", **BY)


def agreed():
    return list(Concession.objects.values_list("spid", "kind", "amount_pence"))


@pytest.fixture
def finance(finance_user):
    return client_for(finance_user)


@pytest.fixture
def api(finance_user):
    return api_for(finance_user)


@pytest.fixture
def job(wholesaler, retailer):
    """The line of a £200 job."""
    return bill(wholesaler, retailer, "200").lines.get()


@pytest.fixture
def water(wholesaler, retailer):
    """A primary line of £20 for one supply point and £60 for another."""
    post_water(wholesaler, retailer, {ONE: 10, TWO: 30})
    return issue(wholesaler, retailer, kind="primary").lines.get()


@pytest.mark.parametrize(
    ("kind", "amount", "now_due", "shown"),
    [
        ("overcharge", "40", "200", ["Credit note now £48.00", "A fall uses up this credit first"]),
        ("overcharge", "40", "190", ["Already met £10.00", "Credit note now £36.00"]),
        ("overcharge", "40", "160", ["Already met £40.00", "Credit note now None"]),
        ("goodwill", "40", "160", ["Credit note now £48.00", "stands on top"]),
        ("goodwill", "40", "30", ["Not given £10.00", "Credit note now £36.00"]),
        ("cancelled", "200", "210", ["Credit note now £240.00", "Next invoice £10.00 less", "Nothing more is billed"]),
    ],
)
def test_a_preview_says_what_the_credit_will_do_and_saves_nothing(finance, job, kind, amount, now_due, shown):
    reprice(job.invoice, now_due)
    form = {"kind": kind, "amount": amount, "reason": "Agreed", "preview": ""}

    page = words_of(finance.post(url("credit-line", job), form))

    assert [words for words in shown if words not in page] == []
    assert (agreed(), Invoice.objects.count()) == ([], 1)


def test_going_back_from_a_preview_keeps_what_was_typed_and_credits_nothing(finance, job):
    page = finance.post(url("credit-line", job), {"kind": "goodwill", "amount": "41", "reason": "Late", "change": ""})
    assert (page.context["form"]["amount"].value(), "See what it will do" in page.text, agreed()) == ("41", True, [])


@pytest.mark.parametrize(("chosen", "kind"), [({}, "overcharge"), ({"kind": "goodwill"}, "goodwill")])
def test_a_credit_is_an_overcharge_unless_it_says_otherwise(finance, job, chosen, kind):
    finance.post(url("credit-line", job), {"amount": "40", "reason": "Agreed", **chosen})
    assert agreed() == [("", kind, 4000)]


def test_part_of_a_charge_cannot_be_cancelled(finance, api, job):
    body = {"kind": "cancelled", "reason": "x", "lines": [{"line": job.pk, "net": "199.99"}]}
    answers = [
        finance.post(url("credit-line", job), {"kind": "cancelled", "amount": "199.99", "reason": "x"}),
        *(api.post(f"/api/v1/invoices/{job.invoice_id}/credit/{route}", body) for route in ("", "preview/")),
    ]
    assert ["Cancelling takes all £200.00" in answer.text for answer in answers] == [True] * 3
    assert agreed() == []


def test_a_primary_credit_has_an_amount_for_each_supply_point(finance, water):
    finance.post(url("credit-line", water), {"supply_points": f"{ONE.lower()}, £5\n\n{TWO}\t7.50", "reason": "x"})
    assert agreed() == [(ONE, "overcharge", 500), (TWO, "overcharge", 750)]
    assert TWO in finance.get(url("credit-request", CreditRequest.objects.get())).text


def test_a_primary_credit_can_be_for_the_whole_line(finance, water):
    finance.post(url("credit-line", water), {"amount": "5", "reason": "x"})
    assert agreed() == [("", "overcharge", 500)]


def test_a_line_with_one_supply_point_names_it(finance, wholesaler, retailer):
    post_water(wholesaler, retailer, {ONE: 10})
    only = issue(wholesaler, retailer, kind="primary").lines.get()
    finance.post(url("credit-line", only), {"amount": "5", "reason": "x"})
    assert agreed() == [(ONE, "overcharge", 500)]


@pytest.mark.parametrize(
    ("typed", "error"),
    [
        ({}, "Either list the supply points"),
        ({"supply_points": f"{ONE} 5", "amount": "5"}, "Either list the supply points"),
        ({"supply_points": ONE}, "Row 1: give a SPID, and then its amount."),
        ({"supply_points": f"{ONE} 5\n{TWO} 1,50"}, "Row 2: "),
        ({"supply_points": f"{ONE} 5\n{ONE} 6"}, f"Row 2: {ONE} is already on an earlier row."),
        ({"supply_points": f"{ONE} 20.01"}, f"£20.00 left to credit for {ONE}"),
    ],
)
def test_an_unclear_primary_credit_is_refused_with_the_cause(finance, water, typed, error):
    assert error in finance.post(url("credit-line", water), {"reason": "x", **typed}).text
    assert agreed() == []


def test_crediting_it_all_shows_first_what_it_leaves_alone(finance, api, job, wholesaler, retailer):
    reprice(job.invoice, "160")
    post(wholesaler, retailer, line("100", description="Survey"))
    july = issue(wholesaler, retailer, month=JULY)
    page = words_of(finance.get(url("credit-invoice", july)))
    left = api.post(f"/api/v1/invoices/{july.pk}/credit/preview/", {}).json()["left_alone"]
    assert sum(Decimal(each["net"]) for each in left) == -40
    assert "Agreed £100.00" in page
    assert "Site work Money that was returned stays returned" in page.partition("What it leaves alone")[2]


def test_an_invoice_with_nothing_left_offers_no_credit(finance, job):
    credit(job.invoice)
    page = finance.get(url("credit-invoice", job.invoice)).text
    assert ("nothing left to credit" in page, "Credit the invoice" in page) == (True, False)


def test_the_approver_sees_what_the_credit_would_do_today(api, second_finance_user, wholesaler, retailer):
    invoice = bill(wholesaler, retailer, "900")
    pending = credit(invoice, 60000)
    reprice(invoice, "800")

    page = words_of(client_for(second_finance_user).get(url("credit-request", pending)))

    assert ("Already met £100.00" in page, "Credit note now £600.00" in page) == (True, True)
    assert api.get(f"/api/v1/credits/{pending.pk}/preview/").json()["credit_note"]["net"] == "500.00"
    operations.approve_credit(request=pending, actor=second_finance_user, now=ISSUED_AT)
    assert api.get(f"/api/v1/credits/{pending.pk}/preview/").status_code == 409


def test_the_list_leaves_out_new_prices_that_gave_nothing_back(finance, job):
    reprice(job.invoice, "210")
    fall, given = reprice(job.invoice, "150"), credit(job.invoice, 5100)
    table = finance.get(reverse("billing:credit-requests")).context["table"]
    assert [(row.record, row.record.kind_label) for row in table.rows] == [(given, "Overcharge"), (fall, "New price")]
    assert ["No credit note" in row.get_cell("gross_pence") for row in table.rows] == [False, True]


def test_the_api_previews_a_credit_and_then_gives_the_same(api, job):
    reprice(job.invoice, "190")
    address = f"/api/v1/invoices/{job.invoice_id}/credit/"
    body = {"reason": "Too high", "lines": [{"line": job.pk, "net": "40"}]}

    preview = api.post(f"{address}preview/", body).json()
    assert (preview["already_met"], preview["credit_note"]["gross"], agreed()) == ("10.00", "36.00", [])

    given = api.post(address, body).json()
    assert (given["kind"], given["agreed"], given["paid"]) == ("overcharge", "40.00", "30.00")
    assert [each["kind"] for each in api.get("/api/v1/credits/").json()["results"]] == ["overcharge", None]


def test_the_api_takes_a_kind_and_a_supply_point_for_each_line(api, water):
    lines = [{"line": water.pk, "spid": spid, "net": "5"} for spid in (ONE, TWO)]
    api.post(f"/api/v1/invoices/{water.invoice_id}/credit/", {"kind": "goodwill", "reason": "x", "lines": lines})
    assert agreed() == [(ONE, "goodwill", 500), (TWO, "goodwill", 500)]


def test_a_query_that_a_correction_met_says_so_everywhere(finance, api, retailer_user, job):
    dispute = operations.raise_dispute(line=job, net_pence=4000, query="Why?", actor=retailer_user, now=ISSUED_AT)
    assert "already met" not in finance.get(url("dispute", dispute)).text
    reprice(job.invoice, "160")
    assert "A correction has already met this query" in finance.get(url("dispute", dispute)).text
    assert api.get(f"/api/v1/disputes/{dispute.pk}/preview/").json()["already_met"] == "40.00"
    Webhook.objects.create(retailer=dispute.retailer, url="https://hooks.example.com/", created_at=ISSUED_AT)

    finance.post(url("decide-dispute", dispute), {"decision": "uphold", "answer": "The size was wrong."})

    outcome, brook = "Upheld: put right by a correction", client_for(retailer_user)
    assert outcome in brook.get(url("dispute", dispute)).text
    assert outcome in brook.get(reverse("billing:disputes")).text
    answer = api.get(f"/api/v1/disputes/{dispute.pk}/").json()
    assert (answer["state"], answer["outcome"], answer["credit_note"]) == ("upheld", outcome, None)
    assert outcome in str(Delivery.objects.values().get())
    Webhook.objects.all().delete()
    run_jobs()
    assert any(outcome in email.body and "no credit note" in email.body for email in mail.outbox)


def test_the_decision_page_previews_the_amount_that_is_typed(finance, job):
    dispute = operations.raise_dispute(line=job, net_pence=4000, query="Why?", **BY)
    reprice(job.invoice, "190")
    address = url("dispute", dispute)
    assert "already met £10.00 of this query" in finance.get(address).text
    assert "Credit note now £18.00" in words_of(finance.get(address, {"amount": "25"}))
    assert "up to £40.00" in finance.get(address, {"amount": "40.01"}).text
    assert Dispute.objects.get().is_open


def test_a_correcting_line_names_its_invoice_and_the_credit_that_it_adjusts(finance, api, job, wholesaler, retailer):
    given = credit(job.invoice, 4000)
    reprice(job.invoice, "100")
    post(wholesaler, retailer, line("500", description="Survey"))
    july = issue(wholesaler, retailer, month=JULY, now=at(2022, 8, 7))
    credit(job.invoice, 100, now=at(2022, 8, 8))
    corrects, adjusts = f"Corrects {job.invoice.number} of 7 July 2022", "Adjusts the credit of 7 July 2022"
    adjusting = july.lines.exclude(explanation__concedes=None).get()

    page = words_of(finance.get(url("invoice", july)))
    assert (page.count(corrects), page.count("Adjusts the")) == (july.lines.count() - 1, 1)
    traced = words_of(finance.get(url("line", adjusting)))
    assert (corrects in traced, f"{adjusts} ({given.credit_note.number})" in traced) == (True, True)
    answer = api.get(f"/api/v1/invoice-lines/{adjusting.pk}/trace/").json()
    assert [each["number"] for each in answer["corrects"]] == [job.invoice.number]
    assert [each["id"] for each in answer["adjusts_credits"]] == [given.pk]
