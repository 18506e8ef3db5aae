"""What a stopped Redis and a busy SQLite must not do to the people at work."""

import runpy
import threading
import time
from datetime import date, timedelta

import pytest
from django.db import connection
from django.utils import timezone

from charges.billing.models import Charge
from charges.supply.importers.reads import Reads
from charges.supply.models import Read
from portal.files.importing import import_file
from portal.files.writing import write_csv
from portal.jobs import broker
from portal.jobs.models import Job
from tests.commands import ROOT, fresh_environment, postgres_url
from tests.fixtures.jobs import wait_until
from tests.fixtures.parties import api_for, client_for
from tests.fixtures.requests import accepted
from tests.fixtures.supply import make_supply_point, read_meter, run_month
from tests.harness.processes import Process
from tests.harness.servers import Redis
from tests.harness.stack import WORKER
from tests.threads import together
from workorders.models import WorkOrder
from workorders.moves import Move

FOUND = {"finding": "adequate", "survey_hours": 1}


@pytest.fixture
def own_redis(tmp_path, settings):
    server = Redis(tmp_path).start()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("REDIS_URL", server.url)
        in_production = runpy.run_path(f"{settings.PACKAGE_DIR}/settings/queue.py")
    for name in ("CACHES", "CELERY_BROKER_URL", "CELERY_TASK_DEFAULT_QUEUE", "REDIS_URL", "SLUICE_SEND_JOBS"):
        setattr(settings, name, in_production[name])
    broker.sender.reset()
    yield server
    broker.sender.reset()
    server.stop()


@pytest.mark.redis
@pytest.mark.postgres
@pytest.mark.parametrize("fault", ["kill", "freeze"])
def test_work_completed_while_redis_is_down_is_answered_promptly_and_priced_once_later(
    transactional_db, own_redis, fault, current_year, metered_point, desk_user, tmp_path
):
    order = accepted(metered_point, "pressure-check", now=timezone.now())
    desk, page = client_for(desk_user), f"/requests/{order.reference}/complete/"
    form = desk.get(page).context["form"]
    broker.announce([0])
    assert desk.get("/health/broker/").status_code == 200
    answers = {field.html_name: field.value() for field in form if field.value() is not None}
    answers |= {name: value for name in form.fields for fact, value in FOUND.items() if name.endswith(fact)}

    getattr(own_redis, fault)()
    began = time.monotonic()
    assert desk.post(page, answers).status_code == 302
    assert desk.get("/api/v1/me/").status_code == 200
    assert time.monotonic() - began < 2
    assert desk.get("/health/broker/").status_code == 503
    assert WorkOrder.objects.get().pricing == "waiting"

    own_redis.kill()
    own_redis.start()
    database = postgres_url(connection.settings_dict["NAME"])
    environment = fresh_environment(
        tmp_path, DATABASE_URL=database, REDIS_URL=own_redis.url, SLUICE_SWEEP_SECONDS="0.2"
    )
    worker = Process([*WORKER, "--beat"], tmp_path / "worker.log", cwd=ROOT, env=environment).start()
    try:
        wait_until(lambda: not Job.objects.unfinished().exists(), 120)
    finally:
        worker.stop()
    assert list(Charge.objects.values_list("amount_pence", flat=True)) == [12_100]


def test_an_import_a_run_and_two_people_writing_at_once_never_find_the_database_locked(
    transactional_db, accepted_request, wholesaler, retailer, desk_user, retailer_user, settings
):
    settings.SLUICE_RUN_CHUNK_SIZE = 2
    points = [make_supply_point(wholesaler, retailer) for _ in range(20)]
    for point in points:
        read_meter(point, {"2022-03-01": 0, "2022-03-31": 30})
    days = [date(2022, 4, 1) + timedelta(days=number) for number in range(250)]
    rows = [(point.spid, day, number) for point in points for number, day in enumerate(days, 31)]
    content, imported = write_csv(["spid", "date", "read"], rows), threading.Event()

    def import_reads():
        try:
            return import_file(importer=Reads(actor=None, now=timezone.now()), content=content)
        finally:
            imported.set()

    def writing_as(user):
        def write():
            statuses, address = [], f"/api/v1/requests/{accepted_request.reference}/messages/"
            while len(statuses) < 5 or not imported.wait(0.05):
                statuses.append(api_for(user).post(address, {"text": f"Message {len(statuses)}"}).status_code)
            return statuses

        return write

    _, run, *statuses = together(
        import_reads, lambda: run_month(wholesaler), *map(writing_as, (desk_user, retailer_user))
    )

    assert Read.objects.filter(day__in=days).count() == 5000
    assert (run.supply_points, run.held) == (21, 0)
    assert {status for each in statuses for status in each} == {201}
    assert accepted_request.events.filter(move=Move.MESSAGE).count() == sum(map(len, statuses))
