"""H1 under Thames's A.2.4 and A.2.12, and Affinity's 5.5."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import timezone

from charges.supply.operations import change_supply_point, change_tariff
from charges.supply.queries.tariffs import services_on
from portal.core.errors import RefusalError
from portal.files.importing import check_file
from tests.charges.supply.market import charged, sewerage_point
from tests.fixtures.desk import text_of
from tests.fixtures.files import as_csv
from tests.fixtures.parties import api_for, client_for
from tests.fixtures.requests import accepted, complete, london
from tests.fixtures.supply import make_supply_point, read_meter, run_month
from tests.fixtures.tariffs import publish_shipped, released_document
from workorders import operations
from workorders.importers import Requests
from workorders.queries.estimates import bill_effect
from workorders.queries.progress import case_of
from workorders.queries.questions import outcome_questions, request_questions

NOW = london("2020-09-10 09:00")
BY = {"actor": None, "now": NOW}
UPHELD = {"finding": "upheld"}
BOTH = {"metered-water": {"band": "0-20"}, "metered-wastewater": {"band": "0-100"}}
EFFLUENT = {"trade-effluent": {"band": "1-5", "cod_mg_l": 500, "solids_mg_l": 300}}
DAYS = {"allowance_for": "leak", "allowance_from": "2020-07-01", "allowance_to": "2020-07-31", "allowance_m3": 100}
ANSWERS = {"leak_on": "customer", "leak_reported_on": "2020-07-20", "allowance_conditions_met": "yes"}
LEAK = DAYS | ANSWERS
AUGUST = {"allowance_from": "2020-08-01", "allowance_to": "2020-08-20"}
AFFINITY_LEAK = {**DAYS, "allowance_from": "2022-05-01", "allowance_to": "2022-05-31"}
REBATE = {"allowance_for": "surface_water", "allowance_from": "2020-05-01", "allowance_conditions_met": "yes"}


@pytest.fixture
def register(thames_year, retailer):
    return lambda services=BOTH: make_supply_point(thames_year.wholesaler, retailer, services, day=date(2014, 1, 1))


def claim(point, facts=LEAK, now=NOW):
    return accepted(point, "H1", facts, now=now)


def broken(order):
    case = case_of(order)
    return case.process.check_terms(case).broken


def granted(point):
    return sorted((each.service, -each.volume_m3) for each in point.adjustments.exclude(litres=0))


def amend(order, **facts):
    operations.amend_completion(order=order, facts=facts, text="Looked at again", actor=None, now=order.updated_at)


def names(questions):
    return [question.name for question in questions]


def test_each_cause_is_granted_on_its_own_services_and_follows_an_amendment_and_an_undoing(register):
    point = register(BOTH | EFFLUENT)
    order = complete(claim(point), UPHELD, now=NOW)
    assert granted(point) == [("metered-wastewater", 100)]

    amend(order, allowance_for="fire_fighting")
    assert granted(point) == [("metered-wastewater", 100), ("metered-water", 100)]
    amend(order, allowance_for="leak", allowance_m3=40)
    assert granted(point) == [("metered-wastewater", 40)]
    amend(order, leak_on="wholesaler")
    assert granted(point) == [("", 40)]
    operations.undo_completion(order=order, text="Wrong site", **BY)
    assert granted(point) == []


def test_the_effect_shown_is_that_of_the_services_named(register):
    point = register()
    read_meter(point, {"2019-09-01": 0, "2020-09-01": 1000})

    effect = bill_effect(case_of(claim(point)), NOW.date())
    assert (float(effect.what_if.difference), effect.services) == (
        pytest.approx(-89.63, abs=0.01),
        "metered wastewater",
    )


@pytest.mark.parametrize(
    ("within", "beyond", "words"),
    [
        (
            {"leak_reported_on": "2020-06-19"},
            {"leak_reported_on": "2020-06-18"},
            "6 weeks of its report. That was by 30 July",
        ),
        ({"allowance_from": "2019-07-31"}, {"allowance_from": "2019-07-30"}, "12 months before the repair"),
        (
            {"allowance_from": "2020-03-01", "allowance_to": "2020-03-09", "leak_repaired_on": "2020-03-10"},
            {"allowance_from": "2020-03-01", "allowance_to": "2020-03-09"},
            "6 months of the repair. That was by 9 September 2020",
        ),
        ({}, {"allowance_conditions_met": "no"}, "negligence did not cause it"),
    ],
)
def test_a_leak_just_beyond_a_limit_can_be_claimed_and_not_upheld(register, within, beyond, words):
    point = register()
    sound, late = claim(point, LEAK | within), claim(point, LEAK | beyond)

    (limit,) = broken(late)
    assert (broken(sound), words in limit, limit.endswith("See A.2.4(1)(a)(iv).")) == ([], True, True)
    with pytest.raises(RefusalError, match="cannot be upheld"):
        complete(late, UPHELD | {"allowance_exception": "A good customer"})
    assert complete(late, {"finding": "not_upheld", "desktop": True}).net_pence == 6500
    with pytest.raises(RefusalError, match="cannot be upheld"):
        amend(late, finding="upheld")
    assert granted(point) == []


def test_a_decision_made_late_goes_by_the_day_of_the_claim(register):
    point = register()
    complete(claim(point), UPHELD, now=london("2021-03-20 09:00"))

    assert granted(point) == [("metered-wastewater", 100)]


def test_a_water_supply_point_has_nothing_for_a_customers_leak_to_come_off(register):
    order = claim(register({"metered-water": {"band": "0-20"}}))

    with pytest.raises(RefusalError, match="only for metered wastewater"):
        complete(order, UPHELD)


def test_one_leak_in_twelve_months_whichever_is_decided_first_unless_the_occupier_changed(register):
    point = register()
    first, second = claim(point), claim(point, LEAK | AUGUST, london("2020-09-11 09:00"))
    assert "occupier_changed_on" not in names(request_questions(case_of(first)))
    complete(second, UPHELD)

    assert "occupier_changed_on" in names(outcome_questions(case_of(first)))
    for changed in (None, "2018-09-09"):
        with pytest.raises(RefusalError, match=f"one in any 12 months.*{second} was granted"):
            complete(first, UPHELD | {"occupier_changed_on": changed})
    operations.undo_completion(order=second, text="Too soon", actor=None, now=second.updated_at)
    assert broken(first) == []
    complete(second, UPHELD)
    complete(first, UPHELD | {"occupier_changed_on": "2018-09-10"})
    amend(second, allowance_m3=50)
    assert granted(point) == [("metered-wastewater", 50), ("metered-wastewater", 100)]


def test_a_year_on_and_for_another_cause_the_limit_does_not_count(register):
    point = register()
    complete(claim(point), UPHELD)
    next_year = {
        name: LEAK[name].replace("2020", "2021") for name in ("allowance_from", "allowance_to", "leak_reported_on")
    }

    assert broken(claim(point, LEAK | AUGUST | {"leak_on": "wholesaler"})) == []
    assert broken(claim(point, LEAK | next_year, london("2021-09-10 09:00"))) == []
    assert len(broken(claim(point, LEAK | next_year, london("2021-09-09 09:00")))) == 1


def test_the_limit_outlasts_a_switch_and_does_not_name_the_other_retailers_request(register, other_retailer):
    point = register()
    theirs = complete(claim(point), UPHELD)
    change_supply_point(supply_point=point, day=date(2020, 9, 15), retailer=other_retailer, reason="Switch", **BY)
    days = {"allowance_from": "2020-09-15", "allowance_to": "2020-09-30", "leak_reported_on": "2020-09-20"}

    (limit,) = broken(claim(point, LEAK | days, london("2020-10-05 09:00")))
    assert ("Another claim was granted" in limit, theirs.reference in limit) == (True, False)


def test_a_claim_without_the_new_answers_is_taken_and_the_desk_has_to_give_them(register):
    order = claim(register(), DAYS)

    with pytest.raises(RefusalError, match="Where the leak was"):
        complete(order, UPHELD)
    with pytest.raises(RefusalError, match=r"leak was reported.*conditions"):
        complete(order, UPHELD | {"leak_on": "customer"})
    assert complete(order, UPHELD | ANSWERS).took_effect


@pytest.mark.parametrize(
    ("facts", "fault"),
    [
        ({"leak_repaired_on": "2020-07-30"}, "before the last day"),
        ({"leak_reported_on": "2020-09-11"}, "after the day"),
    ],
)
def test_dates_that_cannot_be_true_are_sent_back(register, facts, fault):
    with pytest.raises(RefusalError, match=fault):
        claim(register(), LEAK | facts)


def test_affinity_allows_a_customers_leak_only_as_an_exception_with_a_reason(affinity_year, metered_point):
    order = accepted(metered_point, "H1", AFFINITY_LEAK | {"leak_on": "customer"})
    reason = "We took eleven weeks to answer the retailer's first call, and the customer mended it at once"
    assert names(outcome_questions(case_of(order)))[-1] == "allowance_exception"
    with pytest.raises(RefusalError, match=r"customer's pipework. See 5.5\(4\). To uphold it all the same, say why"):
        complete(order, UPHELD)

    complete(order, UPHELD | {"allowance_exception": reason})
    assert granted(metered_point) == [("", 100)]
    assert reason in order.events.get(move="completed").summary
    amend(order, leak_on="wholesaler")
    assert "allowance_exception" not in order.outcome


def test_a_year_with_no_terms_asks_and_grants_as_it_did(other_wholesaler, retailer):
    year = publish_shipped("thames/2020-21", released_document)
    point = make_supply_point(year.wholesaler, retailer, BOTH, day=date(2014, 1, 1))
    order = claim(point, DAYS | {"allowance_from": "2015-01-01", "allowance_to": "2017-01-01"})

    assert names(case_of(order).process.request_questions(case_of(order))) == list(DAYS)
    complete(order, UPHELD)
    assert granted(point) == [("", 100)]
    with pytest.raises(RefusalError, match="no allowance for that"):
        claim(point, REBATE)


def test_the_surface_water_rebate_needs_no_meter_and_goes_back_six_years(register):
    point = register({"unmeasured-wastewater": {"area": "1", "rateable_value": 100, "pipe_size_mm": 15}})
    with pytest.raises(RefusalError, match="no meter"):
        claim(point)
    assert "10 September 2014 at the earliest" in broken(claim(point, REBATE | {"allowance_from": "2014-09-09"}))[0]

    order = complete(claim(point, REBATE | {"allowance_from": "2014-09-10"}), UPHELD)
    days = (date(2014, 9, 9), date(2014, 9, 10), NOW.date())
    assert ["surface_water_abated" in services_on(point, day)["unmeasured-wastewater"] for day in days] == [0, 1, 1]
    operations.undo_completion(order=order, text="It does drain", **BY)
    assert "surface_water_abated" not in services_on(point, NOW.date())["unmeasured-wastewater"]


def test_a_backdated_rebate_carries_through_a_change_in_how_the_site_is_charged(register):
    rated = {"area": "1", "rateable_value": 100, "pipe_size_mm": 15}
    point = register({"unmeasured-wastewater": rated})
    staffed = {"sic_band": 1, "people": 3, "pipe_size_mm": 15}
    change_tariff(supply_point=point, day=date(2020, 7, 1), service="assessed-wastewater", facts=staffed, **BY)

    def abated():
        days = (date(2020, 6, 1), NOW.date())
        return [
            (code, "surface_water_abated" in facts) for day in days for code, facts in services_on(point, day).items()
        ]

    order = complete(claim(point, REBATE), UPHELD)
    assert abated() == [("unmeasured-wastewater", True), ("assessed-wastewater", True)]
    operations.undo_completion(order=order, text="It does drain", **BY)
    assert abated() == [("unmeasured-wastewater", False), ("assessed-wastewater", False)]


def test_non_return_has_its_own_terms_for_wastewater_and_for_effluent(register):
    point = register(BOTH | EFFLUENT)
    share = {"allowance_for": "non_return", "allowance_from": "2020-09-01", "non_return_percent": 10}
    foul = claim(point, share)
    assert [limit[:31] for limit in broken(foul)] == [
        "The share must be more than 10%",
        "It starts no earlier than the d",
    ]
    assert "allowance_service" in names(request_questions(case_of(foul)))

    complete(foul, UPHELD | {"allowance_service": "trade-effluent", "allowance_conditions_met": "yes"})
    held = {code: facts.get("non_return_percent") for code, facts in services_on(point, NOW.date()).items()}
    assert {code: int(share) for code, share in held.items() if share} == {"trade-effluent": 10}


@pytest.mark.usefixtures("june_2022")
def test_the_page_the_file_and_the_api_all_say_which_limit_is_broken(metered_point, retailer_user, desk_user):
    facts, limit = AFFINITY_LEAK | {"leak_on": "customer"}, "There is no allowance for a leak on the customer"
    page = client_for(retailer_user).get(reverse("workorders:new", args=[metered_point.spid, "H1"]), facts)
    body = {"spid": metered_point.spid, "service": "H1", "facts": facts}
    estimate = api_for(retailer_user).post("/api/v1/estimates/", body).json()["terms_check"]
    content = as_csv([["reference", "spid", "service", *facts], ["BR-1", metered_point.spid, "H1", *facts.values()]])
    report = check_file(importer=Requests(actor=retailer_user, now=timezone.now()), content=content)

    assert limit in text_of(page)
    assert "leak_reported_on" not in page.context["form"].fields
    assert (limit in estimate["broken"][0], estimate["is_discretionary"]) == (True, True)
    assert limit in str(report.rows[0].warnings)
    order = accepted(metered_point, "H1", facts)
    for address in (order.get_absolute_url(), reverse("workorders:complete", args=[order])):
        assert limit in text_of(client_for(desk_user).get(address))


def test_a_paired_sewerage_points_leak_comes_off_its_foul_volume_and_nothing_else(register, retailer):
    water, july = register({"metered-water": {"band": "0-20"}}), date(2020, 7, 1)
    effluent = {"band": "1-5", "cod_mg_l": 0, "solids_mg_l": 0, "effluent_percent": 60}
    services = {"metered-wastewater": {"band": "0-100"}, "trade-effluent": effluent}
    sewer = sewerage_point(water.wholesaler, retailer, water, services, day=july)
    read_meter(water, {july: 0, "2020-08-01": 1000})
    run_month(water.wholesaler, july)
    before = charged(water, july), charged(sewer, july)
    assert (before[1]["B.1.2-4.wastewater.0-100"], before[1]["mogden"]) == (Decimal("358.52"), Decimal("194.10"))

    order = complete(claim(sewer), UPHELD)
    foul = {"B.1.2-4.wastewater.0-100": Decimal("268.89")}
    assert (charged(water, july), charged(sewer, july)) == (before[0], before[1] | foul)
    operations.undo_completion(order=order, text="Wrong site", **BY)
    assert (charged(water, july), charged(sewer, july)) == before


def test_a_rebate_from_before_the_register_began_covers_all_its_days(thames_year, retailer):
    point = make_supply_point(thames_year.wholesaler, retailer, BOTH, day=date(2020, 6, 1))
    complete(claim(point, REBATE), UPHELD)

    (period,) = point.periods.all()
    assert (period.starts, period.services["metered-wastewater"]["surface_water_abated"]) == (date(2020, 6, 1), True)
