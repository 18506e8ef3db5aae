import pytest
from django.db import transaction

from tests.sweeps.world import build_world


@pytest.fixture(scope="package")
def built_world(django_db_setup, django_db_blocker):
    """Built once, inside a transaction that is rolled back after the last sweep."""
    with django_db_blocker.unblock(), pytest.MonkeyPatch.context() as patch, transaction.atomic():
        patch.setattr("portal.jobs.webhooks.delivery.post", lambda *sent: 200)
        yield build_world()
        transaction.set_rollback(True)


@pytest.fixture
def world(built_world, db, settings):
    settings.SLUICE_API_CALLS_PER_MINUTE = 1_000_000
    return built_world
