"""A lock that a worker holds for as long as it works on a long job, and that dies with the worker.

That is how the sweep tells a slow job from an abandoned one, with no lease to expire too early or too late.
"""

import fcntl
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress

from django.conf import settings
from django.db import Error, connection

ADVISORY_SPACE = 0x4A4F42 << 40


def job_lock(job_id: int) -> AbstractContextManager[bool]:
    """Yields whether the lock was free, without waiting for it."""
    return _advisory_lock(job_id) if connection.vendor == "postgresql" else _file_lock(job_id)


@contextmanager
def _advisory_lock(job_id: int) -> Iterator[bool]:
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(%s)", [ADVISORY_SPACE + job_id])
        (taken,) = cursor.fetchone()
    try:
        yield taken
    finally:
        if taken:
            # A connection that has broken has already let go.
            with suppress(Error), connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [ADVISORY_SPACE + job_id])


@contextmanager
def _file_lock(job_id: int) -> Iterator[bool]:
    path = settings.SLUICE_DATA_DIR / f"job-{job_id}.lock"
    with path.open("w") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            taken = False
        else:
            taken = True
        try:
            yield taken
        finally:
            if taken:
                path.unlink(missing_ok=True)
