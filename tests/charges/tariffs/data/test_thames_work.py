"""Parts C and D, apart from the metering tables."""

from datetime import datetime
from decimal import Decimal

import pytest

from charges.engine import Recurrence, Vat, price
from tests.charges.engine.shipped import answers_of, shipped

KEY = "thames/2020-21"
QUOTE = "quote_required"
cost = answers_of(KEY)

VISITS = [{}, {"aborted": True}, {"out_of_hours": True}, {"out_of_hours": True, "aborted": True}]
INVESTIGATIONS = [
    ("C1", "data_correct", "data_wrong"),
    ("supply-point-data", "data_correct", "data_wrong"),
    *((service, "not_upheld", "upheld") for service in ("H1", "H3", "H5")),
]


@pytest.mark.parametrize(
    ("service", "facts", "prices"),
    [
        ("I1", {}, [194, 145, 250, 250]),
        ("I1", {"separate_survey": True}, [194 + 39, 145, 250 + 39, 250]),
        ("I1", {"separate_survey": True, "survey_out_of_hours": True}, [194 + 51, 145, 250 + 51, 250]),
        ("I1", {"aborted_survey": True}, [194, 29, 250, 51]),
        ("I1", {"permanent": True}, [QUOTE] * 4),
        ("I1", {"protected_premises": True, "non_standard": True}, ["refused"] * 4),
        ("I5", {}, [QUOTE] * 4),
        ("I7", {}, [QUOTE] * 4),
        ("I8", {}, [184, 138, 235, 235]),
        ("I8", {"separate_survey": True, "survey_out_of_hours": True}, [184 + 51, 138, 235 + 51, 235]),
        ("I8", {"aborted_survey": True}, [184, 29, 235, 51]),
        ("I8", {"emergency": True}, [235] * 4),
        ("I8", {"permanent": True}, ["refused"] * 4),
        ("I10", {}, [139, 0, QUOTE, QUOTE]),
        ("I10", {"separate_survey": True}, [139 + 46, 0, QUOTE, QUOTE]),
        ("I10", {"separate_survey": True, "breach_remains": True}, [46, 0, QUOTE, QUOTE]),
        ("I11", {"separate_survey": True}, [102 + 46, 76, QUOTE, QUOTE]),
        ("I11", {"aborted_survey": True}, [102, 36, QUOTE, QUOTE]),
        ("survey", {}, [46, 36, 63, 63]),
        ("survey", {"survey_out_of_hours": True}, [63] * 4),
        ("logger-splitter", {"loggers": 1}, [368, 255, 449, 449]),
        ("logger-splitter", {"loggers": 2, "separate_survey": True}, [736 + 46, 255, 898 + 46, 449]),
        ("stop-valve", {"pipe_size_mm": 32}, [527 + 119, 232, 776 + 119, 776]),
        ("stop-valve", {"pipe_size_mm": 25, "survey_out_of_hours": True}, [527 + 165, 232, 776 + 165, 776]),
        ("stop-valve", {"pipe_size_mm": 25, "aborted_survey": True}, [527 + 119, 89, 776 + 119, 165]),
        ("stop-valve", {"pipe_size_mm": 33}, [QUOTE] * 4),
        ("stop-valve", {"pipe_size_mm": 25, "relocate": True}, [QUOTE] * 4),
        ("meter-read", {"meters": 3}, [24, 0, "refused", "refused"]),
        ("G2", {"samples": 2}, [170 + 278, 104, 170 + 278, 104]),
        ("consent-variation", {"samples": 1}, [309, 104, 309, 104]),
        ("effluent-sampling", {"samples": 6}, [834, 104, 834, 104]),
        ("effluent-self-sampling", {"samples": 1}, [139, 104, 139, 104]),
        ("effluent-monitoring", {"samples": 2, "consent_breached": True}, [278, 104, 278, 104]),
        ("effluent-monitoring", {"samples": 2}, [0, 104, 0, 104]),
    ],
)
def test_a_job_in_hours_aborted_out_of_hours_and_aborted_out_of_hours(service, facts, prices):
    assert [cost(service, **facts, **visit) for visit in VISITS] == prices


