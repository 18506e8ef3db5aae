"""A job that both the desk and a field system know is billed once."""

from datetime import date

import pytest

from charges.billing.models import Charge
from tests.fixtures.jobs import run_jobs
from tests.fixtures.requests import SUBMITTED, accepted, complete
from tests.workorders.importers.test_completed_work import job, record
from workorders import operations
from workorders.models import WorkOrder

B1 = 112_00
DAYS = {"submitted": "2022-06-08", "completed": "2022-06-08"}


def billed():
    run_jobs()
    return sum(Charge.objects.values_list("amount_pence", flat=True))


def finish(request):
    return complete(request, update_supply_point=False)


def warnings(sheet):
    return [warning.message for warning in sheet.all_warnings()]


@pytest.mark.parametrize("by_number", [True, False])
@pytest.mark.parametrize("is_open", [True, False])
def test_a_row_for_a_request_leaves_the_charge_to_the_request(accepted_request, by_number, is_open):
    if not is_open:
        finish(accepted_request)
    reference = accepted_request.reference.lower() if by_number else "br-1"
    (warning,) = warnings(record(job(accepted_request.supply_point, reference, **DAYS)))
    if is_open:
        finish(accepted_request)
    assert (accepted_request.reference in warning, "still open" in warning) == (True, is_open)
    assert (WorkOrder.objects.count(), billed()) == (1, B1)


def test_the_operation_gives_back_the_request_too(accepted_request):
    days = {"submitted_on": date(2022, 6, 8), "completed_on": date(2022, 6, 8)}
    work = operations.FinishedWork(supply_point=accepted_request.supply_point, service="B1", reference="BR-1", **days)
    assert operations.record_finished_work(work=work, actor=None, now=SUBMITTED) == accepted_request


def test_a_job_from_the_file_is_not_charged_again_by_one_later_request(affinity_year, unmeasured_point):
    record(job(unmeasured_point, "BR-1", **DAYS))
    first, second = (finish(accepted(unmeasured_point, particulars={"retailer_reference": "BR-1"})) for _ in range(2))
    assert (first.net_pence, first.charged_as.retailer_reference, second.net_pence) == (0, "BR-1", B1)
    assert billed() == 2 * B1


@pytest.mark.parametrize(("completed", "jobs"), [("2022-07-09", 1), ("2022-07-10", 2)])
def test_a_reference_used_again_over_a_month_later_is_another_job(accepted_request, completed, jobs):
    finish(accepted_request)
    record(job(accepted_request.supply_point, "BR-1", submitted="2022-07-01", completed=completed))
    assert billed() == jobs * B1


def test_other_work_on_the_same_day_is_warned_of_and_charged(accepted_request):
    point = finish(accepted_request).supply_point
    sheet = record(job(point, "JOB-1", completed="2022-06-08"), job(point, "JOB-2"))
    assert [(each.row, accepted_request.reference in each.message) for each in sheet.all_warnings()] == [(2, True)]
    assert billed() == 3 * B1


def test_a_requests_number_on_other_work_is_an_error(accepted_request, metered_point):
    (error,) = record(job(metered_point, accepted_request.reference)).all_errors()
    assert f"at {accepted_request.supply_point}, and not this" in error.message


def test_a_cancelled_requests_number_is_an_error(accepted_request):
    operations.cancel_request(order=accepted_request, text="Not wanted", actor=None, now=SUBMITTED)
    (error,) = record(job(accepted_request.supply_point, accepted_request.reference)).all_errors()
    assert "was cancelled" in error.message
