"""Section 11."""

import pytest

from charges.engine import price
from tests.charges.engine.shipped import answers_of, shipped

KEY = "bristol/2023-24"
QUOTE = "quote_required"
cost = answers_of(KEY)

CONCENTRIC = {"meter_type": "manifold", "meter_size_mm": 15, "fitting": "existing_box"}
INLINE = {"meter_type": "inline", "fitting": "existing_box"}
VISITED = {"site_visit": "simple", "finding": "data_correct"}
# The price in standard hours, and outside them.
JOBS = [
    ("C1", VISITED, 81, 109),
    ("C1", {**VISITED, "site_visit": "complex", "technicians": 3}, 81 + 162, 109 + 162),
    ("C1", {**VISITED, "finding": "data_wrong", "technicians": 3}, 0, 0),
    ("C1", {"desktop": True}, 0, 0),
    ("consumption-check", {"technicians": 2}, 162, 190),
    ("I1", {}, 95, 144),
    ("I1", {"separate_survey": True}, 95, 144),
    ("I1", {"permanent": True}, QUOTE, QUOTE),
    ("I1", {"permanent": True, "cancelled_after_survey": True, "technicians": 2}, 162, 162),
    ("breach-disconnection", {}, 95, 153),
    ("I5", {}, 92, 120),
    ("I5", {"permanent": True, "separate_survey": True}, 0, 0),
    ("I5", {"permanent": True, "cancelled_after_survey": True}, 81, 81),
    ("I7", {}, QUOTE, QUOTE),
    *((service, {}, 81, 109) for service in ("I8", "I10", "I11")),
    ("I8", {"after_accredited_entity": True}, 109, 109),
    ("survey", {}, 80, 109),
    ("survey", {"technicians": 2}, 160, 189),
    ("survey", {"meter_option": True}, 92, 114),
    ("survey", {"permanent": True, "technicians": 2}, 162, 190),
    ("B1", CONCENTRIC, 172, 172),
    ("B1", {**CONCENTRIC, "finding": "impractical"}, 0, 0),
    ("B1", {**CONCENTRIC, "meter_option": True}, QUOTE, QUOTE),
    ("B1", {**CONCENTRIC, "fitting": "internal"}, QUOTE, QUOTE),
    ("B1", {**INLINE, "meter_size_mm": 15}, QUOTE, QUOTE),
    ("B3", {**CONCENTRIC, "meter_size_mm": 20, "finding": "accurate"}, 200, 200),
    ("B3", {**CONCENTRIC, "meter_size_mm": 25, "finding": "accurate"}, QUOTE, QUOTE),
    ("B3", {**INLINE, "meter_size_mm": 15, "finding": "accurate"}, QUOTE, QUOTE),
    ("B3", {**INLINE, "meter_size_mm": 50, "finding": "faulty"}, 0, 0),
    ("B3", {"household": True, "finding": "accurate"}, 80, 80),
    ("B3", {"household": True, "finding": "faulty"}, 0, 0),
    ("B5", {"finding": "faulty"}, 0, 0),
    ("B5", {"finding": "working"}, 0, 0),
    ("B5", {"finding": "customer_damage"}, QUOTE, QUOTE),
    ("B7", CONCENTRIC, 103, 103),
    ("B7", {**CONCENTRIC, "radio_read": True}, 172, 172),
    ("B7", {**INLINE, "meter_size_mm": 25}, 229, 229),
    ("B7", {**INLINE, "meter_size_mm": 26}, 515, 515),
    ("B7", {**INLINE, "meter_size_mm": 40}, 515, 515),
    ("B7", {**INLINE, "meter_size_mm": 41}, QUOTE, QUOTE),
    ("B7", {**CONCENTRIC, "relocate": True}, QUOTE, QUOTE),
    ("B7", {**CONCENTRIC, "fitting": "external_private"}, QUOTE, QUOTE),
    ("B7", {**CONCENTRIC, "meter_type": "electromagnetic"}, QUOTE, QUOTE),
    *((service, {}, 0, 0) for service in ("B10", "H1", "H3", "H4", "H5")),
    ("water-quality-advice", {}, 77, 77),
    ("accredited-entity-help", {}, 81, 109),
    ("damage", {}, QUOTE, QUOTE),
]


