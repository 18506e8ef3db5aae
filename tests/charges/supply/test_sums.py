"""A supply point's three sums, on its pages and in the API."""

from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from charges.billing.operations import request_credit
from charges.billing.queries.concessions import Part
from charges.supply import operations
from charges.supply.queries.overview import sums_by_month
from portal.accounts.roles import Role
from tests.charges.supply.helpers import BY, june
from tests.fixtures.billing import ISSUED_AT, JULY, at, issue
from tests.fixtures.pages import words_of
from tests.fixtures.parties import api_for, client_for, make_user
from tests.fixtures.supply import read_meter, run_month
from tests.fixtures.tariffs import publish_correction


@pytest.fixture
def volume(wholesaler, retailer, affinity_year, volume_ref, metered_point):
    """June's invoiced line for 100 m³ at £2."""
    publish_correction(affinity_year, {volume_ref: "2"})
    read_meter(metered_point, {"2022-06-01": 0, "2022-07-01": 100})
    run_month(wholesaler)
    return issue(wholesaler, retailer, kind="primary").lines.get(explanation__ref=volume_ref)


def overcharge(line, spid, pence):
    amounts = {Part(line.pk, spid): pence}
    return request_credit(invoice=line.invoice, amounts=amounts, reason="Too high", actor=None, now=ISSUED_AT)


def correct_read(point, value):
    read_meter(point, {"2022-07-01": value})
    run_month(point.wholesaler)


def months_for(user, point, **query):
    return api_for(user).get(f"/api/v1/supply-points/{point.spid}/sums/", query).json()


def test_a_month_shows_its_sums_its_documents_and_its_credits(volume, metered_point, retailer_user):
    note = overcharge(volume, metered_point.spid, 4000).credit_note
    correct_read(metered_point, 95)
    correct_read(metered_point, 105)

    (month,) = months_for(retailer_user, metered_point)

    charge = next(each for each in month["charges"] if each["ref"] == volume.explanation.ref)
    assert [charge[name] for name in ("due", "conceded", "billed", "not_yet_invoiced")] == [
        *("210.00", "40.00", "170.00", "10.00")
    ]
    assert [(each["id"], each["net"]) for each in month["documents"]] == [
        (volume.invoice_id, f"{volume.invoice.net_pence / 100:.2f}"),
        (note.pk, "-40.00"),
    ]
    assert [(each["kind"], each["agreed"]) for each in month["credits"]] == [("overcharge", "40.00")]
    page = client_for(retailer_user).get(reverse("supply:charges", args=[metered_point.spid]), {"month": "2022-06"})
    assert "£210.00 £40.00 £170.00£10.00 not yet invoiced" in words_of(page)
    assert (note.get_absolute_url() in page.text, "/credits/" in page.text) == (True, False)


def test_a_month_says_how_much_of_an_overcharge_a_fall_has_met(volume, metered_point, finance_user):
    overcharge(volume, metered_point.spid, 4000)
    correct_read(metered_point, 95)
    page = client_for(finance_user).get(reverse("supply:charges", args=[metered_point.spid]), {"month": "2022-06"})
    assert "£190.00 £30.00 £160.00" in words_of(page)
    assert "has met £10.00 of this" in page.text


def test_a_group_credit_is_mentioned_and_is_in_no_sum(volume, metered_point, finance_user):
    overcharge(volume, "", 4000)
    (month,) = months_for(finance_user, metered_point)
    assert (month["conceded"], month["credits"], month["group_credits"][0]["agreed"]) == ("0.00", [], "40.00")
    assert "Its line has a group credit" in client_for(finance_user).get(metered_point.get_absolute_url()).text


def cancel(invoice):
    return request_credit(invoice=invoice, reason="Not theirs", actor=None, now=ISSUED_AT)


@pytest.mark.parametrize("read", [100, 130, 70])
def test_a_cancelled_invoice_leaves_all_conceded_and_nothing_billed(
    volume, metered_point, finance_user, settings, read
):
    settings.SLUICE_SECOND_APPROVER_ABOVE = Decimal(10_000)
    cancel(volume.invoice)
    correct_read(metered_point, read)

    (month,) = months_for(finance_user, metered_point)

    due = f"{volume.invoice.net_pence / 100 + 2 * (read - 100):.2f}"
    assert [month[name] for name in ("due", "conceded", "billed", "not_yet_invoiced")] == [due, due, "0.00", "0.00"]
    page = client_for(finance_user).get(reverse("supply:charges", args=[metered_point.spid]), {"month": "2022-06"})
    assert (f"£{due} £{due} £0.00" in words_of(page), "yet invoiced" in page.text) == (True, False)


def test_cancelling_an_invoice_that_only_raised_a_charge_concedes_only_the_rise(volume, metered_point, finance_user):
    correct_read(metered_point, 110)
    cancel(issue(metered_point.wholesaler, volume.invoice.retailer, kind="primary"))
    (month,) = months_for(finance_user, metered_point)
    assert (month["conceded"], month["billed"]) == ("20.00", f"{volume.invoice.net_pence / 100:.2f}")


@pytest.mark.parametrize("is_named", [True, False])
def test_a_primary_line_names_the_credit_that_it_adjusts(volume, metered_point, retailer_user, is_named):
    note = overcharge(volume, metered_point.spid if is_named else "", 4000).credit_note
    correct_read(metered_point, 50)
    later = issue(note.wholesaler, note.retailer, kind="primary", month=JULY, now=at(2022, 8, 7))
    page = words_of(client_for(retailer_user).get(later.get_absolute_url()))
    assert f"Corrects {volume.invoice.number} of 7 July 2022. Adjusts the credit of 7 July 2022 ({note.number})" in page


def test_each_retailer_sees_only_its_own_part_of_a_month(volume, metered_point, other_retailer, finance_user):
    overcharge(volume, "", 4000)
    operations.change_supply_point(supply_point=metered_point, day=june(16), retailer=other_retailer, **BY)
    run_month(metered_point.wholesaler)

    (theirs,) = months_for(make_user(other_retailer, Role.RETAILER), metered_point)

    assert (theirs["retailer"], theirs["documents"], theirs["group_credits"]) == (other_retailer.code, [], [])
    assert len(months_for(finance_user, metered_point, month="2022-06")) == 2
    assert months_for(finance_user, metered_point, month="2022-05") == []


def test_more_months_take_no_more_queries(volume, metered_point, finance_user):
    def queries():
        with CaptureQueriesContext(connection) as made:
            return len(sums_by_month(metered_point, finance_user)), len(made)

    _, for_one = queries()
    read_meter(metered_point, {"2022-09-01": 300})
    for month in (7, 8):
        run_month(metered_point.wholesaler, date(2022, month, 1))
    assert queries() == (3, for_one)
