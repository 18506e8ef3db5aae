"""A correction changes only what it names, from its day, and is carried into later versions."""

from datetime import date, timedelta
from decimal import Decimal
from itertools import permutations

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse

from charges.tariffs import operations
from charges.tariffs.admin.editors import url_of
from charges.tariffs.documents.editing import with_part, without_part
from charges.tariffs.models import Repricing, TariffYear
from charges.tariffs.operations.drafts import start_draft
from charges.tariffs.queries import Versions, check_year, document_of, tariff_in_force
from charges.tariffs.queries.impact import impact_of
from portal.accounts.roles import Role
from portal.core.errors import RefusalError
from tests.charges.tariffs.admin.pages import submit, text_of
from tests.charges.tariffs.operations.test_loading import load
from tests.charges.tariffs.operations.test_repricing import on_the_ledger
from tests.fixtures.corrections import amount_on, charge_june, draft_correction, publish_confirmed
from tests.fixtures.jobs import run_jobs
from tests.fixtures.moorside import MOORSIDE_FILE, NOW
from tests.fixtures.parties import client_for, make_user
from tests.fixtures.tariffs import with_amounts

APRIL, MID_JUNE, OCTOBER, DECEMBER = date(2031, 4, 1), date(2031, 6, 16), date(2031, 10, 16), date(2031, 12, 1)


@pytest.fixture
def correct(moorside_year, analyst, settings):
    settings.SLUICE_TARIFF_SECOND_APPROVER = False
    return lambda day, change: publish_confirmed(draft_correction(day, change), analyst)


@pytest.fixture
def prices(moorside):
    return lambda ref: [amount_on(moorside, day, ref) for day in (APRIL, OCTOBER, DECEMBER)]


def figures(text):
    return [Decimal(each) for each in text.split()]


@pytest.mark.parametrize("order", list(permutations(range(3))), ids=str)
def test_the_prices_are_the_same_in_whatever_order_corrections_are_published(correct, prices, order):
    corrections = [
        (APRIL, {"7.20": "103", "crew": "85"}),
        (OCTOBER, {"dale": "1.5", "crew": "90"}),
        (DECEMBER, {"dale": "1.6"}),
    ]
    for number in order:
        correct(*corrections[number])

    assert prices("7.20") == figures("103 103 103")
    assert prices("dale") == figures("1.25 1.5 1.6")
    assert prices("crew") == figures("85 90 90")


def test_a_second_correction_for_the_same_day_replaces_only_what_it_names(correct, prices):
    correct(OCTOBER, {"dale": "1.5", "crew": "90"})
    correct(OCTOBER, {"dale": "1.2500"})

    assert (prices("dale"), prices("crew")) == (figures("1.25 1.25 1.25"), figures("82 90 90"))


def test_a_price_that_was_raised_and_put_back_stays_put_back(correct, prices):
    correct(OCTOBER, {"crew": "90"})
    correct(DECEMBER, {"crew": "82.00"})
    correct(APRIL, {"crew": "70"})

    assert prices("crew") == figures("70 90 82")


def test_a_later_price_still_holds_after_the_earlier_days_have_matched_it_for_a_while(correct, prices):
    correct(OCTOBER, {"crew": "90"})
    correct(APRIL, {"crew": "90"})
    correct(APRIL, {"crew": "70"})

    assert prices("crew") == figures("70 90 90")


def test_rules_tables_and_terms_are_carried_too(correct, moorside):
    def mend(document):
        document = with_part(document, ("terms",), {"service_level_business_days": 9})
        document = with_part(document, ("tables", 0), {"rows": [["up to 40", "7.01", "7.02"]]})
        return without_part(document, ("services", 0, "rules", 0))

    correct(OCTOBER, lambda document: with_part(document, ("terms",), {"overtime_percent": "10"}))
    correct(APRIL, mend)

    for day, overtime in ((APRIL, 0), (OCTOBER, 10)):
        document = document_of(tariff_in_force(moorside, day))
        assert (document.terms.service_level_business_days, document.terms.overtime_percent) == (9, overtime)
        assert (document.tables[0].rows[0][0], len(document.services[0].rules)) == ("up to 40", 1)


def test_a_correction_that_would_break_a_later_version_is_stopped(correct):
    supplement = {"when": {"moorland": "yes"}, "action": "charge", "target": "quarry", "quantity": "5"}
    correct(OCTOBER, lambda document: with_part(document, ("services", 1, "rules", 2), supplement))

    with pytest.raises(RefusalError, match=r"From 16 October 2031, Service B3.*“quarry”"):
        correct(APRIL, lambda d: d.model_copy(update={"rates": [rate for rate in d.rates if rate.ref != "quarry"]}))


