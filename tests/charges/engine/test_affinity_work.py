"""Every row and rule of Affinity's non-primary schedule. The figures are the document's, section by section."""

from decimal import Decimal
from itertools import product

import pytest

from charges.engine import Recurrence, Vat, price
from tests.charges.engine.shipped import answers_of, shipped

KEY = "affinity/2022-23"
cost = answers_of(KEY)
QUOTE = "quote_required"
INSIDE, OUTSIDE = ("existing_box", "internal"), ("external_public", "external_private")
SMALL = {"meter_size_mm": 15, "meter_type": "inline", "fitting": "existing_box"}

# (size, type): charge, out of hours surcharge, abortive visit
INSTALL_INSIDE = {
    (15, "manifold"): (109, 45, 121),
    (15, "inline"): (112, 45, 121),
    (20, "inline"): (140, 45, 121),
    (25, "inline"): (231, 57, 121),
}
INSTALL_OUTSIDE = {
    (15, "manifold"): (702, 227, 242),
    (15, "inline"): (704, 227, 242),
    (20, "inline"): (727, 227, 242),
    (25, "inline"): (829, 227, 242),
    (40, "inline"): (976, 227, 242),
    (50, "inline"): (1100, 257, 242),
    (80, "inline"): (1219, 288, 242),
    (100, "inline"): (1337, 294, 242),
    (150, "inline"): (1540, 319, 242),
}
CHANGE_IN_PLACE = {
    (15, "manifold"): (198, 127, 121),
    (15, "inline"): (200, 127, 121),
    (20, "inline"): (226, 127, 121),
    (25, "inline"): (351, 136, 121),
    (40, "inline"): (552, 136, 242),
    (50, "inline"): (621, 136, 242),
    (80, "inline"): (684, 150, 242),
    (100, "inline"): (747, 176, 242),
    (150, "inline"): (923, 191, 242),
}
CHANGE_WITH_DIGGING = INSTALL_OUTSIDE | {(25, "inline"): (840, 227, 242), (40, "inline"): (986, 227, 242)}
METERS = list(product([12, 15, 20, 25, 30, 40, 50, 80, 100, 150, 200], ["manifold", "inline", "electromagnetic"]))
SURVEYS = [(121, 113), (176, 163), (243, 211), (298, 261), (366, 309), (419, 356), (464, 403), (511, 451)]


def four_ways(service, **facts):
    """In hours, out of hours, aborted, and aborted out of hours."""
    return [cost(service, **facts, aborted=a, out_of_hours=o) for a, o in product([False, True], repeat=2)]


def from_row(row, survey=0):
    if row is None:
        return [QUOTE] * 4
    charge, surcharge, abortive = row
    return [survey + charge, survey + charge + surcharge, abortive, 2 * abortive]


@pytest.mark.parametrize("fitting", INSIDE + OUTSIDE)
def test_an_installation_takes_the_row_for_its_size_type_and_place(fitting):
    rows = INSTALL_INSIDE if fitting in INSIDE else INSTALL_OUTSIDE
    for size, kind in METERS:
        facts = {"meter_size_mm": size, "meter_type": kind, "fitting": fitting}
        assert four_ways("B1", **facts) == from_row(rows.get((size, kind))), facts


@pytest.mark.parametrize(("fitting", "relocate"), list(product(INSIDE + OUTSIDE, [False, True])))
def test_a_change_or_a_damaged_meter_takes_the_dearer_table_for_digging_or_a_move(fitting, relocate):
    rows = CHANGE_WITH_DIGGING if relocate or fitting in OUTSIDE else CHANGE_IN_PLACE
    for size, kind in METERS:
        facts = {"meter_size_mm": size, "meter_type": kind, "fitting": fitting, "relocate": relocate}
        assert four_ways("B7", **facts) == from_row(rows.get((size, kind))), facts
        assert four_ways("B5", **facts, finding="customer_damage") == from_row(rows.get((size, kind))), facts


