import re
from datetime import date

import pytest
import time_machine
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from charges import engine
from charges.tariffs.documents.explanations import Explainer
from charges.tariffs.documents.rate_layout import rate_groups
from tests.charges.engine.shipped import DOCUMENTS, shipped
from tests.charges.tariffs.views.conftest import words_of
from tests.fixtures.parties import client_for
from tests.fixtures.tariffs import publish_copy_for, publish_correction, publish_shipped


def test_a_retailer_sees_every_wholesalers_years_and_staff_only_their_own(get, desk_user, affinity_year, thames_year):
    assert str(affinity_year) in words_of(get("schedules"))
    assert str(thames_year) in words_of(get("schedules"))
    desk = client_for(desk_user)
    assert str(thames_year) not in words_of(desk.get(reverse("tariffs:schedules")))
    assert desk.get(reverse("tariffs:schedule", args=[thames_year.pk])).status_code == 404


@time_machine.travel("2022-12-01")
def test_the_list_says_which_version_is_in_force(get, affinity_year):
    publish_correction(affinity_year, {"7.01": "130"}, effective_from=date(2022, 10, 1))
    publish_copy_for(affinity_year, date(2023, 4, 1))
    assert [row["standing"].label for row in get("schedules").context["rows"]] == ["To come", "In force", "Corrected"]
    assert "Version 2 replaces these prices from 1 October 2022" in words_of(get("schedule", affinity_year.pk))


def test_the_list_makes_the_same_queries_for_any_number_of_years(get, affinity_year, django_assert_num_queries):
    with CaptureQueriesContext(connection) as few:
        get("schedules")
    count = len(few)
    publish_shipped("bristol/2023-24")
    with django_assert_num_queries(count):
        get("schedules")


def test_a_row_shows_its_clause_and_its_further_columns(get, thames_year):
    page = words_of(get("schedule", thames_year.pk))
    assert "Temporary disconnection £194.00 £145.00 £250.00 £250.00 each C.2.2.1 C.2-4.temporary" in page
    assert "Zero-rated £0.7170 per m³ B.1.2 B.1.2-4.wastewater.100+" in page


@pytest.mark.parametrize("key", DOCUMENTS)
def test_every_rate_has_one_place_in_the_schedule(key):
    rows = [row for group in rate_groups(DOCUMENTS[key].rates) for row in group.rows]
    shown = [rate.ref for row in rows for rate in (row.rate, *row.columns.values())]
    assert sorted(shown) == sorted(rate.ref for rate in DOCUMENTS[key].rates)


@pytest.mark.parametrize("search", ["stop VALVE install", "C.2-47.installation", "£776", "776"])
def test_a_search_finds_a_rate_by_words_reference_or_price(get, thames_year, search):
    page = words_of(get("schedule", thames_year.pk, q=search))
    assert "Installing an outside stop valve" in page
    assert "Temporary disconnection" not in page


def test_a_search_finds_services_too_and_says_when_it_finds_nothing(get, thames_year):
    assert "B3 · Test a meter's accuracy" in words_of(get("schedule", thames_year.pk, q="b3"))
    response = get("schedule", thames_year.pk, q="<b>bold</b>")
    assert "Nothing matches “<b>bold</b>”" in words_of(response)
    assert "<b>" not in response.text


def test_a_service_shows_its_rules_its_own_terms_and_its_tables(get, thames_year):
    page = words_of(get("service-rules", thames_year.pk, "B3"))
    assert "Months before a request can be repeated 3" in page
    assert "Under 25 mm £244.00 £251.00 out of hours £534.00 £606.00 out of hours" in page
    assert get("service-rules", thames_year.pk, "B99").status_code == 404


def test_shared_rules_are_written_out_under_their_condition():
    tariff = shipped("bristol/2023-24")
    sentences = Explainer(tariff).explain(tariff.services["B7"]).sentences
    cancelled = next(each for each in sentences if each.within)
    assert cancelled.text == "When it was cancelled after the survey:"
    assert "“Metering survey” (11.10.survey, £80" in cancelled.within[0].text
    assert cancelled.within[-1].text == "Stop there."


@pytest.mark.parametrize("key", DOCUMENTS)
def test_the_whole_schedule_has_every_service_and_no_raw_name(get, key):
    page = words_of(get("schedule", publish_shipped(key).pk, part="all"))
    assert all(service.name in page for service in DOCUMENTS[key].services)
    raw_names = {name for name in engine.vocabulary_of(DOCUMENTS[key]) if "_" in name}
    assert raw_names.isdisjoint(re.findall(r"\w+", page))
    assert "$" not in page


def test_the_terms_show_hours_bands_and_codes(get, bristol_year):
    page = words_of(get("schedule", bristol_year.pk, part="terms"))
    assert "09:00 to 17:00, Monday to Friday" in page
    assert "15,000 50,000" in page
    assert "MPBANDA Measured water" in page
