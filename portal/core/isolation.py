"""One failure stays one."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.db import InterfaceError, OperationalError, transaction

from portal.core.errors import RefusalError

logger = logging.getLogger(__name__)


@contextmanager
def isolated(subject: object, *, on_failure: Callable[[str], object]) -> Iterator[None]:
    """Undoes a block that fails, and gives `on_failure` words to record against `subject`, so that a loop can go on.

    A lost connection or a deadlock is not the subject's fault. It is raised, and the whole job is tried again.
    """
    try:
        with transaction.atomic():
            yield
    except RefusalError as refusal:
        on_failure(refusal.message)
    except (InterfaceError, OperationalError):
        raise
    except Exception as error:
        logger.exception("An unexpected error stopped %s", subject)
        on_failure(f"An unexpected error stopped this ({type(error).__name__}). The operator's log has the details.")
