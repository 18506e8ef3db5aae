from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from charges.tariffs.calculators.calculation import Calculation
from tests.charges.engine.shipped import DOCUMENTS, shipped
from tests.charges.tariffs.views.conftest import words_of
from tests.fixtures.parties import client_for
from tests.fixtures.tariffs import publish_copy_for, publish_shipped

HTMX = {"HX-Request": "true"}
SMALL_INDOORS = {"meter_size_mm": "15", "fitting": "internal"}
CAFE = {"region": "central", "meter_size_mm": "15", "billing": "monthly", "volume_m3": "400"}


def as_typed(facts):
    """Facts as a form sends them, with a field for each cell of a list."""
    typed = {name: value for name, value in facts.items() if not isinstance(value, list)}
    for name in facts.keys() - typed.keys():
        typed |= {f"{name}-{n}-{key}": cell for n, row in enumerate(facts[name]) for key, cell in row.items()}
    return typed


@pytest.fixture
def retail_scheme(affinity_year):
    return publish_shipped("affinity-for-business/2020-21")


def test_the_calculators_open_on_the_year_in_force_and_leave_out_what_is_not_offered(get, current_year, bristol_year):
    assert get("calculators").context["year"] == current_year
    page = words_of(get("calculators", year=bristol_year.pk))
    assert "Get advice on water quality" in page
    assert "lead pipe" not in page


@pytest.mark.parametrize("route", ["schedules", "calculators", "new-appointees", "retail-bill"])
def test_a_page_with_nothing_published_says_so(get, route):
    assert 'class="card empty"' in get(route).text


@pytest.mark.parametrize("key", DOCUMENTS)
def test_every_service_opens_with_no_answer_marked_wrong(get, key):
    year = publish_shipped(key)
    for service in shipped(key).services:
        assert "Check the answers" not in words_of(get("calculator", year.pk, service))


@pytest.mark.parametrize("key", DOCUMENTS)
def test_every_worked_example_can_be_typed_into_its_calculator(key):
    for example in DOCUMENTS[key].examples:
        calculation = Calculation(shipped(key), example.service, as_typed(example.facts))
        assert (calculation.result.status, calculation.mistakes) == (example.status, [])
        assert example.net in (None, calculation.result.net)
        assert example.figures.items() <= calculation.result.figures.items()


def test_it_says_what_is_needed_then_what_each_finding_costs_then_the_lines(get, thames_year):
    def page(**answers):
        return words_of(get("calculator", thames_year.pk, "B3", **answers))

    assert "It still needs: Meter size (mm)" in page()
    assert "The meter is accurate £317.00 The meter is faulty £0.00" in page(**SMALL_INDOORS)
    priced = page(**SMALL_INDOORS, finding="accurate", separate_survey="on")
    assert "Total, before VAT £363.00 VAT £72.60 Total with VAT £435.60" in priced


@pytest.mark.parametrize(
    ("answers", "cause"),
    [
        ({"non_return_percent": "lots"}, "Non-return to sewer (%): “lots” is not a number"),
        ({"non_return_percent": "101"}, "must be at most 100"),
        ({"to": "2021-04-01"}, "outside the tariff year"),
        ({"from": "soon"}, "First day charged"),
    ],
)
def test_a_wrong_answer_is_named_and_no_price_passes_over_it(get, thames_year, answers, cause):
    supply = {"band": "0-100", "meter_size_mm": "15", "volume_m3": "1,000"}
    assert "Total, before VAT £941.01 VAT £0.00" in words_of(
        get("calculator", thames_year.pk, "metered-wastewater", **supply)
    )
    page = words_of(get("calculator", thames_year.pk, "metered-wastewater", **supply, **answers))
    assert cause in page.partition("Check the answers.")[2]
    assert "£941.01" not in page


def test_an_update_draws_the_questions_again_only_when_they_change(get, thames_year):
    layout = get("calculator", thames_year.pk, "B7").context["layout"]
    same = get("calculator", thames_year.pk, "B7", headers=HTMX, layout=layout, **SMALL_INDOORS)
    assert "£197.00" in same.text
    assert "<input" not in same.text
    more = get("calculator", thames_year.pk, "B7", headers=HTMX, layout=layout, separate_survey="on")
    assert 'name="survey_out_of_hours"' in more.text