@pytest.mark.parametrize(
    ("sizes", "kind", "charge", "surcharge"),
    [
        ([15], "manifold", 339, 102),
        ([15], "inline", 339, 102),
        ([20], "inline", 420, 102),
        ([25], "inline", 572, 124),
        ([30, 40], "inline", 777, 136),
        ([50, 65, 80], "inline", 974, 136),
        ([100, 150], "inline", 1235, 203),
        ([4, 15, 100], "electromagnetic", 1439, 203),
    ],
)
def test_an_accuracy_test_is_charged_only_if_the_meter_is_accurate(sizes, kind, charge, surcharge):
    for size in sizes:
        meter = {"meter_size_mm": size, "meter_type": kind, "separate_survey": True, "engineer_report": True}
        assert four_ways("B3", **meter, finding="accurate") == from_row((charge + 229, surcharge, 121), survey=121)
        assert four_ways("B3", **meter, finding="faulty", at_height=True) == from_row((0, surcharge, 121))


@pytest.mark.parametrize(("size", "kind"), [(200, "inline"), (45, "inline"), (150, "electromagnetic")])
def test_an_unlisted_meter_that_is_faulty_is_free_only_in_hours(size, kind):
    assert four_ways("B3", meter_size_mm=size, meter_type=kind, finding="faulty") == [0, QUOTE, QUOTE, QUOTE]
    assert four_ways("B3", meter_size_mm=size, meter_type=kind, finding="accurate") == [QUOTE] * 4


def test_each_charge_that_a_faulty_meter_excuses_stays_as_a_line_of_nothing():
    extras = dict.fromkeys(["separate_survey", "at_height", "confined_space", "engineer_report", "out_of_hours"], True)
    lines = price(shipped(KEY), "B3", {**SMALL, **extras, "finding": "faulty", "survey_out_of_hours": True}).lines

    assert [line.ref for line in lines if line.waived] == ["7.01", "2.14", "1.01", "1.02", "2.21"]
    assert [(line.ref, line.amount) for line in lines if line.amount] == [("2.14/out-of-hours", 102)]


def test_investigating_a_meter_costs_an_hours_survey_unless_it_is_faulty():
    assert four_ways("B5", finding="working", separate_survey=True, survey_hours=3) == [121, 234, 121, 242]
    assert four_ways("B5", finding="faulty", separate_survey=True) == [0, 113, 121, 242]
    assert cost("B5", finding="faulty", separate_survey=True, survey_out_of_hours=True) == 113
    assert cost("B5", finding="faulty", separate_survey=True, survey_out_of_hours=True, out_of_hours=True) == 113
    assert cost("B5", aborted=True) == 121


def test_an_impractical_installation_is_free_whatever_its_size():
    assert cost("B1", finding="impractical", separate_survey=True, meter_size_mm=300) == 0


@pytest.mark.parametrize(("service", "base"), [("B1", 112), ("B3", 339), ("B5", 200), ("B7", 200)])
def test_height_and_confined_space_add_to_any_metering_job(service, base):
    finding = {"B3": {"finding": "accurate"}, "B5": {"finding": "customer_damage"}}.get(service, {})
    assert cost(service, **SMALL, **finding, at_height=True) == base + 150
    assert cost(service, **SMALL, **finding, confined_space=True) == base + 450
    assert cost(service, **SMALL, **finding, confined_space=True, aborted=True) == 121


@pytest.mark.parametrize(("hours", "prices"), list(enumerate(SURVEYS, start=1)))
def test_surveys_and_pressure_checks_go_by_the_hour_for_each_technician(hours, prices):
    charge, surcharge = (3 * figure for figure in prices)
    visit = {"survey_hours": hours, "technicians": 3}

    assert four_ways("survey", **visit) == from_row((charge, surcharge, 363))
    assert four_ways("pressure-check", **visit, finding="adequate") == from_row((charge, surcharge, 363))
    assert four_ways("pressure-check", **visit, finding="inadequate") == from_row((0, surcharge, 363))
    assert cost("survey", survey_hours=hours - Decimal("0.5"), technicians=3) == charge
    assert cost("B1", **SMALL, **visit) == 112
    assert cost("B1", **SMALL, **visit, separate_survey=True, out_of_hours=True) == charge + 112 + 45
    assert cost("B1", **SMALL, **visit, separate_survey=True, survey_out_of_hours=True) == charge + surcharge + 112


