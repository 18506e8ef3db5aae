import os
import pwd
import signal
import subprocess
import urllib.request
from contextlib import suppress

import psycopg
import redis

from portal.site.postgres import program
from tests.harness.processes import Process, free_port

SETTINGS = ["listen_addresses=127.0.0.1", "unix_socket_directories=", "shared_buffers=512MB", "max_wal_size=4GB"]


class Postgres(Process):
    """Durable as in production: fsync stays on. Stopping it is a crash, from which it recovers when started again."""

    stop_signal = signal.SIGQUIT

    def __init__(self, directory):
        data, port = directory / "postgres", free_port()
        data.mkdir(mode=0o700)
        options = {"cwd": data}
        if os.geteuid() == 0:  # PostgreSQL will not run as root.
            nobody = pwd.getpwnam("nobody")
            directory.chmod(0o711)
            os.chown(data, nobody.pw_uid, nobody.pw_gid)
            options |= {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
        initdb = [program("initdb"), "-D", data, "-U", "sluice", "-A", "trust", "-E", "UTF8", "--locale=C.UTF-8", "-N"]
        subprocess.run(initdb, check=True, stdout=subprocess.DEVNULL, **options)
        self.url = f"postgres://sluice@127.0.0.1:{port}/postgres"
        command = [program("postgres"), "-D", data, "-p", port, *(f"--{setting}" for setting in SETTINGS)]
        super().__init__(command, directory / "postgres.log", **options)

    def is_ready(self):
        with suppress(psycopg.OperationalError), psycopg.connect(self.url, connect_timeout=2):
            return True
        return False


class Redis(Process):
    """Saves nothing, so it comes back empty."""

    def __init__(self, directory):
        port = free_port()
        self.url = f"redis://127.0.0.1:{port}/0"
        command = ["redis-server", "--bind", "127.0.0.1", "--port", port, "--save", "", "--dir", directory]
        super().__init__(command, directory / "redis.log")

    def is_ready(self):
        with suppress(redis.RedisError), redis.Redis.from_url(self.url, socket_timeout=1) as client:
            return client.ping()
        return False

    def freeze(self):
        self.send(signal.SIGSTOP)

    def thaw(self):
        self.send(signal.SIGCONT)


class Web(Process):
    def __init__(self, serve, log, **options):
        port = free_port()
        self.url = f"http://127.0.0.1:{port}"
        super().__init__([*serve, "--port", port], log, **options)

    def is_ready(self):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with suppress(OSError), direct.open(f"{self.url}/health/web/", timeout=5):
            return True
        return False


class Worker(Process):
    def start(self, seconds=120):
        self.times_ready = self._times_ready()
        return super().start(seconds)

    def is_ready(self):
        return self._times_ready() > self.times_ready

    def _times_ready(self):
        return self.log.read_text().count("The worker is ready") if self.log.exists() else 0