def test_any_item_is_picked_from_a_list(get, bristol_year):
    page = words_of(get("calculator", bristol_year.pk, "item", ref="11.11", quantity="2"))
    assert "Advice on water quality: £77.00" in page
    assert "Total, before VAT £154.00" in page


def test_new_appointees_are_offered_each_tariff_once(get, affinity_year, bristol_year):
    nav = publish_shipped("affinity-nav/2018-19")
    later = publish_copy_for(bristol_year, date(2024, 4, 1))
    assert [(year, len(services)) for year, services in get("new-appointees").context["offers"]] == [
        (later, 1),
        (nav, 4),
    ]


def test_a_quotation_shows_who_it_is_for_its_basis_and_its_figures(get, bristol_year):
    customers = [{"band": "F"}, {"band": "G", "count": "10"}, {"band": "household", "count": "89"}]
    answers = as_typed({"customers": customers}) | {"quotation-customer": "<i>Tŷ</i> Networks"}
    response = get("quotation", bristol_year.pk, "nav-bulk-rate", **answers)
    page = words_of(response)
    assert "Prepared for <i>Tŷ</i> Networks" in page
    assert "<i>" not in response.text
    assert "Band F (1 to 5 Ml) 1 Band G (under 1 Ml) 10 Households 89" in page
    assert "Total, before VAT £18,034.96 VAT £3,606.99 Total with VAT £21,641.95 Rate for each m³ £1.2104" in page


def test_a_quotation_with_no_price_goes_back_to_its_calculator(get, bristol_year):
    response = get("quotation", bristol_year.pk, "B7", meter_type="inline")
    assert response.url == reverse("tariffs:calculator", args=[bristol_year.pk, "B7"]) + "?meter_type=inline"


def test_a_retail_bill_stands_beside_the_wholesale_charge_and_says_that_the_years_differ(get, retail_scheme):
    response = get("retail-bill", **CAFE, industrial="on")
    page = words_of(response)
    # 83.16 + 400 × 1.1526, and 16.80 + 400 × 0.9957.
    assert "Total, before VAT £544.20 VAT £108.84 Total with VAT £653.04" in page
    assert "Total, before VAT £415.08" in page
    assert response.context["bill"].difference == Decimal("129.12")
    assert "The retail prices are for 2020/21 and the wholesale prices for 2022/23" in page
    assert "Total, before VAT £544.20 VAT £0.00" in words_of(get("retail-bill", **CAFE))


def test_each_side_of_a_retail_bill_finds_its_own_band(get, retail_scheme):
    bill = get("retail-bill", **CAFE | {"volume_m3": "4,000"}).context["bill"]
    assert bill.retail.result.net == Decimal("83.16") + 4000 * Decimal("0.8820")
    assert bill.wholesale.result.net == Decimal("16.80") + 4000 * Decimal("0.9279")


@pytest.mark.parametrize(
    ("answers", "retail"),
    [
        ({"service": "unmeasured-water", "area": "lee", "rateable_value": "1000"}, "807.00"),
        ({"service": "assessed-water", "sic_band": "2", "people": "20"}, "994.60"),
    ],
)
def test_a_retail_bill_for_a_supply_with_no_meter(get, retail_scheme, answers, retail):
    bill = get("retail-bill", region="central", meter_size_mm="15", **answers).context["bill"]
    assert bill.retail.result.net == Decimal(retail)
    assert bill.wholesale.is_priced


def test_a_wholesale_year_that_matches_the_scheme_is_preferred_and_needs_no_warning(get, affinity_year, retail_scheme):
    publish_copy_for(affinity_year, retail_scheme.starts)
    assert "years differ" not in words_of(get("retail-bill", **CAFE))


def test_staff_cannot_pick_another_wholesalers_year(desk_user, affinity_year, thames_year):
    response = client_for(desk_user).get(reverse("tariffs:calculators"), {"year": thames_year.pk})
    assert response.context["years"] == [response.context["year"]] == [affinity_year]
