import os
import signal
import socket
import subprocess
import time
from contextlib import suppress


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


class Process:
    """A program in a process group of its own, so that a signal reaches it and its children, and nothing else."""

    stop_signal = signal.SIGKILL

    def __init__(self, command, log, **options):
        self.command, self.log, self.options = [str(part) for part in command], log, options
        self.running = None

    def is_ready(self):
        return True

    def start(self, seconds=120):
        with self.log.open("ab") as log:
            self.running = subprocess.Popen(
                self.command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, start_new_session=True, **self.options
            )
        deadline = time.monotonic() + seconds
        while not self.is_ready():
            if not self.is_alive() or time.monotonic() > deadline:
                self.kill()
                raise RuntimeError(f"{' '.join(self.command)} did not start:\n{self.log.read_text()[-2000:]}")
            time.sleep(0.05)
        return self

    def is_alive(self):
        return self.running is not None and self.running.poll() is None

    def send(self, number):
        if self.running is not None:
            with suppress(ProcessLookupError):
                os.killpg(self.running.pid, number)

    def kill(self):
        self.stop(signal.SIGKILL)

    def stop(self, number=None):
        if self.running is None:
            return
        self.send(number or self.stop_signal)
        try:
            self.running.wait(30)
        except subprocess.TimeoutExpired:
            self.send(signal.SIGKILL)
            self.running.wait()
        self.running = None
