"""Recurring items follow their supply point, their job's price and their tariff."""

from datetime import date

import pytest
from django.db.models import Sum

from charges.billing import operations
from charges.billing.books import check_books
from charges.billing.charge_source import RecurringSource
from charges.billing.filters import RecurringItemFilter
from charges.billing.models import Charge, Discrepancy, InvoiceLine, RecurringItem
from charges.billing.operations.recurring import follow_supply_point
from charges.billing.queries.recurring import price_item
from charges.supply import operations as supply
from charges.tariffs.operations import decide_rebilling
from portal.accounts.roles import Role
from portal.core.errors import RefusalError
from portal.core.months import add_months
from tests.charges.billing.test_recurring import DEPOSIT, WEEK, end, hire_lines, month_end, start
from tests.fixtures.billing import JUNE, at, credit, line, post
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import api_for, client_for, make_user
from tests.fixtures.tariffs import publish_correction

BY = {"actor": None, "now": at(2022, 7, 10)}
LARGE_WEEK, LARGE_DEPOSIT = 4270, 37580


def billed(retailer):
    charged = Charge.objects.filter(batch__retailer=retailer).aggregate(pence=Sum("amount_pence", default=0))
    credits = InvoiceLine.objects.filter(invoice__retailer=retailer).exclude(credits=None)
    return charged["pence"] + credits.aggregate(pence=Sum("net_pence", default=0))["pence"]


def catch_up(year, month=JUNE):
    assert RecurringSource().price_waiting(wholesaler=year.wholesaler, month=month, now=at(2023, 12, 1)) == []


def switch(point, retailer, day):
    supply.change_supply_point(supply_point=point, day=date(2022, 6, day), retailer=retailer, **BY)


def rebill(batch, lines):
    operations.credit_and_rebill(batch=batch, lines=lines, reason="Wrong size", **BY)


@pytest.fixture
def hire(affinity_year, retailer, unmeasured_point):
    """Its weeks start on 10, 17 and 24 June."""
    return start(affinity_year, retailer, spid=unmeasured_point.spid, their_reference="BR-7")


@pytest.mark.parametrize(("day", "weeks"), [(17, 1), (18, 2)])
@pytest.mark.parametrize("is_backdated", [True, False])
def test_a_period_goes_to_whoever_has_the_supply_point_on_its_first_day(
    hire, affinity_year, unmeasured_point, retailer, other_retailer, day, weeks, is_backdated
):
    if is_backdated:
        month_end(affinity_year, JUNE)
        end(hire, date(2022, 6, 30))
    switch(unmeasured_point, other_retailer, day)
    for _ in range(2):
        catch_up(affinity_year)
    assert (billed(retailer), billed(other_retailer)) == (weeks * WEEK, (3 - weeks) * WEEK)
    assert list(RecurringSource().forgotten()) == []


def test_the_new_retailer_is_not_shown_the_old_ones_deposit(
    affinity_year, retailer, unmeasured_point, other_retailer_user, finance_user
):
    item = start(affinity_year, retailer, spid=unmeasured_point.spid, deposit_ref="13.01")
    switch(unmeasured_point, other_retailer_user.retailer, 17)
    catch_up(affinity_year)

    shown = [api_for(each).get(f"/api/v1/recurring-items/{item.pk}/") for each in (finance_user, other_retailer_user)]
    assert [each.json()["deposit"] for each in shown] == ["179.30", "0.00"]


def test_a_chosen_draft_waits_for_the_correction_that_a_backdated_switch_queues(
    hire, affinity_year, unmeasured_point, retailer, other_retailer
):
    def approve():
        chosen = [(retailer.pk, "non-primary")]
        return operations.invoice_month(wholesaler=affinity_year.wholesaler, month=JUNE, approved=chosen, **BY)

    catch_up(affinity_year)
    switch(unmeasured_point, other_retailer, 17)
    early = approve()
    assert early.issued == []
    assert f"{hire.reference} has yet to follow a change to {hire.spid}" in early.failures[0].cause
    run_jobs(follow_supply_point)
    assert (billed(retailer), billed(other_retailer)) == (WEEK, 2 * WEEK)
    assert [each.net_pence for each in approve().issued] == [WEEK]


def test_a_credit_stays_with_its_retailer_and_returns_when_the_switch_is_undone(
    hire, affinity_year, unmeasured_point, retailer, other_retailer
):
    (invoice,) = month_end(affinity_year, JUNE)
    credit(invoice, 1000, position=3)
    switch(unmeasured_point, other_retailer, 24)
    catch_up(affinity_year)
    hire.refresh_from_db()
    assert (billed(retailer), billed(other_retailer), hire.their_reference) == (2 * WEEK, WEEK, "")
    switch(unmeasured_point, retailer, 24)
    catch_up(affinity_year)
    hire.refresh_from_db()
    assert (billed(retailer), billed(other_retailer), hire.their_reference) == (3 * WEEK - 1000, 0, "BR-7")


def test_the_next_retailer_sees_only_its_own_periods(hire, affinity_year, unmeasured_point, other_retailer):
    switch(unmeasured_point, other_retailer, 24)
    catch_up(affinity_year)
    page = client_for(make_user(other_retailer, Role.RETAILER)).get(hire.get_absolute_url()).content.decode()
    assert ["24/06/2022" in page, "17/06/2022" in page, "BR-7" in page] == [True, False, False]


def test_an_item_is_not_started_for_a_retailer_that_never_had_the_supply_point(
    affinity_year, unmeasured_point, other_retailer
):
    with pytest.raises(RefusalError, match="has never had"):
        start(affinity_year, other_retailer, spid=unmeasured_point.spid)


