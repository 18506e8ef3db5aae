"""Logs go to standard error: one JSON object a line in production, and only trouble elsewhere."""

from portal.settings.environment import SLUICE_PRODUCTION, env

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "json": {"()": "portal.core.logs.JsonFormatter"},
        "text": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"},
    },
    "handlers": {
        "console": {
            "class": "logging.StreamHandler",
            "formatter": env.str("SLUICE_LOG_FORMAT", "json" if SLUICE_PRODUCTION else "text"),
        }
    },
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "portal": {"level": env.str("SLUICE_LOG_LEVEL", "INFO" if SLUICE_PRODUCTION else "WARNING")},
        "django": {"handlers": [], "level": "WARNING"},
        # The access log already has each refusal, without the secrets that some addresses hold.
        "django.request": {"level": "ERROR"},
        "celery": {"level": "WARNING"},
    },
}
