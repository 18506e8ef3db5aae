"""Raising queries from a file of the schedule's ids."""

import csv
import io

import pytest
from django.core import mail
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from charges.billing import operations
from charges.billing.importers import Queries
from charges.billing.models import Charge, Dispute
from portal.files.importing import check_file, import_file
from tests.fixtures.billing import ISSUED_AT, bill, body_of, credit, issue, post, post_water
from tests.fixtures.files import SAVED_BY_PEOPLE, as_csv
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import api_for, client_for

HEADINGS = ["charge_id", "amount", "query"]


@pytest.fixture
def water(wholesaler, retailer):
    """One line, of £20, £40 and £60."""
    post_water(wholesaler, retailer, {"A": 10, "B": 20, "C": 30})
    return issue(wholesaler, retailer, kind="primary")


def ids_on(invoice):
    return list(Charge.objects.filter(batch__invoice=invoice).order_by("pk").values_list("pk", flat=True))


def load(user, *rows, content=None):
    return import_file(importer=Queries(actor=user, now=ISSUED_AT), content=content or as_csv([HEADINGS, *rows]))


def errors(sheet):
    return [str(problem) for problem in sheet.all_errors()]


def raised():
    return list(Dispute.objects.order_by("pk").values_list("charge__spid", "net_pence", "query"))


@pytest.mark.parametrize("save", SAVED_BY_PEOPLE.values(), ids=SAVED_BY_PEOPLE)
def test_the_schedule_with_two_columns_added_raises_the_rows_that_are_filled_in(water, retailer_user, save):
    response = client_for(retailer_user).get(reverse("billing:invoice-csv", args=[water.pk]))
    schedule = csv.reader(io.StringIO(body_of(response).decode("utf-8-sig")))
    added = [["Amount", "What is wrong?"], ["", "Vacant"], ["", ""], ["12.50", "Misread"], ["", ""]]
    content = save([row + more for row, more in zip(schedule, added, strict=True)])
    assert errors(load(retailer_user, content=content)) == []
    assert raised() == [("A", 2000, "Vacant"), ("C", 1250, "Misread")]


def test_finance_gets_one_email_for_the_whole_file(water, invoice, retailer_user, finance_user, monkeypatch):
    monkeypatch.setattr("charges.billing.operations.bulk_disputes.MAX_LISTED", 3)
    run_jobs()
    mail.outbox.clear()
    load(retailer_user, *([pk, "", "Too high"] for pk in ids_on(water) + ids_on(invoice)))
    run_jobs()
    (email,) = mail.outbox
    assert (email.to, email.subject) == ([finance_user.email], f"{water.retailer} has queried 5 charges")
    for words in ("for £353.00 before VAT", f"{water.number}, line 1, B, £40.00: Too high", "And 2 more."):
        assert words in email.body


def test_the_same_file_again_raises_nothing_even_after_a_decision(water, invoice, retailer_user):
    rows = [[ids_on(water)[0], "", "Vacant"], [ids_on(water)[1], "5", "Misread"], [ids_on(invoice)[0], "", "Not done"]]
    load(retailer_user, *rows)
    operations.decline_dispute(dispute=Dispute.objects.latest("pk"), answer="It was", actor=None, now=ISSUED_AT)
    operations.uphold_dispute(dispute=Dispute.objects.earliest("pk"), answer="Yes", actor=None, now=ISSUED_AT)
    again = load(retailer_user, *rows)
    assert (errors(again), again.saved_count, Dispute.objects.count()) == ([], 0, 3)


def test_new_words_raise_a_new_query_only_once_the_first_is_decided(water, retailer_user):
    charge = ids_on(water)[0]
    load(retailer_user, [charge, "5", "Vacant"])
    for row in ([charge, "5", "Misread"], [charge, "6", "Vacant"]):
        assert "already has an open query" in errors(load(retailer_user, row))[0]
    operations.withdraw_dispute(dispute=Dispute.objects.get(), actor=None, now=ISSUED_AT)
    assert load(retailer_user, [charge, "5", "Misread"]).saved_count == 1


