"""What was really owed. Interest is 5%, so every £7,300 bears £1 a day."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from charges.billing import ledger, operations
from charges.billing.ledger.corrections import correct_charges
from charges.billing.models import Account
from charges.billing.queries.interest import excess_interest, interest_on
from charges.billing.subjects import Subject
from charges.engine import Vat
from tests.fixtures.billing import JULY, JUNE, at, bill, issue, line, pay, post
from tests.fixtures.parties import api_for, client_for

UNIT = 730000
TODAY = date(2022, 8, 29)


def on(day):
    return {"actor": None, "now": at(2022, 8, day)}


def august(day):
    return date(2022, 8, day)


def units(count):
    return line(7300 * count, vat=Vat.ZERO)


def pounds(*invoices, today=TODAY):
    return [Decimal(interest_on(each, today).accrued_pence) / 100 for each in invoices]


def concede(invoice, count, kind, day):
    amounts = {invoice.lines.get().pk: count * UNIT} if count else None
    return operations.request_credit(
        invoice=invoice, amounts=amounts, kind=kind, reason="Agreed", **on(day)
    ).credit_note


@pytest.fixture
def debt(wholesaler, retailer, settings):
    """£5 a day from 31 July, which by 29 August is £150."""
    settings.SLUICE_SECOND_APPROVER_ABOVE = Decimal(10**6)
    operations.set_base_rate(wholesaler=wholesaler, starts_on=JUNE, percent=Decimal(1), **on(1))
    return bill(wholesaler, retailer, units(5))


@pytest.fixture
def paid(debt):
    """A later invoice for two units, paid on time."""
    invoice = bill(debt.wholesaler, debt.retailer, units(2))
    pay(debt.wholesaler, 2 * UNIT, invoice.number)
    return invoice


class TestCredits:
    @pytest.mark.parametrize(
        ("kind", "count", "total"), [("overcharge", 2, 90), ("cancelled", 0, 0), ("goodwill", 2, 110)]
    )
    def test_an_overcharge_was_never_owed_and_goodwill_was_until_it_was_given(self, debt, kind, count, total):
        concede(debt, count, kind, 9)
        assert pounds(debt) == [total]

    @pytest.mark.parametrize(
        ("kind", "count", "total"), [("overcharge", 2, 30), ("cancelled", 0, 0), ("goodwill", 2, 50)]
    )
    def test_the_same_holds_after_a_late_payment(self, debt, kind, count, total):
        pay(debt.wholesaler, 5 * UNIT, debt.number, on=august(9))
        concede(debt, count, kind, 19)
        assert pounds(debt) == [total]

    @pytest.mark.parametrize("kind", ["overcharge", "goodwill"])
    def test_money_freed_by_a_credit_is_unused_only_from_its_date(self, debt, paid, kind):
        concede(paid, 2, kind, 9)
        assert pounds(debt) == [10 * 5 + 20 * 3]
        operations.apply_credit(account=Account.objects.get(), **on(19))
        assert pounds(debt, paid) == [110, 0]

    def test_the_day_that_another_documents_credit_is_used_is_the_last_to_bear_interest(self, debt, paid):
        newer, note = bill(debt.wholesaler, debt.retailer, units(2)), concede(paid, 2, "overcharge", 9)
        operations.allocate_credit_note(credit_note=note, amounts={newer.pk: 2 * UNIT}, **on(19))
        assert pounds(debt, newer) == [10 * 5 + 10 * 3 + 10 * 5, 20 * 2]

    def test_an_overcharge_stays_off_its_invoice_when_the_payment_is_returned(self, debt):
        payment = pay(debt.wholesaler, 5 * UNIT, debt.number)
        concede(debt, 2, "overcharge", 9)
        operations.reverse_payment(payment=payment, reason="Unpaid", **on(19))
        assert pounds(debt) == [90]

    @pytest.mark.parametrize(("more", "later"), [(0, [60 * 3, 0]), (3, [33 * 3 + 27 * 5, 27 * 1])])
    def test_a_fall_by_correction_was_never_owed_either(self, debt, more, later):
        """It comes back as a credit note, or off an invoice that is due on 1 September."""
        batch = debt.batches.get()
        due = ledger.rows_for([units(3)], None, "job", "", date(2022, 6, 15), date(2022, 6, 15))
        correct_charges(subject=Subject.of(batch, batch.charges.get()), due=due, **on(9))
        if more:
            post(debt.wholesaler, debt.retailer, units(more), day=JULY)
        carrier = issue(debt.wholesaler, debt.retailer, month=JULY, now=at(2022, 8, 17))
        assert pounds(debt) == [90]
        assert pounds(debt, carrier, today=date(2022, 9, 28)) == later


class TestUnusedMoney:
    def test_it_covers_the_oldest_debt_first_from_the_day_after_it_arrives(self, debt):
        newer = bill(debt.wholesaler, debt.retailer, units(2))
        pay(debt.wholesaler, 6 * UNIT, retailer=debt.retailer, on=august(9))
        assert pounds(debt, newer) == [50, 10 * 2 + 20 * 1]
        operations.apply_credit(account=Account.objects.get(), **on(19))
        assert pounds(debt, newer) == [50, 40]

    def test_it_covers_nothing_once_it_is_refunded(self, debt):
        pay(debt.wholesaler, 2 * UNIT, retailer=debt.retailer)
        operations.record_refund(account=Account.objects.get(), amount_pence=2 * UNIT, paid_on=august(9), **on(9))
        assert pounds(debt) == [10 * 3 + 20 * 5]

    def test_it_covers_until_it_is_used_for_a_newer_invoice(self, debt):
        payment = pay(debt.wholesaler, 2 * UNIT, retailer=debt.retailer)
        post(debt.wholesaler, debt.retailer, units(2), day=JULY)
        newer = issue(debt.wholesaler, debt.retailer, month=JULY, now=at(2022, 8, 7))
        operations.allocate_payment(payment=payment, amounts={newer.pk: 2 * UNIT}, **on(19))
        assert pounds(debt) == [20 * 3 + 10 * 5]

    def test_what_paid_a_reissued_invoice_was_never_unused(self, debt, paid):
        operations.void_and_reissue(invoice=paid, reason="Address", **on(19))
        assert pounds(debt) == [150]

    def test_what_was_returned_never_covered_anything(self, debt):
        payment = pay(debt.wholesaler, 2 * UNIT, retailer=debt.retailer)
        operations.reverse_payment(payment=payment, reason="Unpaid", returned_on=august(9), **on(9))
        assert pounds(debt) == [150]


class TestTheBanksDate:
    def test_a_late_match_goes_by_it(self, debt):
        payment = pay(debt.wholesaler, 5 * UNIT, on=august(9))
        assert pounds(debt) == [150]
        operations.match_payment(payment=payment, retailer=debt.retailer, invoices=[debt], **on(19))
        assert pounds(debt) == [50]

    def test_so_does_a_move_to_another_invoice(self, debt, paid):
        operations.allocate_payment(payment=paid.settlements.get().payment, amounts={debt.pk: 2 * UNIT}, **on(19))
        assert pounds(debt, paid) == [90, 60]

    def test_and_a_move_to_another_retailer(self, debt, other_retailer):
        theirs = bill(debt.wholesaler, other_retailer, units(5))
        payment = pay(debt.wholesaler, 5 * UNIT, debt.number, on=august(9))
        operations.split_payment(payment=payment, shares={other_retailer: 5 * UNIT}, reason="Theirs", **on(19))
        assert pounds(debt, theirs) == [150, 50]


def test_interest_that_proves_too_much_is_listed_until_it_is_given_back(debt, finance_user, time_machine):
    time_machine.move_to(at(2022, 8, 29))
    payment, finance = pay(debt.wholesaler, 5 * UNIT), client_for(finance_user)
    operations.charge_interest(invoice=debt, **on(9))
    assert excess_interest(debt.wholesaler, TODAY) == []
    operations.match_payment(payment=payment, retailer=debt.retailer, invoices=[debt], **on(19))

    page = reverse("billing:interest", args=[debt.pk])
    assert "Give back £50.00 of interest on AFF-INV-000001" in finance.get(reverse("billing:home")).text
    assert page in finance.get(debt.get_absolute_url()).text
    assert "Give back £50.00 on the next invoice" in finance.get(page).text
    listed = api_for(finance_user).get("/api/v1/reports/excess-interest/").json()
    assert listed == [{"invoice": debt.pk, "number": debt.number, "amount": "50.00"}]
    done = finance.post(reverse("billing:charge-interest", args=[debt.pk]), follow=True)
    assert "£50.00 of interest will be given back" in done.text
    assert excess_interest(debt.wholesaler, TODAY) == []


def test_an_invoice_that_gave_interest_back_bears_none_once_it_is_paid(debt):
    operations.charge_interest(invoice=debt, **on(9))
    issue(debt.wholesaler, debt.retailer, month=august(1), now=at(2022, 8, 10))
    pay(debt.wholesaler, 5 * UNIT, debt.number)
    operations.charge_interest(invoice=debt, **on(11))
    post(debt.wholesaler, debt.retailer, units(1))
    invoice = issue(debt.wholesaler, debt.retailer, month=august(1), now=at(2022, 8, 12))
    pay(debt.wholesaler, UNIT - 5000, invoice.number, on=august(13))
    assert pounds(invoice, today=date(2023, 8, 1)) == [0]
