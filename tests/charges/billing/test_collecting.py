from datetime import date
from decimal import Decimal

import pytest

from charges.billing import operations
from charges.billing.books import check_books
from charges.billing.ledger import manual_line, post_charges
from charges.billing.models import Account, Charge, InvoiceLine
from charges.billing.queries.balances import open_invoices, standing_of
from charges.billing.queries.interest import interest_on
from charges.engine import Vat
from portal.core.errors import ConflictError, RefusalError
from portal.jobs.mail import deliver_email
from tests.fixtures.billing import ISSUED_AT, at, bill, credit, issue, pay
from tests.fixtures.jobs import run_jobs


def base_rate(wholesaler, starts_on, percent):
    operations.set_base_rate(
        wholesaler=wholesaler, starts_on=starts_on, percent=Decimal(percent), actor=None, now=ISSUED_AT
    )


@pytest.fixture
def debt(wholesaler, retailer, settings):
    """£36,500, due on 30 July: £1 a day for each 1% of interest."""
    settings.SLUICE_SECOND_APPROVER_ABOVE = Decimal(10**6)
    base_rate(wholesaler, date(2022, 1, 1), "1")
    return bill(wholesaler, retailer, "30416.67")


def accrued(invoice, day):
    return interest_on(invoice, day).accrued_pence


def test_interest_runs_from_the_day_after_the_due_date_at_four_over_base(debt):
    assert [accrued(debt, date(2022, 7, day)) for day in (30, 31)] == [0, 500]


@pytest.mark.parametrize(("day", "pence"), [(29, 0), (30, 0), (31, 500)])
def test_a_payment_one_day_late_bears_one_days_interest(debt, day, pence):
    pay(debt.wholesaler, 3650000, debt.number, on=date(2022, 7, day))
    assert [accrued(debt, date(2022, 7, 31)), accrued(debt, date(2022, 12, 1))] == [pence, pence]


def test_a_base_rate_applies_on_the_day_that_it_starts(debt):
    base_rate(debt.wholesaler, date(2022, 7, 31), "2")
    base_rate(debt.wholesaler, date(2022, 8, 1), "3")
    assert accrued(debt, date(2022, 8, 1)) == 600 + 700


def test_a_payment_that_bounced_never_stopped_interest(debt):
    payment = pay(debt.wholesaler, 3650000, debt.number)
    operations.reverse_payment(payment=payment, reason="Bounced", actor=None, now=at(2022, 8, 5))
    assert accrued(debt, date(2022, 8, 9)) == 10 * 500


def test_an_invoice_is_overdue_from_the_day_after_it_falls_due(invoice):
    (unpaid,) = open_invoices(Account.objects.get())
    assert [standing_of(unpaid, date(2022, 7, day)).code for day in (30, 31)] == ["due", "overdue"]


def test_a_single_penny_overdue_is_chased(invoice):
    pay(invoice.wholesaler, 27959, retailer=invoice.retailer)
    (reminder,) = operations.send_due_reminders(wholesaler=invoice.wholesaler, now=at(2022, 8, 1))
    assert reminder.overdue_pence == 1


def test_interest_follows_the_base_rate_and_part_payments_and_stops_when_paid(debt):
    base_rate(debt.wholesaler, date(2022, 8, 4), "1.75")
    pay(debt.wholesaler, 1825000, debt.number, on=date(2022, 8, 9))
    pay(debt.wholesaler, 1825000, debt.number, on=date(2022, 8, 19))
    assert accrued(debt, date(2022, 12, 1)) == 4 * 500 + 6 * 575 + 10 * 575 // 2


def test_a_disputed_sum_bears_no_interest(debt):
    operations.raise_dispute(line=debt.lines.get(), query="Why?", actor=None, now=ISSUED_AT)
    assert accrued(debt, date(2022, 12, 1)) == 0


def test_interest_is_never_guessed_without_a_base_rate(invoice):
    with pytest.raises(RefusalError, match="no base rate for 31/07/2022"):
        accrued(invoice, date(2022, 8, 1))


def test_interest_is_charged_once_outside_vat_and_bears_none_itself(debt):
    operations.charge_interest(invoice=debt, actor=None, now=at(2022, 8, 9))
    with pytest.raises(ConflictError, match="no further interest"):
        operations.charge_interest(invoice=debt, actor=None, now=at(2022, 8, 9))
    assert operations.charge_interest(invoice=debt, actor=None, now=at(2022, 8, 11)).net_pence == 1000
    billed = issue(debt.wholesaler, debt.retailer, month=date(2022, 8, 1), now=at(2022, 9, 7))
    assert (billed.net_pence, billed.vat_pence, accrued(billed, date(2023, 9, 1))) == (6000, 0, 0)


def test_interest_on_what_is_later_credited_can_be_given_back(debt):
    operations.charge_interest(invoice=debt, actor=None, now=at(2022, 8, 9))
    credit(debt, now=at(2022, 8, 10))
    assert operations.charge_interest(invoice=debt, actor=None, now=at(2022, 8, 11)).net_pence == -5000


LATER = {"actor": None, "now": at(2022, 9, 8)}


def invoice_interest(debt):
    """£50, for the ten days to 9 August."""
    operations.charge_interest(invoice=debt, actor=None, now=at(2022, 8, 9))
    return issue(debt.wholesaler, debt.retailer, month=date(2022, 8, 1), now=at(2022, 9, 7))


def concede(billed, pence, kind="goodwill"):
    amounts = {billed.lines.get(position=1).pk: pence}
    operations.request_credit(invoice=billed, amounts=amounts, kind=kind, reason="Agreed", **LATER)


def interest_billed():
    charged = Charge.objects.filter(batch__source="interest").values_list("amount_pence", flat=True)
    return sum(charged) + sum(InvoiceLine.objects.exclude(credits=None).values_list("net_pence", flat=True))


