from datetime import date
from decimal import Decimal

import pytest
from django.db import IntegrityError
from django.urls import reverse

from charges.billing import operations
from charges.billing.books import check_books
from charges.billing.models import ChargeBatch
from charges.billing.queries.drafts import drafts_for
from charges.billing.queries.reports import vat_summary
from charges.billing.queries.vat_rates import vat_percent_on
from portal.core.errors import RefusalError
from tests.fixtures.billing import ISSUED_AT, JULY, JUNE, at, bill, close, issue, post, post_water
from tests.fixtures.parties import client_for

ACT = {"actor": None, "now": ISSUED_AT}


def set_rate(wholesaler, starts_on, percent):
    return operations.set_vat_rate(wholesaler=wholesaler, starts_on=starts_on, percent=Decimal(percent), **ACT)


@pytest.fixture
def at_month_end(wholesaler):
    operations.change_terms(wholesaler=wholesaler, changes={"time_of_supply": "month-end"}, **ACT)


@pytest.mark.parametrize(("starts", "vat"), [(7, 1750), (8, 2000)])
def test_a_new_charge_bears_the_rate_on_the_day_of_issue_as_its_draft_shows(
    wholesaler, other_wholesaler, retailer, finance_user, time_machine, starts, vat
):
    time_machine.move_to(ISSUED_AT)
    post(wholesaler, retailer, "100")
    set_rate(wholesaler, date(2022, 7, starts), "17.5")
    set_rate(other_wholesaler, JUNE, "5")
    (draft,) = drafts_for(wholesaler, JUNE)
    query = {"month": "2022-06", "retailer": "brook", "kind": "non-primary"}
    page = client_for(finance_user).get(reverse("billing:draft"), query).context
    invoice = issue(wholesaler, retailer)

    assert draft.sums.vat_pence == page["sums"].vat_pence == invoice.vat_pence == vat
    assert page["lines"][0].vat_percent == invoice.lines.get().vat_percent == Decimal(vat) / 100
    assert (invoice.tax_point, invoice.accounted_on, check_books()) == (date(2022, 7, 7), date(2022, 7, 7), [])


def test_a_correction_bears_the_rate_at_which_its_batch_was_invoiced(wholesaler, retailer):
    first = post_water(wholesaler, retailer, {"A": 100})
    post_water(wholesaler, retailer, {"A": -50}, corrects=first)
    set_rate(wholesaler, JULY, "25")
    assert issue(wholesaler, retailer, kind="primary").vat_pence == 2500
    set_rate(wholesaler, date(2022, 8, 1), "10")
    post_water(wholesaler, retailer, {"A": -20}, corrects=first)
    assert issue(wholesaler, retailer, kind="primary", now=at(2022, 8, 7)).vat_pence == -1000


def test_a_batchs_rate_cannot_change_except_as_it_joins_an_invoice(wholesaler, retailer):
    post(wholesaler, retailer, "1")
    with pytest.raises(IntegrityError, match="cannot be changed"):
        ChargeBatch.objects.update(vat_percent=Decimal(5))


@pytest.mark.usefixtures("at_month_end")
class TestSupplyAtTheMonthsEnd:
    def test_it_gives_the_date_the_rate_and_the_return(self, wholesaler, retailer):
        set_rate(wholesaler, JULY, "25")
        invoice = bill(wholesaler, retailer, "100")
        assert (invoice.tax_point, invoice.accounted_on) == (date(2022, 6, 30), date(2022, 6, 30))
        assert [(row.month, row.vat_pence) for row in vat_summary(wholesaler, JUNE, JULY)] == [(JUNE, 2000)]
        assert check_books() == []

    def test_it_gives_way_to_the_date_of_issue_once_the_month_is_closed(self, wholesaler, retailer):
        close(wholesaler, 6, now=at(2022, 7, 2))
        assert bill(wholesaler, retailer, "100").tax_point == date(2022, 7, 7)

    def test_it_does_not_backdate_a_correction(self, wholesaler, retailer):
        first = post_water(wholesaler, retailer, {"A": 100})
        issue(wholesaler, retailer, kind="primary")
        post_water(wholesaler, retailer, {"A": -20}, corrects=first)
        assert issue(wholesaler, retailer, kind="primary", now=at(2022, 10, 20)).accounted_on == date(2022, 10, 20)


def test_a_rate_that_starts_in_a_closed_month_is_neither_set_nor_removed(wholesaler):
    rate = set_rate(wholesaler, date(2022, 6, 30), "17.5")
    close(wholesaler, 6, now=at(2022, 7, 2))
    with pytest.raises(RefusalError, match="June 2022 is closed, so a rate of VAT cannot be dated 30 June 2022"):
        set_rate(wholesaler, date(2022, 6, 30), "5")
    with pytest.raises(RefusalError, match="June 2022 is closed"):
        operations.remove_vat_rate(rate=rate, **ACT)
    operations.remove_vat_rate(rate=set_rate(wholesaler, JULY, "5"), **ACT)
    assert vat_percent_on(wholesaler.pk, JULY) == Decimal("17.5")
