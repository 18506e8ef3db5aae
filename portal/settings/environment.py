"""Where this installation runs, and whether it is in production."""

from pathlib import Path

import environ
from django.core.exceptions import ImproperlyConfigured

env = environ.Env()

_hosts = [host.strip() for host in env.list("SLUICE_ALLOWED_HOSTS", default=[]) if host.strip()]

SLUICE_DEMO = env.bool("SLUICE_DEMO", False)
# Naming a host is what lets other machines in, so that alone is enough to mean production.
SLUICE_PRODUCTION = env.bool("SLUICE_PRODUCTION", bool(_hosts))
DEBUG = env.bool("SLUICE_DEBUG", False)

if SLUICE_PRODUCTION:
    _secret = env.str("SLUICE_SECRET_KEY", "")
    _faults = {
        "set SLUICE_SECRET_KEY to 50 or more random characters": len(_secret) < 50 or len(set(_secret)) < 10,
        "set SLUICE_ALLOWED_HOSTS to the site's host names, without *": not _hosts or "*" in _hosts,
        "unset SLUICE_DEBUG": DEBUG,
        "unset SLUICE_DEMO": SLUICE_DEMO,
    }
    if _remedies := [remedy for remedy, is_needed in _faults.items() if is_needed]:
        raise ImproperlyConfigured(f"Sluice will not start in production until you {', and '.join(_remedies)}.")

ALLOWED_HOSTS = [*_hosts, "127.0.0.1", "localhost"]
SLUICE_PORT = int(env.str("PORT", "") or 8000)
SLUICE_BASE_URL = env.str(
    "SLUICE_BASE_URL", f"https://{_hosts[0].lstrip('.')}" if SLUICE_PRODUCTION else f"http://127.0.0.1:{SLUICE_PORT}"
).rstrip("/")

SLUICE_DATA_DIR = Path(env.str("SLUICE_DATA_DIR", "") or "var").expanduser().resolve()
SLUICE_DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
