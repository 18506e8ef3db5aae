"""A primary invoice's schedule shows what each charge was priced on."""

from datetime import date
from decimal import Decimal
from importlib import import_module

import pytest
from django.db import IntegrityError, connection, transaction
from django.test.utils import CaptureQueriesContext

from charges.billing.documents.schedule import HEADER, schedule_rows
from charges.supply import operations
from charges.supply.models import BatchEvidence, Usage, VolumeAdjustment
from charges.supply.operations import NewMeter
from charges.supply.register.basis import unpack_basis
from tests.fixtures.billing import JULY, at, issue
from tests.fixtures.supply import LATER, UNMEASURED, make_supply_point, read_meter, run_month

pytestmark = pytest.mark.usefixtures("affinity_year")
READS = ("opening_read_date", "opening_read", "closing_read_date", "closing_read")
JUNE_1, JULY_1 = date(2022, 6, 1), date(2022, 7, 1)


def rows_of(invoice):
    rows = [dict(zip(HEADER, row, strict=True)) for row in schedule_rows(invoice)]
    return [row for row in rows if row["row"] == "charge"]


def volumes(invoice):
    return [row for row in rows_of(invoice) if row["unit"] == "m³"]


def cells(row, *names):
    return tuple(row[name] for name in names)


def bill_june(wholesaler, retailer):
    run_month(wholesaler)
    return issue(wholesaler, retailer, kind="primary")


def bill_again(wholesaler, retailer):
    run_month(wholesaler)
    return issue(wholesaler, retailer, kind="primary", month=JULY, now=at(2022, 8, 5))


def test_a_volume_shows_its_meter_and_reads_and_a_standing_charge_only_its_meter(wholesaler, retailer, metered_point):
    read_meter(metered_point, {"2022-05-01": 70, "2022-06-01": 100, "2022-07-01": "130.5", "2022-08-01": 160})
    invoice = bill_june(wholesaler, retailer)
    (volume,), (standing,) = volumes(invoice), [row for row in rows_of(invoice) if row["days"]]
    assert cells(volume, "meter", *READS) == ("0000001", JUNE_1, 100, JULY_1, Decimal("130.5"))
    assert cells(volume, "quantity", "estimated", "reads_between") == (Decimal("30.5"), False, "")
    assert cells(standing, "meter", "opening_read", "estimated") == ("0000001", None, None)


def test_a_month_that_runs_past_the_last_read_is_estimated(wholesaler, retailer, metered_point):
    read_meter(metered_point, {"2022-05-22": 100, "2022-06-11": 120, "2022-06-21": 130})
    (volume,) = volumes(bill_june(wholesaler, retailer))
    assert cells(volume, *READS) == (date(2022, 5, 22), 100, date(2022, 6, 21), 130)
    assert cells(volume, "quantity", "estimated", "reads_between") == (30, True, "0000001 2022-06-11 120")


def test_a_corrected_read_leaves_the_first_schedule_alone_and_shows_on_the_next(wholesaler, retailer, metered_point):
    read_meter(metered_point, {"2022-06-01": 100, "2022-07-01": 130})
    first = bill_june(wholesaler, retailer)
    before = rows_of(first)
    read_meter(metered_point, {"2022-07-01": 120})
    (correction,) = volumes(bill_again(wholesaler, retailer))
    assert rows_of(first) == before
    assert cells(correction, "quantity", "corrected_quantity", "opening_read", "closing_read") == (-10, 20, 100, 120)
    assert cells(correction, "corrects_charge_id", "corrects_invoice", "corrects_invoice_date") == (
        volumes(first)[0]["charge_id"],
        first.number,
        date(2022, 7, 7),
    )


def test_neither_retailer_sees_a_read_from_the_others_days(wholesaler, retailer, other_retailer, metered_point):
    read_meter(metered_point, {"2022-06-01": 100, "2022-06-11": 110, "2022-06-21": 120, "2022-07-01": 130})
    switch(metered_point, other_retailer, date(2022, 6, 16))
    (old,), (new,) = (volumes(bill_june(wholesaler, each)) for each in (retailer, other_retailer))
    assert cells(old, "opening_read", "reads_between", "closing_read") == (100, "0000001 2022-06-11 110", None)
    assert cells(new, "opening_read", "reads_between", "closing_read") == (None, "0000001 2022-06-21 120", 130)


def test_both_retailers_see_the_read_on_the_day_of_the_switch(wholesaler, retailer, other_retailer, metered_point):
    read_meter(metered_point, {"2022-06-01": 100, "2022-06-16": 115, "2022-07-01": 130})
    switch(metered_point, other_retailer, date(2022, 6, 16))
    (old,), (new,) = (volumes(bill_june(wholesaler, each)) for each in (retailer, other_retailer))
    assert (old["closing_read"], new["opening_read"]) == (115, 115)


