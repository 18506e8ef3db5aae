from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from charges.billing import operations
from charges.billing.books import check_books
from charges.billing.models import Account, Allocation, ChargeBatch, Invoice, InvoiceLine, StandardVatRate, WriteOff
from charges.billing.operations import reissuing
from charges.billing.queries.balances import open_invoices, outstanding_pence
from charges.billing.queries.concessions import Part
from charges.billing.queries.interest import interest_on
from charges.billing.queries.positions import position_of
from charges.billing.queries.statements import statement_of
from charges.billing.queries.tracing import trace
from charges.engine import Vat
from portal.accounts.models import Retailer
from portal.core.errors import ConflictError, RefusalError
from tests.fixtures.billing import JULY, JUNE, at, bill, credit, csv_rows, issue, line, pay, post_water
from tests.fixtures.parties import api_for, client_for

NOW = at(2022, 8, 10)


def reissue(invoice, reason="The address was out of date."):
    return operations.void_and_reissue(invoice=invoice, reason=reason, actor=None, now=NOW)


def money(document):
    return document.net_pence, document.vat_pence, document.gross_pence


def query(invoice_line, now=NOW, **more):
    return operations.raise_dispute(line=invoice_line, query="Too much", **more, actor=None, now=now)


def test_a_credit_note_takes_it_back_and_a_new_invoice_has_the_present_address_and_the_same_vat(wholesaler, retailer):
    invoice = bill(wholesaler, retailer, "121.00", line("50", vat=Vat.ZERO))
    Retailer.objects.filter(pk=retailer.pk).update(address="9 New Street")
    StandardVatRate.objects.create(wholesaler=wholesaler, starts_on=date(2022, 8, 1), percent=25)
    new, note = reissue(invoice), invoice.voided_by.get()
    assert (note.number, money(note), note.refers_to) == ("AFF-CN-000001", (-17100, -2420, -19520), [invoice.number])
    assert (new.number, money(new), new.original) == ("AFF-INV-000002", (17100, 2420, 19520), invoice)
    assert (new.buyer["address"], new.tax_point, new.accounted_on) == ("9 New Street", invoice.tax_point, NOW.date())
    assert [(each.first, each.net_pence) for each in new.lines.all()] == [(e, e.net_pence) for e in invoice.lines.all()]
    assert [(each.quantity, each.credits) for each in note.lines.all()] == [(-1, None)] * 2
    assert [outstanding_pence(each) for each in (invoice, note, new)] == [0, 0, 19520]
    assert check_books() == []


def test_it_acts_once_however_often_it_is_asked_and_can_be_repeated_on_the_reissue(invoice):
    second = reissue(invoice)
    assert (reissue(invoice), Invoice.objects.count()) == (second, 3)
    third = reissue(second)
    assert (third.original, third.lines.first().original) == (invoice, invoice.lines.first())
    assert [each.current for each in (invoice, second, third)] == [third] * 3
    assert check_books() == []


def test_payments_and_credits_move_to_the_reissue(invoice, wholesaler):
    bounced = pay(wholesaler, 500, invoice.number)
    operations.reverse_payment(payment=bounced, reason="Bounced", actor=None, now=NOW)
    payment = pay(wholesaler, 10000, invoice.number)
    credit(invoice, 1000)
    new = reissue(reissue(invoice))
    assert (outstanding_pence(new), new.settlements.count()) == (27960 - 10000 - 1200, 2)
    operations.reverse_payment(payment=payment, reason="Bounced", actor=None, now=NOW)
    assert [(each, each.outstanding_pence) for each in open_invoices(Account.objects.get())] == [(new, 27960 - 1200)]
    assert check_books() == []


def test_a_payment_that_quotes_the_void_number_settles_the_reissue(invoice, wholesaler, retailer):
    new = reissue(invoice)
    pay(wholesaler, 20000, invoice.number)
    operations.match_payment(payment=pay(wholesaler, 7960), retailer=retailer, invoices=[invoice], actor=None, now=NOW)
    assert [outstanding_pence(each) for each in (invoice, new)] == [0, 0]


def test_an_open_query_moves_and_can_be_upheld(invoice):
    closed = operations.withdraw_dispute(dispute=query(invoice.lines.first()), actor=None, now=NOW)
    dispute = query(invoice.lines.last(), net_pence=1000)
    new = reissue(invoice)
    dispute.refresh_from_db()
    closed.refresh_from_db()
    assert (dispute.invoice, dispute.line, closed.invoice) == (new, new.lines.last(), invoice)
    operations.uphold_dispute(dispute=dispute, answer="Agreed", actor=None, now=NOW)
    assert (outstanding_pence(new), check_books()) == (27960 - 1200, [])