def test_another_retailers_id_reads_like_one_that_does_not_exist(wholesaler, other_retailer, retailer_user):
    (theirs,) = ids_on(bill(wholesaler, other_retailer, "10"))
    for unknown in (theirs, theirs + 1):
        assert errors(load(retailer_user, [unknown, "", "Why?"])) == [
            f"Row 2, column charge_id: There is no charge with the id {unknown}. Take it from the schedule."
        ]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["{}", "20.01", "Too high"], "column amount: Give an amount of up to £20.00"),
        (["{}", "0", "Too high"], "column amount"),
        (["{}", "5", ""], "column query: Say what you think is wrong."),
        (["", "5", "Too high"], "column charge_id: Give the id"),
        (["A1", "5", "Too high"], "column charge_id"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_raised(water, retailer_user, row, message):
    first, second, _ = ids_on(water)
    (error,) = errors(load(retailer_user, [second, "40", "Fine"], [row[0].format(first), *row[1:]]))
    assert error.startswith("Row 3")
    assert message in error
    assert raised() == []


def test_a_file_with_no_queries_says_so(water, retailer_user):
    assert "No row has a query" in errors(load(retailer_user, [ids_on(water)[0], "", ""]))[0]


def test_a_file_with_no_amounts_warns_that_whole_charges_are_queried(water, retailer_user):
    sheet = load(retailer_user, content=as_csv([["id", "ammount", "query"], [ids_on(water)[0], "5", "Too high"]]))
    assert "each charge is queried in full" in str(next(sheet.all_warnings()))


def test_a_charge_that_is_not_invoiced_or_is_all_credited_cannot_be_queried(invoice, retailer_user):
    credit(invoice, 12100)
    waiting = post(invoice.wholesaler, invoice.retailer, "5").charges.get().pk
    assert errors(load(retailer_user, [ids_on(invoice)[0], "", "No"], [waiting, "", "No"])) == [
        "Row 2, column charge_id: There is nothing left on this charge to query.",
        "Row 3, column charge_id: This charge has not been invoiced yet.",
    ]


def test_the_preview_shares_what_is_left_of_a_line_among_its_rows(water, retailer_user):
    credit(water, 7000)
    content = as_csv([HEADINGS, *([pk, "", "Too high"] for pk in ids_on(water))])
    sheet = check_file(importer=Queries(actor=retailer_user, now=ISSUED_AT), content=content)
    assert [row.note for row in sheet.rows[:2]] == [
        f"Queries £20.00 on line 1 of {water.number}, A",
        f"Queries £30.00 on line 1 of {water.number}, B",
    ]
    assert errors(sheet) == ["Row 4, column charge_id: There is nothing left on this charge to query."]
    assert raised() == []


def test_a_retailer_reaches_the_upload_from_the_invoice_and_finance_does_not(water, retailer_user, finance_user):
    upload = reverse("files:upload", args=["queries"])
    pages = [client_for(user).get(water.get_absolute_url()).text for user in (retailer_user, finance_user)]
    assert [upload in page for page in pages] == [True, False]
    assert client_for(finance_user).get(upload).status_code == 403


def test_a_program_sends_the_file_and_then_imports_it(water, retailer_user):
    file, api = SimpleUploadedFile("q.csv", as_csv([HEADINGS, [ids_on(water)[1], "", "No"]])), api_for(retailer_user)
    upload = api.post("/api/v1/uploads/", {"kind": "queries", "file": file}, format="multipart").json()
    assert raised() == []
    api.post(f"/api/v1/uploads/{upload['id']}/import/")
    assert raised() == [("B", 4000, "No")]


def test_a_reissued_charge_is_queried_on_the_new_invoice_and_not_twice(water, invoice, retailer_user):
    rows = [[pk, "", "No"] for pk in (*ids_on(water)[:2], *ids_on(invoice))]
    load(retailer_user, rows[0], rows[2])
    new = [
        operations.void_and_reissue(invoice=each, reason="Address", actor=None, now=ISSUED_AT)
        for each in (water, invoice)
    ]
    assert load(retailer_user, *rows).saved_count == 2
    assert [dispute.invoice for dispute in Dispute.objects.order_by("pk")] == new * 2


def test_the_preview_shows_only_the_rows_that_query_something(water, retailer_user):
    blank, queried = ids_on(water)[:2]
    file = SimpleUploadedFile("q.csv", as_csv([HEADINGS, [blank, "", ""], [queried, "", "No"]]))
    upload = (
        api_for(retailer_user).post("/api/v1/uploads/", {"kind": "queries", "file": file}, format="multipart").json()
    )
    assert ([row["row"] for row in upload["report"]["rows"]], upload["unchanged_count"]) == ([3], 0)
