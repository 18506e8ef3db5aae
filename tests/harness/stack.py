import os
import signal
import subprocess
import sys
import tempfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

from tests.commands import MANAGE, ROOT
from tests.harness.processes import Process
from tests.harness.servers import Postgres, Redis, Web, Worker

CELERY = [sys.executable, "-m", "celery", "-A", "portal"]
WORKER = [*CELERY, "worker", "--pool=solo", "--without-mingle", "--without-gossip", "--without-heartbeat"]


class Stack:
    def __init__(self, directory, cleanup):
        self.directory, self._cleanup, self._started = directory, cleanup, 0
        self.postgres = self._start(Postgres(directory))
        self.redis = self._start(Redis(directory))
        self.environment = {
            "DJANGO_SETTINGS_MODULE": "portal.settings",
            "DATABASE_URL": self.postgres.url,
            "REDIS_URL": self.redis.url,
            "PYTHONUNBUFFERED": "1",
            "EMAIL_URL": "dummymail://",
            "SLUICE_DATA_DIR": str(directory / "data"),
            "SLUICE_API_CALLS_PER_MINUTE": "1000000",
        }

    def manage(self, *arguments, **options):
        """Runs a command to its end, and returns what it printed."""
        command = [*MANAGE, *map(str, arguments)]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout

    def start_workers(self, count, *options):
        """Each is one process, taking one job at a time. `options` go to `celery worker`."""
        chatty = {"cwd": ROOT, "env": os.environ | {"SLUICE_LOG_LEVEL": "INFO"}}
        return [self._start(Worker([*WORKER, *options], self._log("worker"), **chatty)) for _ in range(count)]

    def start_beat(self):
        return self._start(Process([*CELERY, "beat"], self._log("beat"), cwd=ROOT))

    def start_web(self, processes=1):
        """Returns its address."""
        return self._start(Web([*MANAGE, "serve", "--processes", processes], self._log("web"), cwd=ROOT)).url

    def _log(self, name):
        self._started += 1
        return self.directory / f"{name}-{self._started}.log"

    def _start(self, process):
        self._cleanup.callback(process.stop)
        return process.start()


@contextmanager
def private_stack(**environment):
    """Sets Django up in this process, on services that last as long as the block. `environment` adds settings."""
    import django
    from django.conf import settings
    from django.core.management import call_command
    from django.db import connections

    if settings.configured:
        raise RuntimeError("Django is already set up, on another database. Import models inside the block.")
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    with tempfile.TemporaryDirectory(prefix="sluice-stack-") as directory, ExitStack() as cleanup:
        stack = Stack(Path(directory), cleanup)
        for name in [name for name in os.environ if name.startswith("SLUICE_")]:
            del os.environ[name]
        os.environ.update(stack.environment | environment)
        django.setup()
        cleanup.callback(connections.close_all)
        call_command("migrate", verbosity=0)
        yield stack
