import gzip
import json
from contextlib import ExitStack, contextmanager

import pytest
from django.contrib.contenttypes.models import ContentType
from django.core.management import call_command
from django.db import connection
from django.test import override_settings

from tests.upgrade.record import RELEASES, empty_postgres_database
from tests.upgrade.snapshot import NOW


@contextmanager
def connected_to(name):
    def switch(to):
        connection.close()
        connection.settings_dict["NAME"] = to
        ContentType.objects.clear_cache()

    usual = connection.settings_dict["NAME"]
    switch(name)
    try:
        yield
    finally:
        switch(usual)


@pytest.fixture(scope="module", params=sorted(path.name for path in RELEASES.iterdir() if path.is_dir()))
def recording(request):
    return RELEASES / request.param


@pytest.fixture(scope="module")
def upgraded(recording, django_db_setup, django_db_blocker, tmp_path_factory):
    """A release's backup, restored and migrated in place of the test database. Yields what the release said of it."""
    recorded, folder = recording / connection.vendor, tmp_path_factory.mktemp("upgraded")
    with django_db_blocker.unblock(), override_settings(MEDIA_ROOT=folder / "uploads"), ExitStack() as stack:
        if connection.vendor == "postgresql":
            name = f"{connection.settings_dict['NAME']}_upgraded"
            stack.enter_context(empty_postgres_database(name))
        else:
            name = str(folder / "sluice.sqlite3")
        stack.enter_context(connected_to(name))
        call_command("restore", recorded.with_suffix(".zip"))
        call_command("migrate", verbosity=0)
        yield json.loads(gzip.decompress(recorded.with_suffix(".json.gz").read_bytes()))


@pytest.fixture
def said(upgraded, db, time_machine):
    """Each test begins on the morning after the backup, and what it changes is rolled back."""
    time_machine.move_to(NOW, tick=False)
    return upgraded
