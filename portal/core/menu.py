from dataclasses import dataclass
from enum import Enum


class Section(Enum):
    """The menu's headings, in order."""

    REQUESTS = "Requests"
    SUPPLY = "Supply"
    BILLING = "Billing"
    TARIFFS = "Tariffs"
    MANAGE = "Manage"


@dataclass(frozen=True)
class MenuItem:
    """A link that an app lists in `ITEMS` in its `menu` module. It is shown to those whom its view allows."""

    section: Section
    label: str
    route: str
    order: int = 50