@pytest.mark.parametrize(("service", "charged", "free"), INVESTIGATIONS)
def test_an_investigation_is_charged_only_when_the_retailer_was_wrong(service, charged, free):
    work = [{"desktop": True}, {"site_visit": "simple"}, {"desktop": True, "site_visit": "complex"}, {}]
    assert [cost(service, finding=charged, **facts) for facts in work] == [65, 134, 199, 0]
    assert [cost(service, finding=free, **facts) for facts in work] == [0, 0, 0, 0]
    assert cost(service, finding=charged, site_visit="simple", separate_survey=True, technicians=2) == 134
    assert cost(service, finding=charged, site_visit="simple", out_of_hours=True) == QUOTE
    assert cost(service, desktop=True) == "invalid"


@pytest.mark.parametrize(
    ("service", "facts", "expected"),
    [
        ("H2", {}, "refused"),
        ("H4", {}, 0),
        ("G2", {"sewer_modelling": True}, QUOTE),
        ("effluent-reassessment", {"samples": 3}, 417),
        ("emergency-reconnection", {}, 235),
        ("meter-read", {"meters": 1, "estimated_read": True}, 0),
        ("occupancy-check", {"finding": "data_correct"}, 0),
        ("occupancy-check", {"finding": "data_wrong"}, QUOTE),
        ("water-efficiency", {"litres_per_day_saved": "1234.5"}, Decimal("-61.73")),
        ("gap-site", {"gap_site_services": "both"}, -150),
        ("gap-site", {"gap_site_services": "water"}, -75),
        ("gap-site", {"gap_site_services": "wastewater"}, -75),
        ("gap-site", {"gap_site_services": "both", "duplicate_application": True}, 0),
        ("gap-site", {"erroneous_application": True}, 30),
        ("gap-site-allowance", {"gap_site_services": "both", "first_year_charges": 1000}, -350),
        ("gap-site-allowance", {"gap_site_services": "water", "first_year_charges": 100}, 0),
        ("historic-data", {"months": 5}, 81),
        ("logger-data", {"meters": 2}, 184),
        ("digital-meter-data", {"meters": 2, "data_frequency": "monthly", "first_registration": True}, 143 + 66 + 12),
        ("digital-meter-data", {"meters": 1, "data_frequency": "hourly"}, 33 + 6),
        ("digital-meter-data", {"meters": 1, "data_frequency": "quarter_hourly"}, 33 + 8),
        ("smart-meter-reads", {"meters": 10, "smart_read": "ad_hoc"}, 69),
        ("smart-meter-reads", {"meters": 20, "smart_read": "monthly"}, 29),
        ("smart-meter-reads", {"meters": 10, "smart_read": "half_yearly"}, 40),
        *(("meter-access", {"access_phase": n}, due) for n, due in enumerate([21, 115, 136, QUOTE], start=1)),
        ("lead-pipe", {"lead_over_limit": True, "customer_replaces_pipe": True}, 0),
        ("lead-pipe", {"lead_over_limit": True}, "refused"),
        ("lead-pipe", {"customer_replaces_pipe": True}, "refused"),
        *((service, {}, QUOTE) for service in ("hydrant", "damage", "water-regulations")),
        ("building-water", {"contract_value": 200_000}, 340),
        ("building-water", {"contract_value": 100_000}, Decimal("154.38")),
        ("hydrant-licence", {"hydrant_licence": "daily", "daily_demand_m3": 20, "licence_days": 3}, Decimal("209.77")),
        ("hydrant-licence", {"hydrant_licence": "yearly", "daily_demand_m3": 1}, Decimal("319.20")),
        ("hydrant-licence", {"hydrant_licence": "yearly", "daily_demand_m3": 10}, Decimal("1621.05")),
        (
            "hydrant-licence",
            {"hydrant_licence": "yearly", "daily_demand_m3": 20, "retrospective": True},
            Decimal("3371.96"),
        ),
        ("hydrant-licence", {"hydrant_licence": "yearly", "daily_demand_m3": 21}, QUOTE),
    ],
)
def test_the_other_services(service, facts, expected):
    assert cost(service, **facts) == expected