def test_a_visit_of_more_than_eight_hours_needs_a_quotation_unless_it_is_waived():
    assert four_ways("survey", survey_hours=9) == [QUOTE] * 4
    assert four_ways("pressure-check", survey_hours=9, finding="inadequate") == [0, QUOTE, QUOTE, QUOTE]
    assert cost("B1", **SMALL, separate_survey=True, survey_hours="8.5") == QUOTE


def test_an_aborted_survey_or_a_cancellation_after_one_costs_only_the_survey():
    dug = {**SMALL, "fitting": "external_public", "technicians": 2}
    assert cost("B7", **dug, aborted=True) == 242
    assert cost("B7", **dug, aborted=True, aborted_survey=True, out_of_hours=True) == 484
    assert cost("B7", **dug, cancelled_after_survey=True, survey_hours=2) == 352
    assert cost("I1", cancelled_after_survey=True) == 121
    assert cost("B5", cancelled_after_survey=True) == 121


@pytest.mark.parametrize(("visit", "row"), [("simple", (121, 113, 121)), ("complex", (243, 211, 121))])
def test_a_verification_is_free_but_for_its_surcharge_if_the_data_was_wrong(visit, row):
    assert four_ways("C1", site_visit=visit, finding="data_correct") == from_row(row)
    assert four_ways("C1", site_visit=visit, desktop=True, finding="data_correct") == from_row(row, survey=46)
    assert four_ways("C1", site_visit=visit, desktop=True, finding="data_wrong") == from_row((0, *row[1:]))


def test_a_verification_visit_is_its_own_survey():
    assert cost("C1", site_visit="simple", finding="data_correct", separate_survey=True) == 121
    assert cost("C1", desktop=True, aborted=True) == 121


def test_a_desktop_verification_has_no_surcharge_and_something_must_be_asked_for():
    assert cost("C1", desktop=True, finding="data_correct", out_of_hours=True) == 46
    assert cost("C1", finding="data_correct") == "invalid"


def test_only_a_customers_permanent_disconnection_has_a_free_survey():
    for service in ("I1", "I5"):
        assert four_ways(service, separate_survey=True) == from_row((121, 113, 121), survey=121)
    assert four_ways("I1", permanent=True, separate_survey=True) == from_row((0, 171, 121), survey=121)
    assert four_ways("I5", permanent=True, separate_survey=True, survey_out_of_hours=True) == from_row((0, 171, 121))
    assert cost("I5", permanent=True, cancelled_after_survey=True, out_of_hours=True) == 121


@pytest.mark.parametrize("service", ["I1", "I5"])
def test_a_disconnection_cancelled_after_its_survey_cites_the_clause_that_charges_for_it(service):
    (line,) = price(shipped(KEY), service, {"permanent": True, "cancelled_after_survey": True}).lines
    assert (line.ref, line.amount, line.clause) == ("7.01", 121, "8.4(4)")


def test_protected_premises_are_refused_only_for_non_payment():
    assert four_ways("I1", protected_premises=True, non_standard=True) == ["refused"] * 4
    assert cost("I5", protected_premises=True) == 121


@pytest.mark.parametrize("service", ["I8", "I10", "I11"])
def test_a_reconnection_adds_its_samples(service):
    assert four_ways(service, samples=3, separate_survey=True) == from_row((133 + 255, 113, 121), survey=121)


@pytest.mark.parametrize(("size", "net"), [(15, -57), (25, -57), (30, QUOTE), (40, -115), (150, -115), (200, QUOTE)])
def test_a_contribution_is_paid_to_the_retailer(size, net):
    assert cost("H2", meter_size_mm=size) == net


@pytest.mark.parametrize(
    ("lengths", "charge"),
    [(["0.5", 3], 961), (["3.01", 6], 1275), (["6.1", 10], 1652), (["10.1", 14], 2070), (["14.1", 20], 2502)],
)
def test_a_lead_pipe_goes_by_its_length_and_always_has_a_survey(lengths, charge):
    for length in lengths:
        assert four_ways("lead-pipe", length_m=length) == [121 + charge, "refused", 242, "refused"]


def test_a_stop_tap_always_has_a_survey():
    assert four_ways("stop-valve", pipe_size_mm=32, survey_hours=2) == from_row((511, 235, 242), survey=176)
    assert four_ways("stop-valve", pipe_size_mm=33) == [QUOTE] * 4


