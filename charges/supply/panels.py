"""Cards that higher apps add to a supply point's page. Each registers from its `AppConfig.ready()`."""

from collections.abc import Callable

from django.utils.safestring import SafeString

from charges.supply.models import SupplyPoint
from portal.accounts.access import UserRequest

Panel = Callable[[UserRequest, SupplyPoint], SafeString]

PANELS: list[Panel] = []


def register(panel: Panel) -> None:
    PANELS.append(panel)
