from decimal import Decimal

import pytest
from django.db import IntegrityError, transaction

from charges.billing import ledger, operations, sources
from charges.billing.books import check_books
from charges.billing.models import ChargeBatch, CreditRequest, Invoice
from charges.billing.queries.balances import outstanding_pence
from charges.engine import Vat
from portal.core.errors import ConflictError, RefusalError
from tests.fixtures.billing import ISSUED_AT, JULY, at, bill, credit, issue, line, pay, post, post_water


def rebill(batch, *lines, actor=None, **more):
    lines = [line(price) for price in lines]
    return operations.credit_and_rebill(
        batch=batch, lines=lines, reason="Wrong size", actor=actor, now=ISSUED_AT, **more
    )


def next_invoice(invoice):
    return issue(invoice.wholesaler, invoice.retailer, month=JULY, now=at(2022, 8, 7))


def test_three_lines_credited_one_by_one_give_back_exactly_what_was_charged(wholesaler, retailer):
    invoice = bill(wholesaler, retailer, "10.03", "10.03", "10.03")
    notes = [credit(invoice, 1003, position=position).credit_note for position in (1, 2, 3)]
    assert [note.gross_pence for note in notes] == [-1204, -1203, -1204]
    assert outstanding_pence(invoice) == 0
    with pytest.raises(RefusalError, match="nothing left"):
        credit(invoice, 1)
    assert check_books() == []


def test_a_line_is_credited_in_parts_up_to_what_it_charged(invoice):
    credit(invoice, 10000)
    with pytest.raises(RefusalError, match=r"Line 1 has £21\.00 left"):
        credit(invoice, 2101)
    assert credit(invoice).credit_note.gross_pence == -(27960 - 12000)


@pytest.mark.parametrize("pence", [0, -1])
def test_a_credit_cannot_be_a_charge(invoice, pence):
    with pytest.raises(RefusalError):
        credit(invoice, pence)


def test_cancelling_an_invoice_leaves_what_it_paid_the_retailer(wholesaler, retailer):
    paid = ledger.manual_line(description="Missed appointment", amount=Decimal(-60), reason="We did not come.")
    invoice = bill(wholesaler, retailer, "100", paid)
    assert credit(invoice).credit_note.gross_pence == -12000
    assert (outstanding_pence(invoice), check_books()) == (0, [])


def test_a_credit_pays_out_only_what_a_later_run_has_not(wholesaler, retailer):
    post_water(wholesaler, retailer, {"A": 100})
    invoice = issue(wholesaler, retailer, kind="primary")
    post_water(wholesaler, retailer, {"A": -20})
    assert [credit(invoice, pence).credit_note.net_pence for pence in (6000, 14000)] == [-2000, -14000]
    with pytest.raises(RefusalError, match="nothing left"):
        credit(invoice, 1)


def test_a_line_of_another_invoice_and_a_credit_note_cannot_be_credited(invoice):
    other = bill(invoice.wholesaler, invoice.retailer, "5")
    with pytest.raises(RefusalError):
        operations.request_credit(
            invoice=invoice, amounts={other.lines.get().pk: 1}, reason="x", actor=None, now=ISSUED_AT
        )
    with pytest.raises(RefusalError, match="credit note cannot be credited"):
        credit(credit(invoice).credit_note)


def test_a_credit_note_names_its_invoice_and_needs_a_reason(invoice):
    with pytest.raises(RefusalError, match="Give the reason"):
        operations.request_credit(invoice=invoice, reason=" ", actor=None, now=ISSUED_AT)
    note = credit(invoice).credit_note
    assert (note.number, note.refers_to, note.reason) == ("AFF-CN-000001", [invoice.number], "Charged in error")


def test_a_credit_uses_the_original_vat_rate(invoice, settings):
    settings.SLUICE_VAT_PERCENT = Decimal(25)
    assert credit(invoice).credit_note.vat_pence == -4660


def test_a_credit_on_a_paid_invoice_stays_on_the_account(invoice):
    pay(invoice.wholesaler, 27000, invoice.number)
    note = credit(invoice, 1000).credit_note
    assert (outstanding_pence(invoice), outstanding_pence(note)) == (0, -240)


def test_the_same_click_twice_credits_once(invoice):
    asked = {"invoice": invoice, "amounts": {invoice.lines.first().pk: 100}, "reason": "x", "key": "click"}
    assert len({operations.request_credit(**asked, actor=None, now=ISSUED_AT) for _ in range(2)}) == 1
    assert Invoice.objects.credit_notes().count() == 1