def test_a_backdated_switch_hides_the_read_that_it_gave_away(wholesaler, retailer, other_retailer, metered_point):
    read_meter(metered_point, {"2022-06-01": 100, "2022-07-01": 130})
    first = bill_june(wholesaler, retailer)
    switch(metered_point, other_retailer, date(2022, 6, 16))
    taken_back, recharged = volumes(bill_again(wholesaler, retailer))
    assert cells(volumes(first)[0], "quantity", "opening_read", "closing_read") == (30, 100, None)
    assert cells(taken_back, "quantity", "corrected_quantity", "opening_read") == (-30, 0, None)
    assert cells(recharged, "quantity", "opening_read", "closing_read") == (15, 100, None)
    assert taken_back["corrects_charge_id"] == recharged["corrects_charge_id"] == volumes(first)[0]["charge_id"]


def switch(point, retailer, day):
    operations.change_supply_point(supply_point=point, retailer=retailer, day=day, actor=None, now=LATER)


def test_two_meters_are_listed_in_one_order_and_an_unmeasured_charge_has_none(wholesaler, retailer):
    meters = [NewMeter(serial=serial, size_mm=15, digits=5) for serial in ("B|2", "A1")]
    services = {"metered-water": {"region": "central", "band": "0-3"}}
    point = make_supply_point(wholesaler, retailer, services, meters=meters)
    read_meter(point.meters.get(serial="A1"), {"2022-06-01": 100, "2022-07-01": 130})
    read_meter(point.meters.get(serial="B|2"), {"2022-06-01": 5, "2022-07-01": 7})
    unmeasured = make_supply_point(wholesaler, retailer, UNMEASURED, meters=[NewMeter(serial="C", size_mm=15)])
    invoice = bill_june(wholesaler, retailer)
    (volume,) = volumes(invoice)
    assert cells(volume, "quantity", "meter", "opening_read", "closing_read") == (32, "A1; B|2", "100; 5", "130; 7")
    assert {row["meter"] for row in rows_of(invoice) if row["spid"] == unmeasured.spid} == {None}


def test_an_allowance_explains_a_volume_below_the_reads(wholesaler, retailer, metered_point):
    read_meter(metered_point, {"2022-06-01": 100, "2022-07-01": 130})
    days = {"first_day": date(2022, 6, 21), "last_day": date(2022, 7, 10)}
    VolumeAdjustment.objects.create(supply_point=metered_point, litres=-8000, reason="A leak", **days)
    assert cells(*volumes(bill_june(wholesaler, retailer)), "quantity", "adjustment_m3") == (26, -4)


def test_a_batch_that_kept_no_evidence_is_left_blank(wholesaler, retailer, metered_point, monkeypatch):
    read_meter(metered_point, {"2022-06-01": 100, "2022-07-01": 130})
    monkeypatch.setattr("charges.supply.charging.posting.keep_evidence", lambda *_: None)
    assert cells(*volumes(bill_june(wholesaler, retailer)), "meter", *READS, "estimated") == (None,) * 6


def test_usage_stored_without_its_basis_is_left_blank(wholesaler, retailer, metered_point):
    read_meter(metered_point, {"2022-06-01": 100, "2022-06-11": 110, "2022-07-01": 130})
    Usage.objects.filter(starts=JUNE_1).update(basis="")
    assert cells(*volumes(bill_june(wholesaler, retailer)), "quantity", *READS, "estimated") == (30, *[None] * 5)


def test_the_database_refuses_to_change_the_evidence(wholesaler, retailer, metered_point):
    read_meter(metered_point, {"2022-06-01": 100, "2022-07-01": 130})
    run_month(wholesaler)
    with pytest.raises(IntegrityError), transaction.atomic():
        BatchEvidence.objects.update(usage=b"")


def test_the_upgrade_gives_stored_usage_the_basis_that_a_read_would(metered_point):
    read_meter(metered_point, {"2022-05-01": 70, "2022-06-01": "100.25", "2022-07-01": 130})
    read_meter(metered_point, {"2022-07-01": 120})
    stored = Usage.objects.order_by("starts").values_list("basis", flat=True)
    expected = [unpack_basis(text) for text in stored.all()]
    Usage.objects.update(basis="")
    connection.cursor().execute(import_module("charges.supply.migrations.0004_evidence_is_kept").FILL_IN_BASIS)
    assert [unpack_basis(text) for text in stored.all()] == expected
    assert [(bool(each.opening), bool(each.closing)) for each in expected] == [(0, 1), (1, 1), (1, 1), (1, 0)]


def test_more_corrections_take_no_more_queries(wholesaler, retailer):
    points = [make_supply_point(wholesaler, retailer) for _ in range(4)]
    for point in points:
        read_meter(point, {"2022-06-01": 100, "2022-07-01": 130})
    bill_june(wholesaler, retailer)
    counts = []
    for some in (points[:1], points[1:]):
        for point in some:
            read_meter(point, {"2022-07-01": 120})
            operations.recharge(supply_point=point, since=JUNE_1, now=LATER)
        note = bill_again(wholesaler, retailer)
        with CaptureQueriesContext(connection) as queries:
            assert [row["closing_read"] for row in volumes(note)] == [120] * len(some)
        counts.append(len(queries))
    assert counts[0] == counts[1]
