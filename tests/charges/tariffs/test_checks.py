"""A draft beside the year or version before it, and beside the supply points and requests that it has to price."""

from datetime import date
from decimal import Decimal
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from charges import engine
from charges.supply.operations import NewMeter, change_meter_terms
from charges.supply.register import spids
from charges.tariffs import operations
from charges.tariffs.admin.editors import url_of
from charges.tariffs.documents.editing import with_part, without_part
from charges.tariffs.documents.moving import moved
from charges.tariffs.documents.uplift import Precision, Uplift
from charges.tariffs.models import TariffYear
from charges.tariffs.operations.drafts import start_draft
from charges.tariffs.queries import check_document, check_year
from portal.core.errors import RefusalError
from tests.fixtures.moorside import NOW, moorside_document
from tests.fixtures.parties import client_for
from tests.fixtures.requests import submit
from tests.fixtures.supply import make_supply_point
from tests.fixtures.tariffs import with_amounts

STARTS, NEXT = date(2031, 4, 1), date(2032, 4, 1)
DALE = {"metered-water": {"band": "dale"}}
SIZES = ("tables", 2)
WATER_RULES = ("services", 2, "rules")


def with_sizes(document, *sizes):
    rows = [[str(size), "fixed"] for size in sizes]
    return with_part(document, SIZES, {"name": "sizes", "by": ["meter_size_mm"], "rows": rows, "otherwise": "quote"})


def sized_year():
    """Moorside, with a fixed charge for three sizes of meter, and sewerage charged in the same way."""
    document = with_part(with_sizes(moorside_document(), 15, 20, 25), (*WATER_RULES, 0), {"target": "sizes"})
    rules = [{"charge": "sizes"}, {"charge": "dale", "quantity": "volume_m3"}]
    sewerage = {"code": "metered-wastewater", "name": "Sewerage", "kind": "supply", "rules": rules}
    return with_part(document, ("services", 3), sewerage).model_copy(update={"examples": []})


YEAR = sized_year()
COPY = moved(YEAR, starts=NEXT)
RAISED = Uplift(Decimal(5)).applied_to(COPY)


def warnings(draft, earlier=YEAR):
    return [str(fault) for fault in check_document(draft, earlier).warnings]


@pytest.mark.parametrize(
    "uplift",
    [Uplift(Decimal(40)), Uplift(Decimal(5), Precision.TEN_PENCE), Uplift(Decimal(30), groups=("Water",))],
    ids=str,
)
def test_rates_that_move_with_their_group_raise_no_warning(uplift):
    assert warnings(uplift.applied_to(COPY)) == []


def test_a_group_that_was_typed_in_pence_is_one_warning():
    draft = Uplift(Decimal(9900), groups=("Water",)).applied_to(COPY)
    assert warnings(draft) == [
        "Rates in “Water”: They have moved by +9,900.0%. Is the decimal point in the right place?"
    ]


@pytest.mark.parametrize(
    ("draft", "warning"),
    [
        (with_amounts(RAISED, {"7.10": "399"}), "Rate 7.10: “Moorland supplement” was £38.00, and is £399.00."),
        (without_part(RAISED, ("services", 0, "rules", 0)), "Service B1, rule 1: It has been removed: When the work"),
        (with_sizes(RAISED, 15, 20), "Table sizes, row 3: It has been removed: 25 mm"),
        (with_part(RAISED, SIZES, {"otherwise": "none"}), "Table sizes, If no row fits: It has changed."),
        (with_part(RAISED, ("rates", 7), {"unit": "day"}), "Unit: It has changed. Before: hour. Now: day."),
        (with_part(RAISED, ("bands", 1), {"to_m3": 9000}), "Band fell, Yearly use: It has changed."),
    ],
)
def test_one_change_is_one_warning_that_names_its_part(draft, warning):
    (found,) = warnings(draft)
    assert warning in found


def test_rewording_raises_no_warning():
    draft = with_part(RAISED, (*WATER_RULES, 0), {"reason": "Everybody pays it.", "clause": "3.1"})
    assert warnings(with_part(draft, ("rates", 0), {"description": "Fit a meter inside"})) == []


def test_a_correction_is_stopped_only_by_a_slip_that_it_adds_and_a_new_year_by_any():
    weekly = with_part(YEAR, ("rates", 8), {"unit": "week"})
    correction = with_amounts(weekly, {"7.10": "39.00"})
    correction = with_part(correction, (*WATER_RULES, 2), {"action": "vat", "target": "zero"})
    worse = without_part(correction, (*WATER_RULES, 1))

    report = check_document(correction, weekly)
    assert report.passed
    assert any("would bill it as yearly" in fault.message for fault in report.standing)
    assert ["no rule charges for the volume" in fault.message for fault in check_document(worse, weekly).errors] == [
        True
    ]
    assert not check_document(moved(weekly, starts=NEXT), weekly).passed


