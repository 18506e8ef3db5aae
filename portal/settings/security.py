"""The secret, transport security and what a page may load."""

import os
import secrets
import tempfile
from contextlib import suppress
from ipaddress import ip_network
from pathlib import Path

from portal.settings.environment import SLUICE_DATA_DIR, SLUICE_PRODUCTION, env


def _generated_secret(path: Path) -> str:
    if not path.exists():
        # Linked into place whole, so that processes starting together all read the same one.
        with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.link(draft.name, path)
    return path.read_text().strip()


SECRET_KEY = env.str("SLUICE_SECRET_KEY", "") or _generated_secret(SLUICE_DATA_DIR / "secret-key")

SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SLUICE_PRODUCTION
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = SLUICE_PRODUCTION
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if SLUICE_PRODUCTION else 0
SECURE_REDIRECT_EXEMPT = ["^health/"]

ALLAUTH_TRUSTED_PROXY_COUNT = env.int("SLUICE_PROXY_COUNT", 1 if SLUICE_PRODUCTION else 0)
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if ALLAUTH_TRUSTED_PROXY_COUNT else None

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
        "object-src": ["'none'"],
    }
}

SLUICE_WEBHOOK_ALLOWED_NETWORKS = [
    ip_network(network.strip()) for network in env.list("SLUICE_WEBHOOK_ALLOWED_NETWORKS", default=[])
]