def test_moving_a_drafts_day_keeps_what_it_names_and_nothing_else(correct, prices, analyst):
    correct(OCTOBER, {"dale": "1.5"})
    draft = draft_correction(DECEMBER, {"7.20": "103"})

    operations.amend_correction(year=draft, effective_from=APRIL, reason="Sooner", actor=None, now=NOW)
    publish_confirmed(TariffYear.objects.get(pk=draft.pk), analyst)

    assert (prices("dale"), prices("7.20")) == (figures("1.25 1.5 1.5"), figures("103 103 103"))


def test_a_draft_that_was_started_from_the_latest_version_does_not_backdate_it(correct, prices, moorside, analyst):
    rise = correct(OCTOBER, {"dale": "1.5"})
    origin = {"based_on": rise, "effective_from": APRIL, "correction_reason": "A slip"}
    document = with_amounts(document_of(rise), {"7.20": "103"})

    publish_confirmed(
        start_draft(wholesaler=moorside, document=document, summary="", actor=None, now=NOW, **origin), analyst
    )

    assert (prices("dale"), prices("7.20")) == (figures("1.25 1.5 1.5"), figures("103 103 103"))


def test_the_page_shows_each_periods_prices_and_which_change_holds(correct, analyst):
    correct(OCTOBER, {"dale": "1.5000", "crew": "90"})
    draft = draft_correction(APRIL, {"7.20": "103", "crew": "85"})

    for page in ("publish", "compare"):
        told = text_of(client_for(analyst).get(url_of(page, draft)))
        assert "1 Apr 2031 to 15 Oct 203116 Oct 2031 to 31 Mar 2032" in told
        assert "Test a meter £103.00was £130.00£103.00was £130.00" in told
        assert "Crew of two £85.00was £82.00£90.00" in told
        assert "£1.2500£1.5000" in told
        assert "Where this correction ends on 16 October 2031" in told


@pytest.fixture
def finance(moorside, moorside_year, retailer, other_retailer):
    charge_june(moorside, retailer, other_retailer)
    return client_for(make_user(moorside, Role.FINANCE))


def decide(finance, year, decision):
    run_jobs()
    submit(finance, reverse("tariffs:correction", args=[year.pk]), {"decision": decision, "reason": "Agreed"})
    run_jobs()


def test_finance_decides_once_and_only_what_the_correction_names_is_rebilled(correct, finance, analyst):
    decide(finance, correct(MID_JUNE, {"dale": "1.5"}), "rebill")
    assert on_the_ledger() == 31600 + 500
    draft = draft_correction(APRIL, {"7.20": "103", "fixed": "146.40"})
    foreseen = operations.measure_impact(year=draft, first=APRIL, last=draft.ends, actor=None, now=NOW)
    run_jobs()

    correction = publish_confirmed(draft, analyst)
    decide(finance, correction, "rebill")

    # Two tests fall by £27, and June's fixed charge rises by £6.
    assert on_the_ledger() == 32100 - 5400 + 600
    for repricing in (foreseen, Repricing.objects.get(for_finance=True, tariff_year__version__gt=2)):
        assert sorted(item.change_pence for item in repricing.items.all()) == [-2700, -2700, 600]
        assert impact_of(repricing).total.old_pence == 32100
    call_command("check_books")


def test_a_correction_that_is_left_is_left_in_every_period(correct, finance, moorside, moorside_year):
    rise = correct(MID_JUNE, {"dale": "1.5"})
    decide(finance, rise, "rebill")
    correction = correct(APRIL, {"7.20": "103"})
    decide(finance, correction, "leave")

    versions = Versions(moorside.pk)
    assert [span.year for span in versions.due(APRIL, OCTOBER, {moorside_year.pk})] == [moorside_year, rise]
    assert [span.year.version for span in versions.due(APRIL, OCTOBER, {correction.pk})] == [3, 4]
    assert on_the_ledger() == 32100
    call_command("check_books")


def test_finance_is_told_when_a_list_takes_in_a_correction_that_they_have_not_rebilled(correct, finance):
    rise = correct(MID_JUNE, {"dale": "1.5"})
    run_jobs()
    correction = correct(APRIL, {"7.20": "103"})
    run_jobs()

    assert "Version 2, from 16 Jun 2031, has not been rebilled" in text_of(
        finance.get(reverse("tariffs:correction", args=[correction.pk]))
    )
    assert "Rebill the differences?" not in text_of(finance.get(reverse("tariffs:correction", args=[rise.pk])))
    assert text_of(finance.get(reverse("tariffs:corrections"))).count("For you to decide") == 1