@pytest.mark.parametrize("is_voided_first", [True, False])
def test_interest_that_is_both_voided_and_credited_is_returned_once(debt, is_voided_first):
    billed = invoice_interest(debt)
    steps = [
        lambda: concede(billed, 2000),
        lambda: operations.void_and_reissue(invoice=debt, reason="Address", **LATER),
    ]
    for step in reversed(steps) if is_voided_first else steps:
        step()
    assert (interest_billed(), interest_on(debt, date(2022, 9, 9)).chargeable_pence) == (0, 0)
    note = issue(debt.wholesaler, debt.retailer, month=date(2022, 9, 1), now=at(2022, 10, 7))
    assert note.refers_to == [billed.number]
    assert "£36,500.00 for 10 days from 31/07/2022 at 5" in note.lines.first().explanation.reason
    assert check_books() == []


@pytest.mark.parametrize(("kind", "pence", "more"), [("goodwill", 2000, 15000), ("cancelled", 5000, 0)])
def test_further_interest_never_charges_again_what_a_credit_conceded(debt, kind, pence, more):
    concede(invoice_interest(debt), pence, kind)
    assert [interest_on(debt, date(2022, *day)).chargeable_pence for day in ((8, 9), (9, 8))] == [0, more]
    if more:
        assert operations.charge_interest(invoice=debt, **LATER).net_pence == more
    assert (interest_billed(), check_books()) == (5000 - pence + more, [])


def test_interest_that_the_first_release_charged_in_parts_is_one_charge(debt):
    for part, amount in enumerate(("30", "20"), 1):
        words = {"description": f"Interest on late payment of {debt.number}"}
        line = manual_line(**words, amount=Decimal(amount), reason=f"Part {part}.", vat=Vat.OUTSIDE_SCOPE)
        about = {"source": "interest", "service": "interest", "key": f"{debt.pk}:{part}", "subject": str(debt.pk)}
        parties = {"wholesaler": debt.wholesaler, "retailer": debt.retailer}
        post_charges(**words, **about, **parties, day=date(2022, 8, 9), lines=[line], actor=None, now=at(2022, 8, 9))
    interest = interest_on(debt, date(2022, 8, 11))
    assert (interest.charged_pence, interest.chargeable_pence) == (5000, 1000)
    concede(issue(debt.wholesaler, debt.retailer, month=date(2022, 8, 1), now=at(2022, 9, 7)), 2500)
    assert operations.charge_interest(invoice=debt, **LATER).net_pence == 15000
    operations.void_and_reissue(invoice=debt, reason="Address", **LATER)
    assert (interest_billed(), check_books()) == (0, [])


def test_reminders_start_when_an_invoice_is_overdue_and_come_a_week_apart(invoice):
    days = [(7, 30), (7, 31), (7, 31), (8, 6), (8, 7)]
    assert [len(operations.send_due_reminders(wholesaler=invoice.wholesaler, now=at(2022, *day))) for day in days] == [
        0,
        1,
        0,
        0,
        1,
    ]


def test_a_reminder_leaves_out_what_is_disputed(invoice, mailoutbox):
    operations.raise_dispute(line=invoice.lines.first(), query="Why?", actor=None, now=ISSUED_AT)
    operations.send_reminder(account=Account.objects.get(), actor=None, now=at(2022, 8, 1))
    run_jobs(deliver_email)
    assert "AFF-INV-000001, due 30 July 2022: £134.40" in mailoutbox[0].body
    assert "leaves out £145.20" in mailoutbox[0].body


def test_nobody_is_chased_for_what_their_unused_credit_covers(invoice):
    pay(invoice.wholesaler, 27960, retailer=invoice.retailer)
    assert operations.send_due_reminders(wholesaler=invoice.wholesaler, now=at(2022, 8, 1)) == []


def days_reminded(wholesaler, days):
    return [day for day in days if operations.send_due_reminders(wholesaler=wholesaler, now=at(2022, 8, day))]


def test_a_reminder_waits_ten_days_from_when_it_was_due_for_a_payment_that_may_be_the_retailers(invoice):
    pay(invoice.wholesaler, 27960, "JUNE")
    assert days_reminded(invoice.wholesaler, range(1, 12)) == [10]


def test_it_waits_ten_days_from_a_payment_that_comes_after_it_was_due(invoice):
    pay(invoice.wholesaler, 5, payer="BROOK RETAIL", on=date(2022, 8, 15))
    assert days_reminded(invoice.wholesaler, [16, 24, 25]) == [25]


def test_it_does_not_wait_for_a_payment_that_nothing_ties_to_the_retailer(invoice):
    pay(invoice.wholesaler, 5, "RENT")
    assert days_reminded(invoice.wholesaler, [1]) == [1]


def test_it_goes_once_the_payment_proves_to_be_anothers(invoice, other_retailer):
    payment = pay(invoice.wholesaler, 27960, "JUNE")
    assert days_reminded(invoice.wholesaler, [1]) == []
    operations.match_payment(payment=payment, retailer=other_retailer, actor=None, now=at(2022, 8, 2))
    assert days_reminded(invoice.wholesaler, [2]) == [2]


def test_one_payment_after_another_cannot_put_it_off_for_longer(invoice):
    first = pay(invoice.wholesaler, 27960, "JUNE", on=date(2022, 8, 1))
    assert days_reminded(invoice.wholesaler, [1]) == []
    pay(invoice.wholesaler, 27960, "AGAIN", on=date(2022, 8, 8))
    operations.reverse_payment(payment=first, reason="Not ours", actor=None, now=at(2022, 8, 8))
    assert days_reminded(invoice.wholesaler, [9, 10, 11]) == [11]
