from datetime import date
from decimal import Decimal

import pytest
from django.db import connection

from charges import engine
from charges.billing import operations
from charges.billing.books import check_books
from charges.billing.charge_source import RecurringSource
from charges.billing.models import Charge, ChargeBatch, RecurringItem
from charges.billing.queries.drafts import held_for
from charges.billing.queries.recurring import charges_for, period_start
from charges.tariffs.queries import compiled
from portal.core.errors import ConflictError, RefusalError
from tests.fixtures.billing import JULY, JUNE, at, credit, post
from tests.fixtures.tariffs import publish_copy_for

WEEK, DEPOSIT, YEAR_OF_DATA = 3530, 17930, 6700


def start(year, retailer, ref="13.03", **more):
    details = {"starts_on": date(2022, 6, 10), "actor": None, "now": at(2022, 6, 10), **more}
    return operations.start_recurring_item(wholesaler=year.wholesaler, retailer=retailer, ref=ref, **details)


def end(item, day, now=None):
    operations.end_recurring_item(item=item, ends_on=day, actor=None, now=now or at(day.year, day.month, day.day))


def month_end(year, month):
    return operations.invoice_month(wholesaler=year.wholesaler, month=month, actor=None, now=at(2023, 12, 1)).issued


def hire_lines(year, size=19):
    result = engine.price(compiled(year), "standpipe-hire", {"standpipe_size": size, "standpipes": 1})
    return [line for line in result.lines if line.ref in ("13.01", "13.02", "13.03", "13.05")]


def on_the_ledger():
    return sum(Charge.objects.values_list("amount_pence", flat=True))


