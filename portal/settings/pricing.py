"""For `manage.py price`, which starts sooner with only the apps whose tables it reads or refers to."""

from django.apps import AppConfig

from portal.settings import *  # noqa: F403


class JobTablesConfig(AppConfig):
    """The jobs app without its start-up, which would import every task."""

    name = "portal.jobs"


INSTALLED_APPS = ["portal.accounts", "portal.settings.pricing.JobTablesConfig", "charges.tariffs"]
