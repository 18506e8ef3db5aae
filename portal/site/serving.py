"""What each of the web server's processes loads."""

import os
from contextlib import ExitStack

from django.core.handlers.wsgi import WSGIHandler

_for_the_life_of_the_process = ExitStack()


def start() -> WSGIHandler:
    from django.conf import settings

    from portal.wsgi import application

    if not settings.REDIS_URL:
        from portal.jobs.embedded import embedded_worker

        # A job that is cut short by a stop is rolled back or started again, so the worker needs no farewell.
        os.environ["CELERY_SKIP_CHECKS"] = "1"
        _for_the_life_of_the_process.enter_context(embedded_worker())
    return application
