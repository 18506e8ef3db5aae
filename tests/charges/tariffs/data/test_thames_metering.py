"""Section C.2.5. Each table is as printed: four places in working hours, then the same four out of hours."""

import pytest

from charges.engine import price
from tests.charges.engine.shipped import answers_of, shipped

KEY = "thames/2020-21"
cost = answers_of(KEY)

QUOTE = "quote_required"
PLACES = ["existing_box", "external_public", "external_private", "internal"]
SIZES = [(15, 24), (25, 49), (50, 99)]
FREE = [0, 0, 0, 0]
ABORTED_REPAIR = [
    [36, 95, 90, 50, 36, 95, 90, 50],
    [36, 165, 165, 60, 36, 165, 165, 60],
    [36, 227, 227, 90, 36, 392, 392, 90],
]
NOT_THE_CUSTOMERS_FAULT = [[*FREE, 36, 95, 90, 50], [*FREE, 36, 165, 165, 60], [*FREE, 36, 392, 392, 90]]
TABLES = {
    "C.2-17": ("B1", {}, [[*FREE, 42, 95, 90, 54], [*FREE, 60, 124, 99, 60], [*FREE, 90, 329, 329, 151]]),
    "C.2-18": (
        "B1",
        {"aborted": True},
        [[36, 95, 90, 54, 42, 95, 90, 54], [36, 124, 99, 60, 60, 124, 99, 60], [36, 227, 227, 151, 90, 329, 329, 151]],
    ),
    "C.2-21": (
        "B3",
        {"finding": "accurate"},
        [
            [244, 534, 490, 317, 251, 606, 557, 339],
            [354, 876, 844, 463, 361, 1030, 997, 496],
            [1000, 2260, 2225, 1214, 1006, 2653, 2618, 1281],
        ],
    ),
    "C.2-22": ("B3", {"finding": "faulty"}, NOT_THE_CUSTOMERS_FAULT),
    "C.2-23": (
        "B3",
        {"aborted": True},
        [[29, 95, 90, 50, 36, 95, 90, 50], [29, 165, 165, 60, 36, 165, 165, 60], [29, 277, 277, 90, 36, 392, 392, 90]],
    ),
    "C.2-25": (
        "B5",
        {"finding": "customer_damage"},
        [
            [97, 414, 370, 197, 126, 486, 437, 219],
            [97, 680, 647, 252, 159, 834, 801, 300],
            [97, 1488, 1453, 367, 226, 1880, 1846, 509],
        ],
    ),
    "C.2-26": ("B5", {"finding": "faulty"}, NOT_THE_CUSTOMERS_FAULT),
    "C.2-27": ("B5", {"aborted": True}, ABORTED_REPAIR),
    "C.2-27, meter working": ("B5", {"finding": "working"}, ABORTED_REPAIR),
    "C.2-32": (
        "B7",
        {},
        [
            [123, 414, 370, 197, 133, 486, 437, 219],
            [199, 607, 497, 267, 229, 717, 579, 300],
            [339, 1368, 1368, 572, 399, 1698, 1659, 694],
        ],
    ),
    "C.2-33": (
        "B7",
        {"aborted": True},
        [
            [36, 227, 227, 197, 105, 437, 392, 197],
            [36, 227, 227, 227, 105, 707, 579, 237],
            [36, 227, 227, 227, 105, 1592, 1560, 361],
        ],
    ),
    "C.2-36": ("B10", {}, [[*FREE, 42, 95, 90, 54], [*FREE, 60, 146, 119, 60], [*FREE, 90, 366, 366, 151]]),
    "C.2-37": (
        "B10",
        {"aborted": True},
        [
            [36, 95, 90, 54, 42, 95, 90, 54],
            [36, 146, 119, 60, 60, 146, 119, 60],
            [36, 233, 233, 151, 90, 366, 366, 151],
        ],
    ),
}
SMALL = {"meter_size_mm": 15, "fitting": "existing_box"}


@pytest.mark.parametrize("table", TABLES)
def test_every_cell_of_a_table_is_charged_at_both_ends_of_its_size(table):
    service, facts, rows = TABLES[table]
    for sizes, row in zip(SIZES, rows, strict=True):
        for size in sizes:
            found = [
                cost(service, meter_size_mm=size, fitting=place, out_of_hours=late_in_day, **facts)
                for late_in_day in (False, True)
                for place in PLACES
            ]
            assert found == row


