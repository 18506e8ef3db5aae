"""Starting Sluice as an operator does, in processes of its own."""

import json
import re
import signal

import pytest
import requests

from tests.commands import MANAGE, fresh_environment, manage
from tests.fixtures.jobs import wait_until
from tests.harness.servers import Web

SECRET = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOP"
PRODUCTION = {"SLUICE_SECRET_KEY": SECRET, "SLUICE_ALLOWED_HOSTS": "portal.example.com"}
SETUP = [
    *("setup", "--wholesaler", "vale", "--name", "Vale Water", "--address", "1 Way", "--postcode", "ZZ1 1ZZ"),
    *("--email", "billing@example.com", "--admin-name", "First Admin", "--admin-email", "admin@example.com"),
]


@pytest.mark.parametrize(
    ("settings", "remedy"),
    [
        ({"SLUICE_ALLOWED_HOSTS": "portal.example.com"}, "set SLUICE_SECRET_KEY"),
        (PRODUCTION | {"SLUICE_SECRET_KEY": "x" * 60}, "set SLUICE_SECRET_KEY"),
        ({"SLUICE_PRODUCTION": "1", "SLUICE_SECRET_KEY": SECRET}, "set SLUICE_ALLOWED_HOSTS"),
        (PRODUCTION | {"SLUICE_ALLOWED_HOSTS": "*"}, "set SLUICE_ALLOWED_HOSTS"),
        (PRODUCTION | {"SLUICE_DEBUG": "1"}, "unset SLUICE_DEBUG"),
        (PRODUCTION | {"SLUICE_DEMO": "1"}, "unset SLUICE_DEMO"),
        ({"SLUICE_TWO_FACTOR_ROLES": "finanse"}, "names finanse"),
    ],
)
def test_unsafe_settings_stop_it_starting_and_say_what_to_do(tmp_path, settings, remedy):
    result = manage(fresh_environment(tmp_path, **settings), "serve")

    assert result.returncode == 1
    assert remedy in result.stderr
    assert "Traceback" not in result.stderr


def test_production_passes_djangos_deployment_checks(tmp_path):
    result = manage(fresh_environment(tmp_path, **PRODUCTION), "check", "--deploy", "--fail-level", "WARNING")

    assert (result.returncode, result.stderr) == (0, "")


def test_an_empty_database_becomes_a_served_site_with_a_worker_that_stops_cleanly(tmp_path):
    environment = fresh_environment(tmp_path / "data", SLUICE_LOG_FORMAT="json", SLUICE_LOG_LEVEL="INFO")
    assert "Run the migrate command" in manage(environment, "serve").stderr
    assert manage(environment, "migrate").returncode == 0
    link = re.search(r"/accounts/\S+", manage(environment, *SETUP).stdout)[0]
    browser = requests.Session()
    browser.trust_env = False

    web = Web([*MANAGE, "serve"], tmp_path / "web.log", env=environment).start()
    try:
        form = browser.get(web.url + link)
        passwords = dict.fromkeys(["password1", "password2"], "correct horse battery")
        home = browser.post(form.url, {"csrfmiddlewaretoken": browser.cookies["csrftoken"], **passwords})
        wait_until(lambda: browser.get(f"{web.url}/health/").ok and "You are invited" in web.log.read_text())
        second = manage(environment, "serve", "--port", web.url.rpartition(":")[2])
        assert browser.get(f"{web.url}/static/css/shell.css").ok
        browser.close()
        web.send(signal.SIGINT)
        assert web.running.wait(20) == 0
    finally:
        web.stop()

    assert "Everyone who uses Sluice for Vale Water" in home.text
    assert "Cannot listen" in second.stderr
    log = web.log.read_text()
    assert "Traceback" not in log
    lines = [json.loads(line) for line in log.splitlines() if line.startswith("{")]
    (line,) = [line for line in lines if line.get("request_id") == home.headers["X-Request-ID"]]
    assert (line["path"], line["status"], line["user_id"]) == ("/people/", 200, 1)
    assert not any(link in json.dumps(line) for line in lines)
    assert (tmp_path / "data/secret-key").stat().st_mode & 0o077 == 0
