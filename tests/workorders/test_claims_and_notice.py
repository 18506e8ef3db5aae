"""Thames's once-only incentives (C.2.4.4), and its data services' notice and free months (C.2.5.10 to 13)."""

from datetime import date

import pytest
from django.urls import reverse

from charges.billing.books import check_books
from charges.billing.models import CreditRequest, RecurringItem
from charges.billing.operations.recurring import charge_due_items
from portal.core.errors import RefusalError
from tests.fixtures.billing import issue
from tests.fixtures.desk import text_of
from tests.fixtures.parties import client_for
from tests.fixtures.requests import accepted, complete, london
from tests.fixtures.supply import make_supply_point
from workorders import operations
from workorders.queries.recurring import last_day_after_notice

NOW = london("2020-06-10 09:00")
GAP_SITE = {"gap_site_services": "both"}


@pytest.fixture
def point(thames_year, retailer):
    return make_supply_point(
        thames_year.wholesaler, retailer, {"metered-water": {"band": "0-20"}}, day=date(2019, 7, 1)
    )


@pytest.fixture
def logger_data(point):
    """Two meters at £10 a month each, from 10 June 2020."""
    return complete(accepted(point, "logger-data", {"meters": 2}, now=NOW))


def test_a_gap_site_is_paid_for_once_and_a_faulty_application_does_not_use_that_up(point):
    faulty, first, second = (accepted(point, "gap-site", GAP_SITE, now=NOW) for _ in range(3))
    assert complete(faulty, {"erroneous_application": True}).net_pence == 3000
    assert complete(first).net_pence == -15000

    by = {"actor": None, "now": NOW, "text": "Looked at again"}
    with pytest.raises(RefusalError, match="only once"):
        accepted(point, "gap-site", GAP_SITE, now=NOW)
    with pytest.raises(RefusalError, match="only once"):
        complete(second)
    with pytest.raises(RefusalError, match="only once"):
        operations.amend_completion(order=faulty, facts={"erroneous_application": False}, **by)
    operations.undo_completion(order=first, **by)
    assert complete(second).net_pence == -15000


def test_a_gap_sites_allowance_waits_for_the_end_of_its_first_year(point):
    facts = GAP_SITE | {"first_year_charges": 1000}
    with pytest.raises(RefusalError, match="from 1 July 2020"):
        accepted(point, "gap-site-allowance", facts, now=london("2020-06-30 09:00"))

    assert complete(accepted(point, "gap-site-allowance", facts, now=london("2020-07-01 09:00"))).net_pence == -35000


def test_notice_is_due_three_business_days_before_the_first_of_a_month(logger_data):
    ends = {
        date(2021, 1, 2): date(2021, 1, 31),
        date(2020, 7, 29): date(2020, 7, 31),
        date(2020, 7, 30): date(2020, 8, 31),
        # 31 August was a bank holiday.
        date(2020, 8, 26): date(2020, 8, 31),
        date(2020, 8, 27): date(2020, 9, 30),
    }

    assert {day: last_day_after_notice(logger_data, day) for day in ends} == ends


@pytest.mark.parametrize(("day", "periods"), [("2020-07-29", 2), ("2020-07-30", 3)])
def test_late_notice_pays_for_one_more_month_and_no_further(logger_data, retailer_user, day, periods):
    operations.give_notice(order=logger_data, actor=retailer_user, now=london(f"{day} 09:00"))
    charge_due_items(wholesaler=logger_data.wholesaler, until=date(2020, 12, 1), now=london("2020-12-01 09:00"))

    assert (RecurringItem.objects.get().periods_charged, check_books()) == (periods, [])
    with pytest.raises(RefusalError, match="no recurring charge"):
        operations.give_notice(order=logger_data, actor=retailer_user, now=london("2020-12-01 09:00"))


def test_only_the_desk_can_record_an_earlier_notice_which_takes_back_the_months_since(logger_data, retailer_user):
    now = london("2020-10-20 09:00")
    charge_due_items(wholesaler=logger_data.wholesaler, until=now.date(), now=now)
    with pytest.raises(RefusalError, match="the day on which you give it"):
        operations.give_notice(order=logger_data, received_on=date(2020, 7, 1), actor=retailer_user, now=now)

    operations.give_notice(order=logger_data, received_on=date(2020, 7, 1), actor=None, now=now)
    assert (RecurringItem.objects.get().ends_on, check_books()) == (date(2020, 7, 31), [])


def test_an_invoiced_month_below_the_standard_is_credited_once(logger_data):
    by = {"order": logger_data, "actor": None, "now": london("2020-08-05 09:00")}
    charge_due_items(wholesaler=logger_data.wholesaler, until=date(2020, 7, 31), now=by["now"])
    with pytest.raises(RefusalError, match="no invoiced charge for July 2020"):
        operations.credit_free_month(month=date(2020, 7, 1), **by)
    issue(logger_data.wholesaler, logger_data.retailer, month=date(2020, 7, 1), now=by["now"])

    with pytest.raises(RefusalError, match="from 1 to 2"):
        operations.credit_free_month(month=date(2020, 7, 1), quantity=3, **by)
    operations.credit_free_month(month=date(2020, 7, 15), quantity=1, **by)
    operations.credit_free_month(month=date(2020, 6, 1), **by)
    with pytest.raises(RefusalError, match="left to credit"):
        operations.credit_free_month(month=date(2020, 7, 1), **by)
    assert (sorted(each.gross_pence for each in CreditRequest.objects.all()), check_books()) == ([1200, 2400], [])


def test_the_retailer_is_told_the_last_day_before_giving_notice(logger_data, retailer_user, time_machine):
    time_machine.move_to(london("2020-07-30 09:00"))
    client, address = client_for(retailer_user), reverse("workorders:give-notice", args=[logger_data])

    assert "it ends the service on 31 August 2020" in text_of(client.get(address))
    assert "last day on 31 August 2020" in text_of(client.post(address, {"seen": logger_data.version}, follow=True))


@pytest.mark.usefixtures("june_2022")
def test_finance_is_told_that_a_request_is_with_the_desk(submitted_request, finance_user, desk_user):
    desk, finance = (
        text_of(client_for(each).get(submitted_request.get_absolute_url())) for each in (desk_user, finance_user)
    )

    assert ("Accept or reject" in desk, "Accept or reject" in finance, "With the desk" in finance) == (
        True,
        False,
        True,
    )
