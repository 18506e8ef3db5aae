"""Settings, read from the environment. docs/operations.md lists every variable."""

from portal.settings.api import *  # noqa: F403
from portal.settings.base import *  # noqa: F403
from portal.settings.business import *  # noqa: F403
from portal.settings.limits import *  # noqa: F403
from portal.settings.queue import *  # noqa: F403