def test_a_standpipe_is_charged_by_the_week_and_its_deposit_comes_back_without_vat(affinity_year, retailer):
    item = start(affinity_year, retailer, deposit_ref="13.01")
    (june,) = month_end(affinity_year, JUNE)
    assert (june.net_pence, june.vat_pence) == (DEPOSIT + 3 * WEEK, 3 * WEEK // 5)
    end(item, date(2022, 7, 8))
    (july,) = month_end(affinity_year, JULY)
    assert (july.is_credit_note, july.net_pence, july.vat_pence) == (True, 2 * WEEK - DEPOSIT, 2 * WEEK // 5)
    assert (month_end(affinity_year, date(2022, 8, 1)), check_books()) == ([], [])


def test_ending_late_takes_back_the_weeks_that_never_ran(affinity_year, retailer):
    item = start(affinity_year, retailer)
    month_end(affinity_year, JUNE)
    end(item, date(2022, 6, 16), now=at(2022, 7, 10))
    assert on_the_ledger() == WEEK
    with pytest.raises(ConflictError, match="already ended"):
        end(item, date(2022, 6, 16))


def test_a_deposit_goes_back_only_once_whichever_comes_first(affinity_year, retailer):
    items = [start(affinity_year, retailer, deposit_ref="13.01") for _ in range(2)]
    (invoice,) = month_end(affinity_year, JUNE)
    first, second = (item.deposit.invoice_line.position for item in items)
    credit(invoice, DEPOSIT, position=first)
    for item in items:
        end(item, date(2022, 6, 30))
    assert on_the_ledger() == 6 * WEEK + DEPOSIT
    with pytest.raises(RefusalError, match="nothing left"):
        credit(invoice, DEPOSIT, position=second)


def test_a_yearly_service_is_held_while_there_is_no_tariff_and_then_caught_up(affinity_year, retailer):
    start(affinity_year, retailer, "16.06")
    next_june = date(2023, 6, 1)
    month_end(affinity_year, next_june)
    assert on_the_ledger() == YEAR_OF_DATA
    assert [
        "no published tariff for 10 June 2023" in held.reason for held in held_for(affinity_year.wholesaler, next_june)
    ] == [True]
    publish_copy_for(affinity_year, next_june)
    month_end(affinity_year, next_june)
    assert (on_the_ledger(), held_for(affinity_year.wholesaler, next_june)) == (2 * YEAR_OF_DATA, [])


def test_a_monthly_period_does_not_drift_after_a_short_month():
    item = RecurringItem(period="monthly", starts_on=date(2023, 1, 31))
    assert [period_start(item, index) for index in (1, 2)] == [date(2023, 2, 28), date(2023, 3, 31)]


@pytest.mark.parametrize(
    ("refs", "cause"), [({"ref": "7.01"}, "not a recurring charge"), ({"deposit_ref": "13.03"}, "not a deposit")]
)
def test_a_rate_of_the_wrong_kind_starts_nothing(affinity_year, retailer, refs, cause):
    with pytest.raises(RefusalError, match=cause):
        start(affinity_year, retailer, **refs)
    assert not RecurringItem.objects.exists()


def test_a_work_orders_hire_carries_on_from_its_second_week(affinity_year, retailer):
    for _ in range(2):
        post(affinity_year.wholesaler, retailer, *hire_lines(affinity_year), key="hire")
    end(RecurringItem.objects.get(), date(2022, 6, 22))
    assert (on_the_ledger(), check_books()) == (2 * WEEK, [])


def test_rebilling_a_finished_hire_reprices_every_week_and_returns_the_right_deposit(affinity_year, retailer):
    batch = post(affinity_year.wholesaler, retailer, *hire_lines(affinity_year))
    end(RecurringItem.objects.get(), date(2022, 6, 22))
    operations.credit_and_rebill(
        batch=batch, lines=hire_lines(affinity_year, 63), reason="Size", actor=None, now=at(2022, 7, 1)
    )
    assert (on_the_ledger(), check_books()) == (2 * 4270, [])


@pytest.mark.parametrize(("last_day", "weeks"), [(10, 1), (16, 1), (17, 2)])
def test_a_week_that_starts_on_the_last_day_is_charged(affinity_year, retailer, last_day, weeks):
    end(start(affinity_year, retailer, now=at(2022, 6, 30)), date(2022, 6, last_day), now=at(2022, 6, 30))
    assert month_end(affinity_year, JUNE)[0].net_pence == weeks * WEEK


@pytest.mark.parametrize("day", [9, 21])
def test_an_item_ends_neither_before_its_start_nor_after_today(affinity_year, retailer, day):
    with pytest.raises(RefusalError, match="Give a day from 10/06/2022"):
        end(start(affinity_year, retailer), date(2022, 6, day), now=at(2022, 6, 20))


@pytest.mark.parametrize("credited", [DEPOSIT // 2, DEPOSIT, 2 * DEPOSIT - 1, 2 * DEPOSIT])
def test_only_what_a_credit_left_of_two_deposits_goes_back(affinity_year, retailer, credited):
    item = start(affinity_year, retailer, deposit_ref="13.01", quantity=Decimal(2))
    (invoice,) = month_end(affinity_year, JUNE)
    credit(invoice, credited, position=item.deposit.invoice_line.position)
    end(item, date(2022, 6, 30))
    assert sum(batch.net_pence for batch in ChargeBatch.objects.unbilled()) == credited - 2 * DEPOSIT
    assert check_books() == []


@pytest.mark.parametrize(
    ("deposit_ref", "damage", "fault"),
    [
        ("13.01", {"ends_on": date(2022, 6, 12)}, "has ended, and its deposit has not been returned."),
        ("13.01", {"ends_on": None}, None),
        ("", {"ends_on": date(2022, 6, 12)}, None),
        ("13.01", {"periods_charged": 2}, "has run for 2 periods, and the ledger has 1."),
    ],
)
def test_checking_the_books_finds_a_kept_deposit_or_a_missed_period(
    affinity_year, retailer, deposit_ref, damage, fault
):
    item = start(affinity_year, retailer, deposit_ref=deposit_ref)
    RecurringItem.objects.update(**damage)
    assert list(RecurringSource().forgotten()) == ([f"{item.reference} {fault}"] if fault else [])


@pytest.mark.parametrize("by_work_order", [True, False])
def test_an_item_lists_only_its_own_charges_newest_first(affinity_year, retailer, by_work_order):
    for _ in range(2):
        if by_work_order:
            post(affinity_year.wholesaler, retailer, *hire_lines(affinity_year), "50", day=date(2022, 6, 10))
        else:
            start(affinity_year, retailer, deposit_ref="13.01")
    item = RecurringItem.objects.earliest("pk")
    end(item, date(2022, 6, 17))
    amounts = [charge.amount_pence for charge in charges_for(item)]
    assert (amounts[:2], sorted(amounts[2:])) == ([WEEK, -DEPOSIT], [WEEK, DEPOSIT])


def test_an_items_charges_are_found_without_reading_the_whole_ledger(affinity_year, retailer):
    if connection.vendor == "postgresql":
        # It would scan any table that is this small.
        connection.cursor().execute("SET LOCAL enable_seqscan = off")
    plan = charges_for(start(affinity_year, retailer, deposit_ref="13.01")).explain()
    assert "billing_charge_batch_id" in plan
    assert "SCAN billing_charge" not in plan
