import os
import socket
import sys
from argparse import ArgumentParser

from django.conf import settings
from django.core.management.base import CommandError
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor

from portal.core.commands import SluiceCommand

THREADS = 8


class Command(SluiceCommand):
    help = "Serves the portal. With no REDIS_URL, a worker and beat run inside the serving process."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument("--port", type=int, default=settings.SLUICE_PORT, help="Default: PORT, or 8000.")
        parser.add_argument("--processes", type=int, default=1, help="More than one needs REDIS_URL.")

    def handle(self, *args: object, host: str, port: int, processes: int, **options: object) -> None:
        if processes > 1 and not settings.REDIS_URL:
            raise CommandError("More than one process needs REDIS_URL, for the queue and the rate limits they share.")
        _check_database()
        _check_port(host, port)
        self.stdout.write(f"Serving on http://{host}:{port}/ (Ctrl-C stops it)")
        sys.stdout.flush()
        environment = {
            "SLUICE_DATABASE_POOL": str(THREADS + 4),
            **os.environ,
            "PORT": str(port),
            "PYTHONUNBUFFERED": "1",
            "PYTHONPATH": os.pathsep.join(
                filter(None, [str(settings.PACKAGE_DIR.parent), os.environ.get("PYTHONPATH")])
            ),
        }
        arguments = (
            f"--interface wsgi --no-ws --host {host} --port {port} --workers {processes} --blocking-threads {THREADS} "
            "--respawn-failed-workers --workers-kill-timeout 10 --log-level error --factory portal.site.serving:start"
        )
        # A fresh process, because the server forks and this one may hold connections and threads.
        os.execve(sys.executable, [sys.executable, "-P", "-m", "granian", *arguments.split()], environment)


def _check_database() -> None:
    try:
        executor = MigrationExecutor(connection)
    except OperationalError as error:
        raise CommandError(f"The database is not answering: {error}") from error
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        raise CommandError("The database is not up to date. Run the migrate command first.")
    connection.close()


def _check_port(host: str, port: int) -> None:
    """The server would share a port with another copy of itself without a word."""
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except (OSError, OverflowError) as error:
        raise CommandError(f"Cannot listen on {host}:{port}: {error}. Set PORT to another.") from error
