"""For `manage.py price`, which starts sooner with only the apps whose tables it reads or refers to."""

from portal.settings import *  # noqa: F403

INSTALLED_APPS = ["portal.accounts", "portal.jobs", "charges.tariffs"]
