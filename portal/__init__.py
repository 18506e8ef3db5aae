"""The Sluice site: settings, URLs, the Celery app, and the apps that every other may use."""

from portal import aliases

aliases.install()