@pytest.fixture
def year(moorside):
    return operations.publish_document(document=YEAR, summary="Loaded", now=NOW)


@pytest.fixture
def point(year, moorside, retailer):
    return lambda services=DALE, **details: make_supply_point(moorside, retailer, services, day=STARTS, **details)


def draft_of(year, document):
    origin = {"correction_reason": "A slip"} if document.key == year.key else {}
    return start_draft(
        wholesaler=year.wholesaler, document=document, summary="", actor=None, now=NOW, based_on=year, **origin
    )


def unpriced(faults):
    return [fault.message for fault in faults if "would have no price" in fault.message]


@pytest.mark.parametrize("document", [YEAR, COPY], ids=["correction", "new year"])
def test_taking_the_price_from_live_supply_points_stops_publication_and_links_to_some(year, point, analyst, document):
    first, _, last, _ = (point(size_mm=size) for size in (25, 25, 25, 15))
    draft = draft_of(year, with_sizes(document, 15, 20))

    (error,) = check_year(draft).errors
    assert error.message.startswith("3 supply points would have no price.")
    assert error.message.endswith(f"meter size is 25 mm. See {first.spid}, {last.spid}.")
    assert f'href="{last.get_absolute_url()}"' in client_for(analyst).get(url_of("checks", draft)).content.decode()
    with pytest.raises(RefusalError, match="3 supply points"):
        operations.publish_year(year=draft, seen=operations.seal_of(draft), actor=analyst, now=NOW)


def test_a_point_that_has_no_price_already_stops_neither_a_correction_nor_a_new_year(year, point):
    change_meter_terms(meter=point().meters.get(), water_size_mm=65, actor=None, now=NOW)

    correction, new_year = check_year(draft_of(year, YEAR)), check_year(draft_of(year, COPY))

    assert (correction.errors, correction.warnings, len(unpriced(correction.standing))) == ([], [], 1)
    assert (new_year.errors, len(unpriced(new_year.warnings))) == ([], 1)


def test_a_new_year_that_withdraws_a_band_warns_since_its_points_cannot_be_moved_until_it_is_published(year, point):
    point()
    renamed = with_part(COPY, ("bands", 0), {"value": "vale"})
    report = check_year(
        draft_of(year, with_part(renamed, ("tables", 1), {"rows": [["vale", "dale"], ["fell", "fell"]]}))
    )

    assert report.passed
    assert "cannot be “dale”" in unpriced(report.warnings)[0]


def test_chargeable_sizes_second_meters_and_a_pairs_meters_are_what_is_priced(year, point):
    downsized = point(size_mm=25)
    change_meter_terms(meter=downsized.meters.get(), water_size_mm=15, actor=None, now=NOW)
    two = point(meters=[NewMeter(serial="A", size_mm=25), NewMeter(serial="B", size_mm=15)])
    sewer = point(
        {"metered-wastewater": {}}, spid=spids.make(downsized.spid[:9], "S"), paired_spid=downsized.spid, meters=[]
    )

    errors = check_year(draft_of(year, with_sizes(YEAR, 15, 20))).errors

    assert {fault.place: [link.label for link in fault.examples] for fault in errors} == {
        "Service metered-water": [two.spid],
        "Service metered-wastewater": [sewer.spid],
    }


def test_an_open_request_stops_a_correction_that_refuses_it_and_not_a_year_that_it_is_not_in(year, point):
    order = submit(point(), "B3", now=NOW)
    without_tests = [without_part(document, ("services", 1)) for document in (YEAR, COPY)]

    (error,) = check_year(draft_of(year, without_tests[0])).errors
    assert (
        error.message
        == f"1 open request would have no price. Tariff {year.key} has no service “B3”. See {order.reference}."
    )
    assert check_year(draft_of(year, without_tests[1])).passed


def test_an_open_request_that_would_now_need_a_quotation_is_warned_of(year, point):
    submit(point(), "B3", now=NOW)
    report = check_year(draft_of(year, with_part(YEAR, ("rates", 5), {"amount": None, "status": "on_application"})))

    assert report.passed
    assert "priced on application" in unpriced(report.warnings)[0]


def test_loading_a_file_is_stopped_and_warned_in_the_same_way(year, point, tmp_path):
    spid, file, out = point(size_mm=25).spid, tmp_path / "next.yaml", StringIO()
    file.write_text(engine.write_yaml(with_sizes(COPY, 15, 20)))
    with pytest.raises(CommandError, match=f"1 supply point would have no price.*{spid}"):
        call_command("load_tariffs", file)
    assert TariffYear.objects.count() == 1

    file.write_text(engine.write_yaml(with_amounts(COPY, {"7.10": "380"})))
    call_command("load_tariffs", file, stdout=out)
    assert "Warning: Rate 7.10: “Moorland supplement” was £38.00, and is £380.00." in out.getvalue()
