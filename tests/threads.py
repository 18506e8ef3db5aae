import threading
from concurrent.futures import ThreadPoolExecutor

from django.db import connections


def together(*actions):
    """Starts the actions at the same moment, each on its own connection, and returns what they return."""
    start = threading.Barrier(len(actions))

    def run(action):
        try:
            start.wait()
            return action()
        finally:
            connections.close_all()

    with ThreadPoolExecutor(len(actions)) as threads:
        return list(threads.map(run, actions))


def at_once(count, action):
    return together(*[action] * count)