@pytest.mark.parametrize("table", TABLES)
def test_a_meter_of_100_mm_needs_a_quotation_except_where_its_table_says_no_charge(table):
    service, facts, _ = TABLES[table]
    in_hours = 0 if table in ("C.2-17", "C.2-26", "C.2-36") else QUOTE
    assert cost(service, meter_size_mm=100, **facts) == in_hours
    assert cost(service, meter_size_mm=100, out_of_hours=True, **facts) == QUOTE


@pytest.mark.parametrize(
    ("service", "facts", "work", "in_hours", "out_of_hours"),
    [
        ("B1", {}, 0, 46, 63),
        ("B3", {"finding": "accurate"}, 244, 46, 63),
        ("B3", {"finding": "faulty"}, 0, 0, 0),
        ("B5", {"finding": "customer_damage"}, 97, 46, 63),
        ("B5", {"finding": "working"}, 36, 46, 63),
        ("B5", {"finding": "faulty"}, 0, 0, 0),
        ("B7", {}, 123, 46, 63),
        ("B10", {}, 0, 0, 63),
    ],
)
def test_a_separate_survey_is_charged_at_its_own_hours(service, facts, work, in_hours, out_of_hours):
    assert cost(service, **SMALL, **facts, separate_survey=True) == work + in_hours
    assert cost(service, **SMALL, **facts, separate_survey=True, survey_out_of_hours=True) == work + out_of_hours
    assert cost(service, **SMALL, **facts, survey_out_of_hours=True) == work


@pytest.mark.parametrize("service", ["B1", "B3", "B5", "B7", "B10", "logger-splitter"])
def test_an_aborted_survey_has_its_own_price(service):
    assert cost(service, aborted=True, aborted_survey=True) == 36
    assert cost(service, aborted=True, aborted_survey=True, out_of_hours=True) == 63


def test_an_aborted_visit_is_priced_alone():
    assert cost("B7", **SMALL, aborted=True, separate_survey=True, cancelled_after_survey=True) == 36


def test_a_job_cancelled_after_its_survey_pays_for_the_survey_even_if_it_needed_a_quotation():
    assert cost("B7", **SMALL, cancelled_after_survey=True) == 46
    assert cost("B7", relocate=True, cancelled_after_survey=True, survey_out_of_hours=True) == 63
    assert cost("B3", non_standard=True, cancelled_after_survey=True) == 46


@pytest.mark.parametrize(
    ("service", "facts"),
    [("B1", {"finding": "impractical"}), *((s, {"work_impractical": True}) for s in ("B3", "B5", "B7"))],
)
def test_the_survey_that_finds_work_impractical_is_charged_only_out_of_hours(service, facts):
    assert cost(service, **facts) == 0
    assert cost(service, **facts, separate_survey=True) == 0
    assert cost(service, **facts, separate_survey=True, survey_out_of_hours=True) == 63
    assert cost(service, **facts, out_of_hours=True) == 63
    assert cost(service, **facts, out_of_hours=True, separate_survey=True) == 63


@pytest.mark.parametrize("service", ["B3", "B5"])
@pytest.mark.parametrize(("out_of_hours", "charged"), [(False, []), (True, [36])])
def test_work_on_a_faulty_meter_shows_as_waived_so_that_its_quotation_is_too(service, out_of_hours, charged):
    work, *rest = price(shipped(KEY), service, {**SMALL, "finding": "faulty", "out_of_hours": out_of_hours}).lines
    assert (work.waived, work.amount) == (True, 0)
    assert [line.amount for line in rest] == charged


def test_a_planned_change_that_proves_impractical_is_free_at_any_hour():
    assert cost("B10", work_impractical=True, out_of_hours=True) == 0


@pytest.mark.parametrize(
    "facts",
    [
        {"relocate": True},
        {"relocate": True, "aborted": True},
        {"non_standard": True},
        {"non_standard": True, "aborted": True},
        {"powers_of_entry": True},
        {"out_of_hours": True, "special_hours": True},
    ],
)
def test_a_change_beyond_the_standard_needs_a_quotation(facts):
    assert cost("B7", **SMALL, **facts) == QUOTE


def test_an_old_meter_that_cannot_be_logged_is_changed_free():
    assert cost("B7", **SMALL, old_unloggable_meter=True, separate_survey=True) == 0


def test_lateness_changes_nothing():
    assert cost("B7", **SMALL, late=True) == 123
