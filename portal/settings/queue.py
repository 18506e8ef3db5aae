"""Celery, and the cache that holds rate limits and jobs' progress."""

from portal.settings.base import env

REDIS_URL = env.str("REDIS_URL", "")

# With no Redis, only the serving process has a worker to tell. Its sweep finds the jobs that commands leave.
SLUICE_SEND_JOBS = bool(REDIS_URL)
SLUICE_SWEEP_SECONDS = env.float("SLUICE_SWEEP_SECONDS", 5)

CELERY_BROKER_URL = REDIS_URL or "memory://"
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {"socket_timeout": 5, "socket_connect_timeout": 5, "socket_keepalive": True}
    if REDIS_URL
    else {"polling_interval": 0.05}
)
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TASK_DEFAULT_QUEUE = "sluice"
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
# Outside its event loop Celery acknowledges only between two-second polls, so a limit there would stall the worker.
CELERY_WORKER_PREFETCH_MULTIPLIER = 1 if REDIS_URL else 0
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"
CELERY_BEAT_SCHEDULE = {"tick": {"task": "sluice.tick", "schedule": SLUICE_SWEEP_SECONDS, "options": {"expires": 60}}}
