import atexit
import gc
import os
import shutil
import tempfile

# By default the collector keeps searching all that Django, the tariffs and pytest hold, and finds next to nothing.
gc.set_threshold(100_000, 20, 100)

_data_dir = tempfile.mkdtemp(prefix="sluice-tests-")
atexit.register(shutil.rmtree, _data_dir, ignore_errors=True)
os.environ["SLUICE_DATA_DIR"] = _data_dir

from portal.settings import *  # noqa: E402, F403
from portal.settings import DATABASES  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True

if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, not memory, so that threads and processes lock it as they do in use.
    DATABASES["default"]["TEST"] = {"NAME": f"{_data_dir}/test.sqlite3"}

SLUICE_SEND_JOBS = False
CELERY_TASK_DEFAULT_QUEUE = f"sluice-tests-{os.getpid()}"
CELERY_WORKER_PREFETCH_MULTIPLIER = 0
CACHES = {"default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}}
# The test database cannot be dropped while a server's or a worker's thread still has a connection to it.
DATABASES["default"]["CONN_MAX_AGE"] = 0
if "sqlite" in DATABASES["default"]["ENGINE"]:
    DATABASES["default"]["OPTIONS"]["init_command"] += "PRAGMA synchronous=OFF;"