def test_a_credit_awaiting_approval_moves(wholesaler, retailer, finance_user, second_finance_user):
    post_water(wholesaler, retailer, {"A": 1000, "B": 1000})
    invoice = issue(wholesaler, retailer, kind="primary")
    amounts = {Part(invoice.lines.get().pk, "A"): 60000}
    request = operations.request_credit(invoice=invoice, amounts=amounts, reason="Leak", actor=finance_user, now=NOW)
    new = reissue(invoice)
    note = operations.approve_credit(request=request, actor=second_finance_user, now=NOW).credit_note
    assert (note.refers_to, note.lines.get().spid) == ([new.number], "A")
    assert (outstanding_pence(new), check_books()) == (480000 - 72000, [])


def test_credits_before_and_after_a_reissue_share_one_limit_and_one_rounding(wholesaler, retailer):
    invoice = bill(wholesaler, retailer, "10.06")
    credit(invoice, 503)
    new = reissue(invoice)
    with pytest.raises(RefusalError, match=r"£5\.03 left"):
        credit(new, 504)
    credit(new, 503)
    assert (outstanding_pence(new), check_books()) == (0, [])


def test_reissuing_does_not_let_a_credit_be_split_to_avoid_a_second_person(wholesaler, retailer, finance_user):
    invoice = bill(wholesaler, retailer, "1000")
    assert not credit(invoice, 40000, actor=finance_user).is_pending
    assert credit(reissue(invoice), 40000, actor=finance_user).is_pending


def test_a_void_invoice_cannot_be_credited_or_queried(invoice):
    new = reissue(invoice)
    for attempt in (lambda: credit(invoice), lambda: credit(invoice, 100), lambda: query(invoice.lines.first())):
        with pytest.raises(RefusalError, match=f"is void.*{new.number}"):
            attempt()


def test_the_time_to_pay_starts_again_and_interest_is_given_back(invoice, wholesaler):
    operations.set_base_rate(wholesaler=wholesaler, starts_on=JULY, percent=Decimal(1), actor=None, now=NOW)
    charged = operations.charge_interest(invoice=invoice, actor=None, now=NOW).net_pence
    new = reissue(invoice)
    assert new.due_on == date(2022, 8, 25)
    assert [each.net_pence for each in ChargeBatch.objects.unbilled().order_by("id")] == [charged, -charged]
    assert [interest_on(each, date(2022, 8, 25)).accrued_pence for each in (invoice, new)] == [0, 0]
    with pytest.raises(ConflictError, match="nothing overdue"):
        operations.send_reminder(account=Account.objects.get(), actor=None, now=NOW)


def test_what_cannot_be_voided_is_refused_with_the_cause(invoice, wholesaler, retailer):
    with pytest.raises(RefusalError, match="Say what was wrong"):
        reissue(invoice, " ")
    with pytest.raises(RefusalError, match="credit note cannot be voided"):
        reissue(credit(invoice, 100).credit_note)
    about = {"wholesaler": wholesaler, "retailer": retailer, "accounted_on": NOW.date(), "recorded_at": NOW}
    WriteOff.objects.create(**about, invoice=invoice, amount_pence=500, reason="Insolvent")
    with pytest.raises(RefusalError, match=r"£5\.00 of AFF-INV-000001 is written off"):
        reissue(invoice)


def test_a_failed_reissue_voids_nothing(invoice, retailer):
    Retailer.objects.filter(pk=retailer.pk).update(address="")
    with pytest.raises(RefusalError, match="no full address"):
        reissue(invoice)
    assert Invoice.objects.get() == invoice


def test_a_primary_invoice_is_reissued_without_touching_a_charge(wholesaler, retailer, finance_user):
    post_water(wholesaler, retailer, {"A": 10, "B": 20})
    invoice = issue(wholesaler, retailer, kind="primary")
    with CaptureQueriesContext(connection) as queries:
        new = reissue(invoice)
    assert not [each for each in queries if '"billing_charge"' in each["sql"]]
    rows = csv_rows(client_for(finance_user).get(f"/invoices/{new.pk}/csv/"))
    charges = [(row["number"], row["spid"], row["net"]) for row in rows if row["row"] == "charge"]
    assert charges == [(new.number, "A", "20.00"), (new.number, "B", "40.00")]
    assert check_books() == []