class TestSecondPerson:
    @pytest.fixture
    def large(self, wholesaler, retailer):
        return bill(wholesaler, retailer, "1000")

    def test_a_large_credit_waits_for_somebody_else(self, large, finance_user, second_finance_user):
        request = credit(large, actor=finance_user)
        assert (request.is_pending, request.credit_note) == (True, None)
        with pytest.raises(RefusalError, match="somebody else"):
            operations.approve_credit(request=request, actor=finance_user, now=ISSUED_AT)
        assert (
            operations.approve_credit(request=request, actor=second_finance_user, now=ISSUED_AT).credit_note.gross_pence
            == -120000
        )
        with pytest.raises(ConflictError, match="already been given"):
            operations.approve_credit(request=request, actor=second_finance_user, now=ISSUED_AT)

    def test_an_api_key_is_not_a_second_person(self, large, finance_user, second_finance_user):
        second_finance_user.is_program = True
        with pytest.raises(RefusalError, match="A person has to"):
            operations.approve_credit(
                request=credit(large, actor=finance_user), actor=second_finance_user, now=ISSUED_AT
            )

    def test_the_database_refuses_self_approval(self, large, finance_user):
        credit(large, actor=finance_user)
        with pytest.raises(IntegrityError), transaction.atomic():
            CreditRequest.objects.update(approved_by=finance_user)

    @pytest.mark.parametrize(("pence", "waits"), [(50000, False), (50001, True)])
    def test_a_credit_of_exactly_the_limit_needs_nobody_else(self, wholesaler, retailer, pence, waits):
        assert credit(bill(wholesaler, retailer, line("1000", vat=Vat.ZERO)), pence).is_pending is waits

    @pytest.mark.parametrize(("pence", "waits"), [(41667, False), (41668, True)])
    def test_the_limit_counts_vat(self, large, pence, waits):
        assert credit(large, pence).is_pending is waits

    def test_an_approved_credit_does_not_count_towards_the_next(self, large, finance_user):
        operations.approve_credit(request=credit(large, 50000), actor=finance_user, now=ISSUED_AT)
        assert not credit(large, 100).is_pending

    def test_splitting_a_credit_does_not_avoid_approval(self, large, finance_user):
        assert [credit(large, 30000, actor=finance_user).is_pending for _ in range(2)] == [False, True]

    def test_two_waiting_credits_cannot_both_take_the_same_money(self, large, finance_user, second_finance_user):
        first, second = credit(large, actor=finance_user), credit(large, actor=finance_user)
        operations.approve_credit(request=first, actor=second_finance_user, now=ISSUED_AT)
        with pytest.raises(RefusalError, match="nothing left"):
            operations.approve_credit(request=second, actor=second_finance_user, now=ISSUED_AT)

    def test_a_rejected_credit_uses_no_number(self, large, finance_user, second_finance_user):
        operations.reject_credit(
            request=credit(large, actor=finance_user), reason="No", actor=second_finance_user, now=ISSUED_AT
        )
        assert credit(large, 100).credit_note.number == "AFF-CN-000001"


class TestCreditAndRebill:
    def test_the_next_invoice_carries_the_difference(self, invoice):
        assert rebill(invoice.batches.get(), "121", "150").credit_note is None
        assert [each.net_pence for each in next_invoice(invoice).lines.all()] == [-11200, 15000]
        assert check_books() == []

    def test_what_was_already_credited_is_not_credited_again(self, invoice):
        credit(invoice, 2100)
        rebill(invoice.batches.get(), "150")
        assert next_invoice(invoice).net_pence == 15000 - (23300 - 2100)

    def test_an_unbilled_job_is_corrected_without_approval(self, wholesaler, retailer):
        request = rebill(post(wholesaler, retailer, "900"), "150")
        assert (request.is_pending, request.credit_note) == (False, None)
        invoice = issue(wholesaler, retailer)
        assert [each.net_pence for each in invoice.lines.all()] == [90000, -90000, 15000]
        assert credit(invoice).credit_note.net_pence == -15000

    def test_a_payment_to_the_retailer_is_taken_back_on_the_next_invoice(self, wholesaler, retailer):
        payment = post(wholesaler, retailer, "-50")
        invoice = bill(wholesaler, retailer, "100")
        assert rebill(payment, "-20").credit_note is None
        assert next_invoice(invoice).net_pence == 3000

    def test_a_correction_of_the_same_job_is_taken_back_with_it(self, invoice):
        batch = invoice.batches.get()
        post(invoice.wholesaler, invoice.retailer, "9", subject=batch.subject)
        rebill(batch, "150")
        assert invoice.net_pence + next_invoice(invoice).net_pence == 15000

    def test_the_same_price_again_posts_nothing(self, invoice):
        rebill(invoice.batches.get(), "150")
        rebill(invoice.batches.get(), "150")
        assert ChargeBatch.objects.count() == 2

    def test_nothing_changes_until_a_large_rebill_is_approved(
        self, wholesaler, retailer, finance_user, second_finance_user, monkeypatch
    ):
        told = []

        class Listening(sources.ChargeSource):
            def rebilled(self, *, old, new, details, actor, now):
                told.append((new.net_pence, details))

        monkeypatch.setitem(sources._SOURCES, "test", Listening())
        batch = bill(wholesaler, retailer, "900").batches.get()
        request = rebill(batch, "150.05", details={"size": 20}, actor=finance_user)
        assert (told, ChargeBatch.objects.count()) == ([], 1)
        with pytest.raises(ConflictError, match="already waiting"):
            rebill(batch, "1")
        operations.approve_credit(request=request, actor=second_finance_user, now=ISSUED_AT)
        assert told == [(15005 - 90000, {"size": 20})]
