"""A draft's impact and a correction's rebilling, on real work orders and a real month of supply."""

from datetime import date
from itertools import count

import pytest
from django.core.management import call_command
from django.db.models import Sum
from django.urls import reverse

from charges import engine
from charges.billing.models import Charge
from charges.tariffs import operations
from charges.tariffs.admin.editors import url_of
from charges.tariffs.queries import Versions
from charges.tariffs.queries.impact import impact_of
from charges.tariffs.sources import SOURCES
from portal.accounts.roles import Role
from portal.core.errors import ConflictError
from tests.charges.tariffs.admin import pages
from tests.fixtures.billing import csv_rows
from tests.fixtures.corrections import DALE, charge_june
from tests.fixtures.jobs import run_jobs
from tests.fixtures.moorside import NOW, change
from tests.fixtures.parties import client_for, make_user
from tests.fixtures.supply import make_supply_point, read_meter, run_month
from tests.fixtures.tariffs import publish_correction

JUNE = {"first": date(2031, 6, 1), "last": date(2031, 6, 30)}


@pytest.fixture
def june(moorside, moorside_year, retailer, other_retailer):
    charge_june(moorside, retailer, other_retailer)
    assert on_the_ledger() == 31600


@pytest.fixture
def finance(moorside):
    return client_for(make_user(moorside, Role.FINANCE))


def on_the_ledger():
    return Charge.objects.aggregate(pence=Sum("amount_pence"))["pence"]


def measured(year):
    repricing = operations.measure_impact(year=year, **JUNE, actor=None, now=NOW)
    run_jobs()
    repricing.refresh_from_db()
    return repricing


def corrected(year, amounts, **options):
    correction = publish_correction(year, amounts, **options)
    run_jobs()
    return correction, reverse("tariffs:correction", args=[correction.pk])


def test_a_drafts_impact_is_told_by_retailer_and_by_service_and_charges_nothing(june, moorside_draft):
    impact = impact_of(measured(moorside_draft))

    # The new year has 365 days, so the fixed charge is £80.52 × 30 ÷ 365 = £6.62.
    figures = [(26000, 28600), (5600, 6162)]
    assert [(row.old_pence, row.new_pence) for row in impact.by_retailer.rows] == figures
    assert [row.name for row in impact.by_retailer.rows] == ["Weir Utilities (specimen)", "Brook Retail (specimen)"]
    assert [row.name for row in impact.by_service.rows] == ["Test a meter", "Metered water"]
    assert on_the_ledger() == 31600


def test_work_that_a_draft_cannot_price_is_listed_and_an_edit_makes_the_impact_stale(june, moorside_draft, analyst):
    change(moorside_draft, ("rates", 5), amount=None, status="missing")
    measured(moorside_draft)
    change(moorside_draft, ("terms",), overtime_percent="10")

    told = pages.text_of(client_for(analyst).get(url_of("impact", moorside_draft)))

    assert "2 charges would have no price" in told
    assert "(7.20) is missing" in told
    assert "The draft has changed since this was measured" in told


def test_a_correction_lists_only_the_charges_from_its_day_and_waits_for_finance(
    june, moorside_year, finance, mailoutbox
):
    correction, _ = corrected(moorside_year, {"7.20": "103"}, effective_from=date(2031, 6, 15))

    rows = csv_rows(finance.get(reverse("tariffs:altered-charges", args=[correction.pk])))

    assert [(row["Date"], row["Change"]) for row in rows] == [("2031-06-20", "-27.00")]
    assert "For you to decide" in pages.text_of(finance.get(reverse("tariffs:corrections")))
    assert sum("A correction alters charges" in mail.subject for mail in mailoutbox) == 1
    assert on_the_ledger() == 31600


def test_finance_rebills_the_differences_once(june, moorside_year, finance):
    correction, page = corrected(moorside_year, {"7.20": "103", "dale": "1.5"})

    pages.submit(finance, page, {"decision": "rebill"})
    run_jobs()

    assert on_the_ledger() == 31600 - 2 * 2700 + 1000
    assert "Charges rebilled: 3" in pages.text_of(finance.get(page))
    call_command("check_books")
    with pytest.raises(ConflictError, match="has already chosen"):
        operations.decide_rebilling(
            repricing=correction.repricings.get(), decision="rebill", reason="", actor=None, now=NOW
        )


def test_an_item_that_fails_to_rebill_says_so_and_the_rest_are_rebilled(june, moorside_year, finance, monkeypatch):
    correction, page = corrected(moorside_year, {"7.20": "103", "dale": "1.5"})
    faulty = correction.repricings.get().items.filter(service="B3").first()
    rebill = SOURCES[faulty.source].rebill

    def fail_after_writing(year, keys, **options):
        notes = rebill(year, keys, **options)
        if faulty.key in keys:
            raise ZeroDivisionError
        return notes

    monkeypatch.setattr(SOURCES[faulty.source], "rebill", fail_after_writing)
    pages.submit(finance, page, {"decision": "rebill"})
    run_jobs()

    assert on_the_ledger() == 31600 - 2700 + 1000
    assert "Not rebilled. An unexpected error stopped this (ZeroDivisionError)" in pages.text_of(finance.get(page))
    call_command("check_books")


def test_an_item_that_fails_in_an_impact_says_so_and_the_rest_are_priced(june, moorside_draft, analyst, monkeypatch):
    price, calls = engine.price, count()
    monkeypatch.setattr(engine, "price", lambda *case: price(*case) if next(calls) else 1 / 0)

    total = impact_of(measured(moorside_draft)).total

    assert (total.priced, total.unpriced) == (2, 1)
    assert "(ZeroDivisionError)" in pages.text_of(client_for(analyst).get(url_of("impact", moorside_draft)))