@pytest.mark.parametrize(
    ("service", "expected"),
    [
        *((service, QUOTE) for service in ("I5", "I7", "hydrant", "digital-meter-data", "meter-access")),
        *((service, 0) for service in ("historic-data", "logger-data", "smart-meter-reads", "hydrant-licence")),
        *((service, 0) for service in ("gap-site", "gap-site-allowance", "short-term-discharge", "building-water")),
    ],
)
def test_an_aborted_visit_with_no_printed_price_is_never_charged_as_the_job(service, expected):
    assert "aborted" in shipped(KEY).programs[service].reads
    assert cost(service, aborted=True) == expected


def test_a_short_term_discharge_pays_the_standard_formula_or_the_whole_minimum():
    strength = {"discharge_cod_mg_l": 1000, "discharge_solids_mg_l": 1000}
    # 0.1491 + 0.1744 + 0.5024 + 0.6369 for each m³, and 0.027 for twice the ammonia threshold.
    assert cost("short-term-discharge", discharge_m3=100, discharge_ammonia_mg_l=70, **strength) == Decimal("148.98")
    assert cost("short-term-discharge", discharge_m3=10, **strength) == Decimal("133.56")


def test_a_data_service_sets_up_once_and_then_recurs():
    lines = price(shipped(KEY), "logger-data", {"meters": 1}).lines
    assert [(line.amount, line.recurrence) for line in lines] == [(82, Recurrence.ONCE), (10, Recurrence.MONTHLY)]


def test_work_on_a_consent_is_standard_rated():
    assert {line.vat for line in price(shipped(KEY), "G2", {"samples": 1}).lines} == {Vat.STANDARD}


@pytest.mark.parametrize(
    ("moment", "working"),
    [
        ("2020-06-01 08:30", {"B1", "C1"}),
        ("2020-06-01 16:59", {"B1", "C1", "I1"}),
        ("2020-06-01 17:00", {"C1"}),
        ("2020-06-01 20:00", set()),
        ("2020-06-06 12:59", {"B1", "C1"}),
        ("2020-06-06 13:00", {"C1"}),
        ("2020-06-07 09:00", {"C1"}),
        ("2020-06-07 13:00", set()),
    ],
)
def test_working_hours_vary_by_service(moment, working):
    at = datetime.fromisoformat(moment)
    assert {code for code in ("B1", "C1", "I1") if shipped(KEY).terms_for(code).is_working_time(at)} == working


def test_the_terms_are_the_documents():
    terms_for = shipped(KEY).terms_for
    notice = terms_for("B7").cancellation_notice
    assert (notice.length, notice.unit) == (1, "business_days")
    assert terms_for("B7").late_payment_margin_percent == 4
    assert terms_for("B7").quotation_valid_months == 3
    assert [terms_for(code).repeat_after_months for code in ("B3", "B5", "water-efficiency")] == [3, 0, 24]
    assert terms_for("H5").backdating_months == 0


@pytest.mark.parametrize("flag", ["saving_is_old", "saving_is_excluded", "saving_was_claimed"])
def test_the_efficiency_incentive_is_refused_outside_its_terms(flag):
    assert answers_of(KEY)("water-efficiency", litres_per_day_saved=100, **{flag: True}) == "refused"


@pytest.mark.parametrize(("thin", "net"), [(0, 61), (1, 51), (9, 31)])
def test_a_month_of_past_data_below_the_standard_is_free(thin, net):
    assert answers_of(KEY)("historic-data", months=3, thin_months=thin) == net
