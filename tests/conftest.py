import gc
import os
from pathlib import Path

import pytest
from hypothesis import settings as hypothesis_settings

from tests.chromium import CHROMIUM

pytest.register_assert_rewrite("tests.fixtures")
pytest_plugins = [f"tests.fixtures.{path.stem}" for path in sorted(Path(__file__).parent.glob("fixtures/[a-z]*.py"))]

hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
hypothesis_settings.load_profile("seeded")

SWEEPS = Path(__file__).parent / "sweeps"
AVAILABLE = {
    "browser": bool(CHROMIUM),
    "postgres": os.environ.get("DATABASE_URL", "").startswith("postgres"),
    "redis": bool(os.environ.get("REDIS_URL")),
}


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="Count a skipped test as a failure.")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker("browser")
        if SWEEPS in item.path.parents:
            item.add_marker("sweep")


def pytest_collection_finish():
    gc.freeze()  # What has been imported stays to the end, so the collector need not search it again.


def pytest_runtest_setup(item):
    for need, available in AVAILABLE.items():
        if item.get_closest_marker(need) and not available:
            pytest.skip(f"needs {need}")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        report.outcome = "failed"
    return report
