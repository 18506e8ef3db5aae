import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from django.core.management import call_command
from django.db import connections
from django.utils import timezone

from charges.supply.models import Meter, Period
from portal.accounts.roles import Role
from portal.files.importing import import_file
from tests.fixtures.files import SAMPLES, SAVED_BY_PEOPLE, as_csv, sample_rows
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import make_user
from workorders.importers import CompletedWork
from workorders.models import Pricing, WorkOrder

HEADER = ["reference", "spid", "service", "submitted", "completed", "meter_size_mm", "meter_type", "fitting"]


def job(point, reference="JOB-1", *, submitted="2022-05-16", completed="2022-06-01", size="15", service="B1"):
    return [reference, point.spid, service, submitted, completed, size, "inline", "existing_box"]


def record(*rows, actor=None):
    return import_file(importer=CompletedWork(actor=actor, now=timezone.now()), content=as_csv([HEADER, *rows]))


def invoices_issued(capsys):
    capsys.readouterr()
    call_command("invoice", "--wholesaler", "affinity", "--month", "2022-06")
    issued = map(json.loads, capsys.readouterr().out.splitlines())
    return sorted([each[name] for name in ("retailer", "kind", "net", "vat", "gross")] for each in issued)


@pytest.mark.parametrize(
    "how", ["clean", "UTF-16 with tabs", "semicolons", "other spellings", "workbook with a cover and a title"]
)
def test_the_samples_give_the_expected_invoices_however_they_were_saved(affinity_year, tmp_path, capsys, how):
    def import_samples():
        for kind in ("parties", "supply-points", "completed-work"):
            (tmp_path / kind).write_bytes(SAVED_BY_PEOPLE[how](sample_rows(kind)))
            call_command("import_file", kind, tmp_path / kind)

    expected = map(json.loads, (SAMPLES / "expected-invoices.jsonl").read_text().splitlines())
    import_samples()
    assert invoices_issued(capsys) == [list(each.values())[1:] for each in expected if each["kind"] == "non-primary"]
    import_samples()
    assert invoices_issued(capsys) == []


def test_a_finished_installation_is_charged_and_leaves_the_supply_point_as_it_is(affinity_year, unmeasured_point):
    before = list(Period.objects.values())
    assert record(job(unmeasured_point)).rows[0].price_pence == 112_00
    run_jobs()
    assert WorkOrder.objects.get().net_pence == 112_00
    assert (list(Period.objects.values()), Meter.objects.count()) == (before, 0)


def test_a_job_with_no_tariff_is_held_with_a_warning_and_the_others_are_priced(affinity_year, unmeasured_point):
    sheet = record(job(unmeasured_point, submitted="2022-03-31"), job(unmeasured_point, "JOB-2"))
    assert ["31 March 2022" in warning.message for warning in sheet.all_warnings()] == [True]
    run_jobs()
    assert [order.pricing for order in WorkOrder.objects.order_by("id")] == [Pricing.HELD, Pricing.PRICED]


def test_every_faulty_row_is_named_and_nothing_is_saved(affinity_year, unmeasured_point):
    sheet = record(
        job(unmeasured_point),
        job(unmeasured_point, "JOB-2", completed="2022-05-01"),
        job(unmeasured_point, "JOB-3", service="B99"),
        job(unmeasured_point, "JOB-4", size="0"),
    )
    places = [(error.row, error.column) for error in sheet.all_errors()]
    assert places == [(3, "completed"), (4, "service"), (5, "meter_size_mm")]
    assert not WorkOrder.objects.exists()


def test_a_recorded_job_that_comes_again_with_other_facts_is_an_error(affinity_year, unmeasured_point):
    record(job(unmeasured_point))
    (error,) = record(job(unmeasured_point, size="20")).all_errors()
    assert f"with other details, as {WorkOrder.objects.get()}" in error.message


def test_another_wholesalers_supply_point_reads_as_unknown(affinity_year, unmeasured_point, other_wholesaler):
    (error,) = record(job(unmeasured_point), actor=make_user(other_wholesaler, Role.DESK)).all_errors()
    assert error.message == f"There is no supply point {unmeasured_point.spid}."


def test_a_long_file_is_checked_whole_and_then_committed_in_steps(
    transactional_db, affinity_year, unmeasured_point, monkeypatch
):
    monkeypatch.setattr(CompletedWork, "rows_per_transaction", 2)
    rows, seen = [job(unmeasured_point, f"JOB-{number}") for number in range(6)], []

    def count_from_another_connection():
        with closing(connections["default"]):
            return WorkOrder.objects.count()

    def progress(saved, total):
        with ThreadPoolExecutor(1) as thread:
            seen.append(thread.submit(count_from_another_connection).result())

    importer = CompletedWork(actor=None, now=timezone.now())
    import_file(
        importer=importer, content=as_csv([HEADER, *rows, job(unmeasured_point, "X", size="0")]), progress=progress
    )
    assert seen == []
    import_file(importer=importer, content=as_csv([HEADER, *rows]), progress=progress)
    assert seen == [0, 2, 4]


@pytest.mark.parametrize(("size", "pence", "warnings"), [("15", 33900, 0), ("25", 57200, 1)])
def test_a_job_is_billed_as_stated_with_a_warning_where_the_register_differs(
    affinity_year, metered_point, tmp_path, capsys, size, pence, warnings
):
    rows = [[*HEADER, "finding"], [*job(metered_point, size=size, service="B3"), "accurate"]]
    (path := tmp_path / "work.csv").write_bytes(as_csv(rows))
    call_command("import_file", "completed-work", path)
    run_jobs()
    assert capsys.readouterr().err.count("The register has 15 mm for this meter, and not 25 mm") == warnings
    assert WorkOrder.objects.get().net_pence == pence