@pytest.mark.parametrize(("service", "facts", "standard", "outside"), JOBS)
def test_a_job_has_its_price_is_free_when_late_and_costs_the_same_to_abort(service, facts, standard, outside):
    assert [cost(service, **facts), cost(service, **facts, out_of_hours=True)] == [standard, outside]
    assert cost(service, **facts, late=True) == cost(service, **facts, late=True, non_standard=True) == 0
    for more in ({}, {"out_of_hours": True}, {"late": True}, {"non_standard": True}, {"separate_survey": True}):
        assert cost(service, **facts | more, aborted=True) == 81


@pytest.mark.parametrize("service", ["B1", "B3", "B5", "B7", "C1", "I1", "I5", "I8", "H1"])
def test_non_standard_work_needs_a_quotation(service):
    assert cost(service, **CONCENTRIC, non_standard=True) == QUOTE


@pytest.mark.parametrize(
    ("service", "facts", "work"),
    [("B1", {}, 172), ("B3", {"finding": "accurate"}, 200), ("B3", {"finding": "faulty"}, 0), ("B7", {}, 103)],
)
def test_metering_work_adds_its_separate_survey(service, facts, work):
    facts = {**CONCENTRIC, **facts, "separate_survey": True}
    assert cost(service, **facts, out_of_hours=True) == work + 80
    assert cost(service, **facts, survey_out_of_hours=True, technicians=2) == work + 109 + 80
    assert cost(service, **facts, cancelled_after_survey=True) == 80


@pytest.mark.parametrize(("service", "facts"), [("I7", {"late": True}), ("B5", {"finding": "faulty"})])
def test_quoted_work_that_is_excused_shows_as_waived_so_that_its_quotation_is_too(service, facts):
    assert [(line.waived, line.amount) for line in price(shipped(KEY), service, facts).lines] == [(True, 0)]


@pytest.mark.parametrize("service", ["B6", "gap-site", "gap-site-allowance", "logger-data"])
def test_an_aborted_visit_for_a_claim_or_for_data_is_priced_alone(service):
    assert cost(service, **CONCENTRIC, aborted=True) == 81


def test_late_work_keeps_its_lines_with_the_reason():
    lines = price(shipped(KEY), "B7", {**CONCENTRIC, "separate_survey": True, "late": True}).lines
    assert [(line.ref, line.amount, line.clause) for line in lines] == [
        ("11.10.survey", 0, "11.2"),
        ("11.10.concentric", 0, "11.2"),
    ]


@pytest.mark.parametrize(
    ("service", "facts", "expected"),
    [
        ("water-regulations", {}, 86),
        ("water-regulations", {"out_of_hours": True, "technicians": 2}, 116 + 86),
        ("water-regulations", {"aborted": True, "late": True}, 86),
        ("water-regulations", {"breach_remains": True, "out_of_hours": True, "earlier_abortive_charges": 2}, 86),
        ("water-regulations", {"breach_remains": True, "earlier_abortive_charges": 3}, 0),
        ("water-regulations", {"earlier_abortive_charges": 3}, 86),
        ("water-regulations-advice", {}, 86),
        ("leak-follow-up", {"leak_still_running": True}, 81),
        ("leak-follow-up", {}, 0),
        ("logger-data", {}, 0),
        ("B6", CONCENTRIC, -29),
        ("B6", {**CONCENTRIC, "wholesaler_was_late": True}, -46),
        ("B6", {**CONCENTRIC, "meter_size_mm": 25}, "refused"),
        ("gap-site", {}, -75),
        ("gap-site", {"change_of_use": True}, 0),
        ("gap-site", {"erroneous_application": True}, 15),
        ("gap-site-allowance", {"gap_site_allowance": 320}, -320),
        ("gap-site-allowance", {"gap_site_allowance": 501}, -500),
        ("I1", {"protected_premises": True, "late": True, "aborted": True}, "refused"),
        ("I11", {"permanent": True}, "refused"),
        *((service, {}, "refused") for service in ("meter-read", "lead-pipe", "hydrant", "H2")),
    ],
)
def test_the_other_services(service, facts, expected):
    assert cost(service, **facts) == expected


def test_a_new_connection_or_a_recently_registered_site_earns_no_gap_site_payment():
    assert answers_of(KEY)("gap-site", not_a_gap_site=True) == "refused"
