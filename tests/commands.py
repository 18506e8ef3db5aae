import os
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

ROOT = Path(__file__).resolve().parents[1]
MANAGE = [sys.executable, str(ROOT / "manage.py")]


def fresh_environment(data_dir, **settings):
    """That of a new installation, with nothing set but `settings`."""
    ours = ("SLUICE_", "DATABASE_URL", "REDIS_URL", "EMAIL_URL", "DJANGO_SETTINGS_MODULE", "PORT")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    return inherited | {"SLUICE_DATA_DIR": str(data_dir)} | settings


def postgres_url(name):
    """Of another database on the server that the tests use."""
    server = urlsplit(os.environ["DATABASE_URL"])
    return f"{server.scheme}://{server.netloc}/{name}?{server.query}"


def manage(environment, *arguments):
    return subprocess.run([*MANAGE, *map(str, arguments)], env=environment, capture_output=True, text=True)