def test_reissuing_leaves_a_closed_month_as_it_was(invoice, wholesaler):
    pay(wholesaler, 10000, invoice.number)
    query(invoice.lines.first(), net_pence=1000, now=at(2022, 7, 21))
    for month in (JUNE, JULY):
        operations.close_month(wholesaler=wholesaler, month=month, actor=None, now=NOW)
    before = position_of(Account.objects.get(), date(2022, 7, 31)).debt
    reissue(reissue(invoice))
    assert position_of(Account.objects.get(), date(2022, 7, 31)).debt == before
    assert position_of(Account.objects.get(), NOW.date()).debt.balance_pence == 17960
    assert check_books() == []


def test_a_correction_names_the_reissue_of_what_it_corrects(wholesaler, retailer, finance_user):
    batch = post_water(wholesaler, retailer, {"A": 10})
    june = reissue(issue(wholesaler, retailer, kind="primary"))
    post_water(wholesaler, retailer, {"A": 1}, corrects=batch)
    july = issue(wholesaler, retailer, kind="primary", month=JULY, now=NOW)
    assert july.refers_to == [june.number]
    page = client_for(finance_user).get(july.get_absolute_url()).text
    assert f"Corrects invoice {june.number} of 10 August 2022, for A." in page
    june = reissue(june)
    assert reissue(july).refers_to == [june.number]


def test_the_lines_of_both_documents_trace_to_the_first_charge(invoice, finance_user):
    new = reissue(invoice)
    for document in (new, invoice.voided_by.get()):
        assert trace(document.lines.first(), finance_user).charge == invoice.lines.first().charge


@pytest.mark.parametrize(
    ("broken", "fault"),
    [("lines", "does not match AFF-INV-000001"), ("allocation", "has a balance"), ("void", "is not void")],
)
def test_the_books_notice_a_reissue_that_went_wrong(invoice, monkeypatch, broken, fault):
    save_lines, save_document = reissuing.save_lines, reissuing.save_document

    def swap(document, lines):
        save_lines(document, reversed(list(lines)))

    def forget_void(document, sums, **by):
        document.voids = None
        save_document(document, sums, **by)

    target, name, value = {
        "lines": (reissuing, "save_lines", swap),
        "allocation": (Allocation.objects, "create", dict),
        "void": (reissuing, "save_document", forget_void),
    }[broken]
    monkeypatch.setattr(target, name, value)
    reissue(invoice)
    assert fault in " ".join(check_books())


def test_finance_reissues_by_page_and_the_void_invoice_is_marked(invoice, finance_user, retailer_user):
    finance, brook = client_for(finance_user), client_for(retailer_user)
    credit(invoice, 1000)
    assert "Void and reissue" in finance.get(invoice.get_absolute_url()).text
    assert "same lines and VAT" in finance.get(f"/invoices/{invoice.pk}/reissue/").text
    pages = [finance.post(f"/invoices/{invoice.pk}/reissue/", {"reason": "Old address"}, follow=True) for _ in "12"]
    assert all("AFF-INV-000002 stands in its place" in page.text and "Part credited" in page.text for page in pages)
    assert "Part credited" not in finance.get(invoice.voided_by.get().get_absolute_url()).text
    for client in (finance, brook):
        page = client.get(invoice.get_absolute_url()).text
        assert "This invoice is void" in page
        assert not any(words in page for words in ("Query line", "Credit line", "Credit it all", "Void and reissue"))
    assert ">Void</span>" in brook.get("/invoices/").text
    assert {finance.get(each.get_absolute_url()).status_code for each in InvoiceLine.objects.all()} == {200}


def test_a_program_reissues_and_sees_which_is_void(invoice, finance_user):
    api = api_for(finance_user)
    new = api.post(f"/api/v1/invoices/{invoice.pk}/reissue/", {"reason": "Old address"}).json()
    assert (new["original"], new["is_void"], new["reissued_as"]) == (invoice.pk, False, None)
    (void,) = api.get("/api/v1/invoices/?status=void").json()["results"]
    assert (void["id"], void["is_void"], void["reissued_as"]) == (invoice.pk, True, new["id"])
    (note,) = api.get("/api/v1/invoices/?status=settled").json()["results"]
    assert note["voids"] == invoice.pk


def test_a_statement_says_which_documents_void_and_reissue(invoice):
    reissue(reissue(invoice))
    first, second = Invoice.objects.exclude(voids=None).order_by("id")
    assert [each.description for each in statement_of(Account.objects.get(), JUNE, NOW.date()).entries] == [
        "Invoice AFF-INV-000001",
        f"Credit note {first.number}, voiding AFF-INV-000001",
        "Invoice AFF-INV-000002, reissuing AFF-INV-000001",
        f"Credit note {second.number}, voiding AFF-INV-000002",
        "Invoice AFF-INV-000003, reissuing AFF-INV-000002",
    ]