def test_finance_can_leave_the_charges_with_a_reason_and_a_later_run_respects_that(
    june, moorside, moorside_year, finance
):
    _, page = corrected(moorside_year, {"7.20": "103", "dale": "1.5"})
    assert "Say why" in pages.text_of(pages.submit(finance, page, {"decision": "leave"}))

    told = pages.text_of(pages.submit(finance, page, {"decision": "leave", "reason": "Too small to chase."}))
    run_jobs()
    run_month(moorside, date(2031, 6, 1))

    assert "Too small to chase." in told
    assert Charge.objects.filter(batch__retailer__code="brook").aggregate(pence=Sum("amount_pence"))["pence"] == 5600


def test_days_that_a_later_correction_has_taken_over_are_not_rebilled_from_the_earlier(june, moorside_year, finance):
    second, page = corrected(moorside_year, {"7.20": "103"})
    corrected(second, {"7.20": "500"}, effective_from=date(2031, 6, 15))

    pages.submit(finance, page, {"decision": "rebill"})
    run_jobs()

    assert on_the_ledger() == 31600 - 2700


def test_another_wholesalers_finance_cannot_decide(moorside_year, finance_user):
    _, page = corrected(moorside_year, {"7.20": "103"})

    assert client_for(finance_user).post(page, {"decision": "rebill"}).status_code == 404


def rebilled(finance, page):
    pages.submit(finance, page, {"decision": "rebill"})
    run_jobs()


def unused_point(moorside, retailer):
    """It has a standing charge and no volume, so the price of water alters nothing until its read is corrected."""
    point = make_supply_point(moorside, retailer, DALE, day=date(2031, 6, 1))
    read_meter(point, {"2031-06-01": 0, "2031-07-01": 0})
    run_month(moorside, date(2031, 6, 1))
    return point


def volume_charged(point):
    return sum(Charge.objects.filter(spid=point.spid, explanation__unit="m³").values_list("amount_pence", flat=True))


def correct_read(point):
    read_meter(point, {"2031-07-01": 10})
    run_jobs()
    run_month(point.wholesaler, date(2031, 6, 1))


@pytest.mark.parametrize("read_is_corrected", ["first", "meanwhile", "last"])
def test_a_rebilled_correction_counts_whenever_the_read_is_corrected(
    june, moorside, moorside_year, retailer, finance, read_is_corrected
):
    point = unused_point(moorside, retailer)
    if read_is_corrected == "first":
        correct_read(point)
    _, page = corrected(moorside_year, {"dale": "1.5"})
    if read_is_corrected == "meanwhile":
        correct_read(point)
    rebilled(finance, page)
    if read_is_corrected == "last":
        correct_read(point)

    assert volume_charged(point) == 1500


def test_a_correction_that_altered_nothing_counts_without_a_decision(moorside, moorside_year, retailer):
    point = unused_point(moorside, retailer)
    corrected(moorside_year, {"dale": "1.5"})

    correct_read(point)

    assert volume_charged(point) == 1500


@pytest.mark.parametrize("starts", [date(2031, 6, 1), date(2031, 6, 12)])
def test_a_rebill_posts_no_rows_for_lines_whose_price_stands(june, moorside, moorside_year, finance, starts):
    run_month(moorside, date(2031, 6, 1))
    supply_rows = Charge.objects.filter(batch__kind="primary").count()

    rebilled(finance, corrected(moorside_year, {"7.20": "103"}, effective_from=starts)[1])

    assert run_month(moorside, date(2031, 6, 1)).lines == 0
    assert Charge.objects.filter(batch__kind="primary").count() == supply_rows


def test_rebilling_the_price_of_water_leaves_the_standing_charges_row(june, moorside_year, finance):
    rebilled(finance, corrected(moorside_year, {"dale": "1.5"})[1])

    assert set(Charge.objects.exclude(batch__corrects=None).values_list("explanation__unit", flat=True)) == {"m³"}


def test_a_correction_that_was_left_stays_out_of_the_days_before_one_that_is_rebilled(june, moorside_year, finance):
    second, page = corrected(moorside_year, {"dale": "9"})
    pages.submit(finance, page, {"decision": "leave", "reason": "Too late."})
    third, page = corrected(second, {"dale": "1.5"}, effective_from=date(2031, 6, 16))
    rebilled(finance, page)

    spans = Versions(moorside_year.wholesaler_id).due(JUNE["first"], JUNE["last"], {moorside_year.pk, third.pk})

    assert [(span.first.day, span.year) for span in spans] == [(1, moorside_year), (16, third)]


@pytest.mark.parametrize("is_overtaken_first", [True, False])
def test_a_rebilled_correction_keeps_only_the_days_that_were_its_own_when_finance_chose(
    june, moorside_year, finance, is_overtaken_first
):
    second, page = corrected(moorside_year, {"7.20": "103"})
    if not is_overtaken_first:
        rebilled(finance, page)
    corrected(second, {"7.20": "500"}, effective_from=date(2031, 6, 15))
    if is_overtaken_first:
        rebilled(finance, page)

    due = [Versions(second.wholesaler_id).due_on(date(2031, 6, day), {moorside_year.pk}) for day in (14, 15)]

    assert due == [second, moorside_year if is_overtaken_first else second]