def test_a_list_that_a_later_correction_cuts_short_shows_the_sum_that_is_then_billed(correct, finance):
    rise = correct(APRIL, {"dale": "1.5"})
    run_jobs()
    correct(MID_JUNE, {"dale": "1.25"})
    page = reverse("tariffs:correction", args=[rise.pk])
    assert "being worked out again" in text_of(finance.get(page))
    run_jobs()

    # Of June's 40 m³, the first half still rises by 25p.
    assert impact_of(Repricing.objects.get(tariff_year=rise)).total.change_pence == 500
    decide(finance, rise, "rebill")
    assert on_the_ledger() == 31600 + 500
    call_command("check_books")


def test_a_correction_that_was_left_says_so_when_a_later_one_bills_it(correct, finance):
    decide(finance, correct(MID_JUNE, {"dale": "1.5"}), "leave")
    decide(finance, correct(APRIL, {"7.20": "103"}), "rebill")
    assert "Left, then rebilled with a later one" in text_of(finance.get(reverse("tariffs:corrections")))


def test_next_years_draft_is_warned_of_a_correction_made_since_it_was_copied(correct, moorside_year, analyst):
    draft = operations.copy_year(source=moorside_year, starts=date(2032, 4, 1), actor=analyst, now=NOW)
    assert check_year(draft).warnings == []
    correct(APRIL, {"7.20": "103"})
    assert "has since corrected: Rate 7.20" in check_year(draft).warnings[0].message


def test_the_schedules_say_when_each_version_gives_way(correct, analyst):
    correct(OCTOBER, {"dale": "1.5"})
    correct(APRIL, {"7.20": "103"})
    rows = client_for(analyst).get(reverse("tariffs:schedules")).context["rows"]
    ends = {row["year"].version: row["ends"] for row in rows}
    assert ends == {1: None, 2: None, 3: OCTOBER - timedelta(1), 4: date(2032, 3, 31)}


@pytest.fixture
def file_with(tmp_path, moorside_year):
    """The year's file with another hourly rate and service level, which no example depends on."""

    def write(crew="82.00", days=15):
        text = MOORSIDE_FILE.read_text().replace("82.00", crew).replace("business_days: 15", f"business_days: {days}")
        (path := tmp_path / f"{crew}-{days}.yaml").write_text(text)
        return path

    return write


def test_a_file_is_carried_on_and_no_command_does_anything_twice(file_with, prices, moorside):
    commands = [(file_with(),), (file_with("90"), f"--effective-from={OCTOBER}"), (file_with(days=9),)]
    said = [load(*command) for command in commands]

    assert all("already published" in load(*command) for command in [*commands[1:], (file_with("90"),)])
    assert prices("crew") == figures("82 90 90")
    assert document_of(tariff_in_force(moorside, DECEMBER)).terms.service_level_business_days == 9
    assert "16 October 2031 to 31 March 2032, version 4:\n    Terms: " in said[2]


@pytest.mark.parametrize(("day", "expected"), [(DECEMBER, "82 90 82"), (OCTOBER, "82 82 82")])
def test_going_back_to_an_earlier_file_is_a_change_like_any_other(file_with, prices, day, expected):
    load(file_with("90"), f"--effective-from={OCTOBER}")

    assert "Rate crew: from £90.00 to £82.00" in load(file_with(), f"--effective-from={day}")
    assert "already published" in load(file_with(), f"--effective-from={day}")
    assert prices("crew") == figures(expected)


def test_a_file_can_be_gone_back_to_with_no_day_but_does_not_undo_a_correction_by_pages(file_with, prices, correct):
    load(file_with("90"))
    load(file_with())
    correct(APRIL, {"7.20": "103"})

    assert "already published" in load(file_with())
    assert (prices("crew"), prices("7.20")) == (figures("82 82 82"), figures("103 103 103"))


def test_two_files_for_one_year_do_not_undo_each_other_each_time(file_with):
    for _ in range(2):
        load(file_with(), file_with("90"))

    assert TariffYear.objects.count() == 2


def test_a_file_that_would_backdate_a_later_change_has_to_say_so(file_with, prices):
    load(file_with("90"), f"--effective-from={OCTOBER}")

    with pytest.raises(CommandError, match="would backdate them to 1 April 2031: Rate crew"):
        load(file_with("90", days=9))
    load(file_with("90", days=9), "--bring-forward")

    assert prices("crew") == figures("90 90 90")


def test_a_file_for_a_day_outside_its_year_is_refused(file_with):
    with pytest.raises(CommandError, match="must be in the tariff year"):
        load(file_with("90"), "--effective-from=2033-01-01")
