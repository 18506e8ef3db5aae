"""Settings, read from the environment. docs/settings.md lists every variable."""

from portal.settings.api import *  # noqa: F403
from portal.settings.base import *  # noqa: F403
from portal.settings.business import *  # noqa: F403
from portal.settings.environment import *  # noqa: F403
from portal.settings.limits import *  # noqa: F403
from portal.settings.logs import *  # noqa: F403
from portal.settings.queue import *  # noqa: F403
from portal.settings.security import *  # noqa: F403
from portal.settings.services import *  # noqa: F403
from portal.settings.sign_in import *  # noqa: F403
