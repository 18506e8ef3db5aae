from datetime import date

import pytest

from charges.supply import operations
from charges.supply.importers import SupplyPoints
from charges.supply.register import spids
from portal.jobs.models import Job
from tests.charges.supply.helpers import errors, forgotten, net, upload
from tests.fixtures.jobs import run_jobs
from tests.fixtures.supply import LATER, UNMEASURED, make_supply_point, run_month

MAY, JUNE, JULY = (date(2022, month, 1) for month in (5, 6, 7))
TASK = "supply.charge_missed_months"


@pytest.fixture(autouse=True)
def _months_run(wholesaler, affinity_year, unmeasured_point):
    for month in (MAY, JUNE, JULY):
        run_month(wholesaler, month)


@pytest.mark.parametrize("by_a_worker", [True, False])
def test_a_late_supply_point_is_charged_for_the_months_that_it_missed(
    wholesaler, retailer, unmeasured_point, by_a_worker
):
    late = make_supply_point(wholesaler, retailer, UNMEASURED, day=JUNE)
    if by_a_worker:
        run_jobs()
    else:
        operations.recharge_waiting(wholesaler=wholesaler, now=LATER)

    assert net(spid=late.spid) == net(spid=unmeasured_point.spid, starts_on__gte=JUNE) > 0
    assert (run_month(wholesaler, JUNE).lines, forgotten()) == (0, [])


def test_one_that_missed_no_run_queues_nothing(wholesaler, retailer):
    make_supply_point(wholesaler, retailer, UNMEASURED, day=date(2022, 8, 1))

    assert not Job.objects.filter(task=TASK).exists()


def test_a_file_of_late_supply_points_is_charged_by_one_job(wholesaler, retailer, unmeasured_point, settings):
    settings.SLUICE_RUN_CHUNK_SIZE = 2
    ((service, facts),) = UNMEASURED.items()
    starts = {spids.make(f"39998000{number}"): day for number, day in enumerate((JULY, MAY, JUNE))}
    header = f"spid,wholesaler,retailer,from,premises,address,postcode,service,{','.join(facts)}"
    site = f"Shop,1 Street,ZZ9 9ZZ,{service},{','.join(map(str, facts.values()))}"
    rows = [f"{spid},{wholesaler.code},{retailer.code},{day},{site}" for spid, day in starts.items()]

    assert errors(upload(SupplyPoints, "\n".join([header, *rows]))) == []
    assert Job.objects.filter(task=TASK).count() == 1
    run_jobs()

    for spid, day in starts.items():
        assert net(spid=spid) == net(spid=unmeasured_point.spid, starts_on__gte=day) > 0
