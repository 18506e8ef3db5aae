"""What each of the web server's processes loads."""

import gc
import os
from contextlib import ExitStack
from importlib import import_module

from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler

_for_the_life_of_the_process = ExitStack()


def start() -> WSGIHandler:
    from portal.wsgi import application

    import_module(settings.ROOT_URLCONF)  # Otherwise the first visitor waits while every view is imported.
    if not settings.REDIS_URL:
        from portal.jobs.workers.embedded import embedded_worker

        # A job that is cut short by a stop is rolled back or started again, so the worker needs no farewell.
        os.environ["CELERY_SKIP_CHECKS"] = "1"
        _for_the_life_of_the_process.enter_context(embedded_worker())
    gc.freeze()  # Searching all that was just loaded for garbage would stall a page now and then.
    return application