def test_no_period_is_due_after_a_permanent_disconnection(hire, affinity_year, unmeasured_point, retailer):
    catch_up(affinity_year)
    supply.disconnect(supply_point=unmeasured_point, day=date(2022, 6, 24), permanent=True, reason="Gone", **BY)
    catch_up(affinity_year, date(2022, 8, 1))
    (held,) = RecurringSource().held(wholesaler=affinity_year.wholesaler, month=JUNE)
    assert (billed(retailer), "End the item" in held.reason) == (2 * WEEK, True)
    end(hire, date(2022, 7, 1))
    assert (billed(retailer), RecurringItem.objects.get().held_because) == (2 * WEEK, "")


def test_a_jobs_deposit_goes_back_less_its_credits_and_then_takes_no_more(affinity_year, retailer):
    post(affinity_year.wholesaler, retailer, *hire_lines(affinity_year), day=date(2022, 6, 28))
    (invoice,) = month_end(affinity_year, JUNE)
    item = RecurringItem.objects.get()
    credit(invoice, 5000, position=item.deposit.invoice_line.position)
    end(item, date(2022, 6, 30))
    assert (billed(retailer), check_books()) == (WEEK, [])
    with pytest.raises(RefusalError, match="nothing left"):
        credit(invoice, 5000, position=item.deposit.invoice_line.position)


def test_a_corrected_deposit_that_is_credited_after_its_return_goes_back_once(affinity_year, retailer):
    batch = post(affinity_year.wholesaler, retailer, *hire_lines(affinity_year), day=date(2022, 6, 28))
    (invoice,) = month_end(affinity_year, JUNE)
    first_line = RecurringItem.objects.get().deposit.invoice_line
    rebill(batch, hire_lines(affinity_year, 63))
    end(RecurringItem.objects.get(), date(2022, 6, 30))
    credit(invoice, 5000, position=first_line.position)
    assert (billed(retailer), check_books()) == (LARGE_WEEK, [])


def test_an_item_follows_its_jobs_price_when_it_is_new_changed_gone_and_back(affinity_year, retailer):
    batch, seen = post(affinity_year.wholesaler, retailer, "10", day=date(2022, 6, 10)), []
    for lines in (hire_lines(affinity_year), hire_lines(affinity_year, 63), [line("10")], hire_lines(affinity_year)):
        rebill(batch, lines)
        catch_up(affinity_year)
        running = RecurringItemFilter.by_status(None, RecurringItem.objects.all(), "", "running")
        seen.append((billed(retailer), RecurringItem.objects.get().deposit_pence, running.count()))
    small = (DEPOSIT + 3 * WEEK, DEPOSIT, 1)
    assert seen == [small, (LARGE_DEPOSIT + 3 * LARGE_WEEK, LARGE_DEPOSIT, 1), (1000, 0, 0), small]
    assert check_books() == []


@pytest.mark.parametrize(("decision", "week"), [("rebill", 4000), ("leave", WEEK)])
def test_a_corrected_tariff_reprices_periods_only_if_finance_chooses(affinity_year, retailer, decision, week):
    start(affinity_year, retailer, now=at(2022, 6, 17))
    repricing = publish_correction(affinity_year, {"13.03": "40"}).repricings.get()
    run_jobs()
    assert list(repricing.items.values_list("old_pence", "new_pence")) == [(WEEK, 4000)] * 2
    decide_rebilling(repricing=repricing, decision=decision, reason="Agreed", **BY)
    run_jobs()
    assert billed(retailer) == 2 * week
    catch_up(affinity_year)
    assert billed(retailer) == 2 * week + 4000


def put_right(discrepancy):
    Discrepancy.objects.filter(pk=discrepancy.pk).update(decision=Discrepancy.Decision.PUT_RIGHT)
    RecurringSource().put_right(discrepancy, **BY)


def test_a_period_that_was_charged_to_the_old_retailer_waits_for_finance(
    hire, affinity_year, unmeasured_point, retailer, other_retailer
):
    catch_up(affinity_year)
    switch(unmeasured_point, other_retailer, 24)
    listed = Discrepancy.objects.bulk_create(RecurringSource().discrepancies())
    refund, charge = sorted(listed, key=lambda each: each.amount_pence)
    assert [(each.retailer, each.amount_pence) for each in (refund, charge)] == [
        (retailer, -WEEK),
        (other_retailer, WEEK),
    ]
    catch_up(affinity_year)
    assert (billed(retailer), billed(other_retailer)) == (3 * WEEK, 0)
    put_right(refund)
    assert (billed(retailer), billed(other_retailer)) == (2 * WEEK, 0)
    put_right(charge)
    assert (billed(retailer), billed(other_retailer)) == (2 * WEEK, WEEK)


def test_a_half_yearly_item_that_was_charged_monthly_waits_for_finance_and_carries_on(thames_year, retailer):
    wholesaler, april = thames_year.wholesaler, date(2020, 4, 1)
    item = start(thames_year, retailer, "C.2-46.half-yearly", starts_on=april, now=at(2020, 4, 1))
    _, read = price_item(wholesaler, item.ref, item.quantity, april)
    for index in (1, 2):
        about = {"source": "recurring", "subject": item.reference, "key": f"{item.pk}:{index + 1}"}
        post(wholesaler, retailer, read, day=add_months(april, index), tariff_year=thames_year, **about)
    listed = Discrepancy.objects.bulk_create(RecurringSource().discrepancies())
    assert [(each.starts_on.month, each.amount_pence) for each in listed] == [(5, -400), (6, -400)]
    catch_up(thames_year, date(2021, 3, 1))
    assert billed(retailer) == 4 * 400
    for each in listed:
        put_right(each)
    assert billed(retailer) == 2 * 400
