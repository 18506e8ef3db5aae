"""Celery, and the cache that holds rate limits and jobs' progress."""

from portal.settings.environment import env

REDIS_URL = env.str("REDIS_URL", "")

# With no Redis, only the serving process has a worker to tell. Its sweep finds the jobs that commands leave.
SLUICE_SEND_JOBS = bool(REDIS_URL)
SLUICE_SWEEP_SECONDS = env.float("SLUICE_SWEEP_SECONDS", 5)
# How many supply points one job of a monthly run charges.
SLUICE_RUN_CHUNK_SIZE = env.int("SLUICE_RUN_CHUNK_SIZE", 5000)

CELERY_BROKER_URL = REDIS_URL or "memory://localhost/"
# The sweep resends what is lost, so Redis need not hear acknowledgements. One that timed out would use up a worker's
# prefetch for good, and it would take no more messages.
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {"socket_timeout": 5, "socket_connect_timeout": 5, "socket_keepalive": True, "ack_emulation": False}
    if REDIS_URL
    else {"polling_interval": 0.05}
)
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TASK_DEFAULT_QUEUE = "sluice"
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
# Outside its event loop Celery acknowledges only between two-second polls, so a limit there would stall the worker.
CELERY_WORKER_PREFETCH_MULTIPLIER = 1 if REDIS_URL else 0
# Sluice closes a worker's connection itself, when it is old or broken, so Celery need not after every message.
CELERY_DB_REUSE_MAX = 10_000
CELERY_BEAT_SCHEDULER = "portal.jobs.workers.beat:Scheduler"
CELERY_BEAT_SCHEDULE = {"tick": {"task": "sluice.tick", "schedule": SLUICE_SWEEP_SECONDS, "options": {"expires": 60}}}

CACHES = {
    "default": {
        "BACKEND": "portal.core.cache.RedisOrLocalCache",
        "LOCATION": REDIS_URL,
        "KEY_PREFIX": "sluice",
        "OPTIONS": {"socket_timeout": 0.3, "socket_connect_timeout": 0.3},
    }
    if REDIS_URL
    else {"BACKEND": "django.core.cache.backends.locmem.LocMemCache", "OPTIONS": {"MAX_ENTRIES": 50_000}}
}
