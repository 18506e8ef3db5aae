"""The database, file storage and mail server."""

from urllib.parse import urlsplit

from portal.settings.environment import SLUICE_BASE_URL, SLUICE_DATA_DIR, SLUICE_PRODUCTION, env

if _url := env.str("DATABASE_URL", ""):
    _database = env.db_url_config(_url)
else:
    _database = {"ENGINE": "django.db.backends.sqlite3", "NAME": str(SLUICE_DATA_DIR / "sluice.sqlite3")}

if "sqlite" in _database["ENGINE"]:
    _database["CONN_MAX_AGE"] = None
    _database["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL;",
    }
else:
    _database["OPTIONS"] = {"connect_timeout": 5, **_database.get("OPTIONS", {})}
    # Only a web process has a pool: a worker's process does one thing at a time, and keeps its one connection.
    if _pool_size := env.int("SLUICE_DATABASE_POOL", 0):
        _database["OPTIONS"]["pool"] = {"min_size": 1, "max_size": _pool_size, "timeout": 5, "reconnect_timeout": 5}
    else:
        _database |= {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}

DATABASES = {"default": _database}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

MEDIA_ROOT = SLUICE_DATA_DIR / "uploads"
STORAGES = {
    "default": {
        "BACKEND": env.str("SLUICE_STORAGE_BACKEND", "django.core.files.storage.FileSystemStorage"),
        "OPTIONS": env.json("SLUICE_STORAGE_OPTIONS", default={}),
    },
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}

_mail = env.email_url("EMAIL_URL", default="smtp://localhost:25" if SLUICE_PRODUCTION else "consolemail://")
EMAIL_BACKEND = (
    "portal.jobs.console_mail.ConsoleBackend" if ".console." in _mail["EMAIL_BACKEND"] else _mail["EMAIL_BACKEND"]
)
EMAIL_HOST = _mail["EMAIL_HOST"]
EMAIL_USE_TLS = _mail.get("EMAIL_USE_TLS", False)
EMAIL_USE_SSL = _mail.get("EMAIL_USE_SSL", False)
EMAIL_PORT = _mail["EMAIL_PORT"] or (465 if EMAIL_USE_SSL else 587 if EMAIL_USE_TLS else 25)
EMAIL_HOST_USER = _mail["EMAIL_HOST_USER"]
EMAIL_HOST_PASSWORD = _mail["EMAIL_HOST_PASSWORD"]
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.str(
    "SLUICE_FROM_EMAIL", f"Sluice <sluice@{urlsplit(SLUICE_BASE_URL).hostname if SLUICE_PRODUCTION else 'localhost'}>"
)
