"""One failure stays one."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

from django.db import InterfaceError, OperationalError, connection, transaction

from portal.core.errors import RefusalError

logger = logging.getLogger(__name__)


@contextmanager
def isolated(subject: object, *, on_failure: Callable[[str], object], atomic: bool = True) -> Iterator[None]:
    """Undoes a block that fails, and gives `on_failure` words to record against `subject`, so that a loop can go on.

    A lost connection or a deadlock is not the subject's fault. It is raised, and the whole job is tried again.
    Long work that commits as it goes says `atomic=False`, and keeps what it had finished.
    """
    try:
        with transaction.atomic() if atomic or connection.in_atomic_block else nullcontext():
            yield
    except Exception as error:
        on_failure(explain_failure(subject, error))


def explain_failure(subject: object, error: Exception) -> str:
    """Logs an error, and gives the words to record. A bulk loop that writes nothing calls it, to spare a savepoint."""
    if isinstance(error, RefusalError):
        return error.message
    if isinstance(error, InterfaceError | OperationalError):
        raise error
    logger.error("An unexpected error stopped %s", subject, exc_info=error)
    return f"An unexpected error stopped this ({type(error).__name__}). The operator's log has the details."