def test_meters_are_read_one_by_one_up_to_nineteen():
    assert four_ways("meter-read", meters=19) == [19 * 62, "refused", 62, "refused"]
    assert cost("meter-read", meters=20, aborted=True) == QUOTE
    assert cost("meter-read") == "invalid"


@pytest.mark.parametrize(("service", "first", "more"), [("logger-splitter", 350, 294), ("temporary-logger", 264, 142)])
def test_further_loggers_and_technicians_add_to_the_first(service, first, more):
    assert four_ways(service, loggers=3) == [first + 2 * more, QUOTE, 121, QUOTE]
    assert cost(service, loggers=1, technicians=3, survey_hours=2) == first + 2 * 176


def test_data_maps_damage_and_entry():
    assert cost("usage-data", usage_data="registration", loggers=2, advanced_reports=True) == 2 * 175 + 67
    assert cost("usage-data", usage_data="yearly", loggers=3) == 3 * 67
    assert cost("mapping", mapping="map") == cost("mapping", mapping="portal") == 39
    assert cost("usage-data", usage_data="history") == cost("damage") == cost("I7", aborted=True) == QUOTE


@pytest.mark.parametrize(
    ("work", "main", "charge", "abortive", "halved"),
    [
        ("new_on_existing_main", None, 3740, 242, False),
        ("new_on_new_main", 190, 1092, 242, False),
        ("new_on_new_main", 191, 1534, 242, False),
        ("new_at_wash_out", 190, 924, 242, False),
        ("new_at_wash_out", 320, 1492, 242, False),
        ("raise", None, 2207, 242, True),
        ("replace", None, 1127, 242, True),
        ("replace_old_type", None, 1127, 242, True),
        ("repack", None, 774, 121, True),
        ("washer", None, 774, 121, True),
        ("chamber", None, 826, 121, True),
        ("new_cover", None, 626, 121, True),
        ("level_cover", None, 578, 121, True),
        ("align_cover", None, 1022, 121, True),
        ("minor", None, 140, 121, False),
    ],
)
def test_hydrant_work_has_a_survey_and_a_terminal_hydrant_is_maintained_at_half(work, main, charge, abortive, halved):
    facts = {"hydrant_work": work, "pipe_size_mm": main}
    assert four_ways("hydrant", **facts) == [121 + charge, QUOTE, abortive, QUOTE]
    assert cost("hydrant", **facts, terminal_hydrant=True) == 121 + Decimal(charge) / (2 if halved else 1)


def test_abandoning_a_hydrant_and_licences_to_use_one():
    assert four_ways("hydrant", hydrant_work="abandon") == [QUOTE, QUOTE, 121, QUOTE]
    assert four_ways("hydrant-licence", inspection=True) == [179, QUOTE, 46, QUOTE]
    assert cost("hydrant-licence") == 47


@pytest.mark.parametrize(
    ("size", "deposit", "week", "bought"), [("19", "179.30", "35.30", "81.10"), ("63", "375.80", "42.70", "277.60")]
)
def test_a_standpipe_is_hired_by_the_week_against_a_deposit_or_bought(size, deposit, week, bought):
    hire = price(shipped(KEY), "standpipe-hire", {"standpipe_size": size, "inspection": True})

    assert [(str(line.amount), line.vat, line.recurrence, line.deposit) for line in hire.lines] == [
        ("102.40", Vat.STANDARD, Recurrence.ONCE, False),
        (deposit, Vat.OUTSIDE_SCOPE, Recurrence.ONCE, True),
        (week, Vat.STANDARD, Recurrence.WEEKLY, False),
    ]
    purchase = cost("standpipe-purchase", standpipe_size=size, standpipes=2, valve_keys=1)
    assert purchase == 31 + 2 * Decimal(bought) + Decimal("98.20")


def test_the_terms_are_the_documents():
    tariff = shipped(KEY)
    terms = tariff.terms_for("B1")

    assert [rate.amount for rate in tariff.labour_rates("B1")] == [113, 85, 57]
    assert (terms.overtime_percent, terms.backdating_months, terms.assessed_needs_impractical_meter) == (50, 0, True)
    assert (terms.cancellation_notice.length, terms.cancellation_notice.unit) == (24, "hours")
    assert [(hours.start.hour, hours.end.hour, len(hours.days)) for hours in terms.working_hours] == [(8, 16, 5)]
