from dataclasses import dataclass
from functools import cache
from importlib import import_module

from django.apps import apps
from django.http import HttpRequest
from django.urls import resolve, reverse
from django.utils.module_loading import module_has_submodule

from portal.accounts.access import roles_of
from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.core.menu import MenuItem, Section

# Where each role's day starts. For someone with several, the earliest here wins.
HOME_SECTIONS = {
    Role.RETAILER: Section.REQUESTS,
    Role.RETAILER_ADMIN: Section.REQUESTS,
    Role.DESK: Section.REQUESTS,
    Role.FINANCE: Section.BILLING,
    Role.TARIFF_ADMIN: Section.TARIFFS,
    Role.ADMIN: Section.MANAGE,
}


@dataclass(frozen=True)
class Link:
    section: Section
    label: str
    url: str
    roles: tuple[Role, ...]


@cache
def all_links() -> list[Link]:
    items: list[MenuItem] = []
    for app in apps.get_app_configs():
        if module_has_submodule(app.module, "menu"):
            items += getattr(import_module(f"{app.name}.menu"), "ITEMS", [])
    items.sort(key=lambda item: (list(Section).index(item.section), item.order))
    return [_link(item) for item in items]


def _link(item: MenuItem) -> Link:
    url = reverse(item.route)
    roles = (Role.TARIFF_ADMIN,) if item.route.startswith("admin:") else roles_of(resolve(url).func)
    return Link(item.section, item.label, url, roles)


def links_for(user: User) -> list[Link]:
    return [link for link in all_links() if user.has_role(*link.roles)]


def home_of(user: User) -> Link | None:
    section = next((section for role, section in HOME_SECTIONS.items() if user.has_role(role)), None)
    return min(links_for(user), key=lambda link: link.section != section, default=None)


def menu_for(request: HttpRequest) -> dict[str, list[tuple[Link, bool]]]:
    """The person's links under their headings, each with whether this page is in it."""
    user = getattr(request, "user", None)
    links = links_for(user) if isinstance(user, User) else []
    current = max((link.url for link in links if request.path.startswith(link.url)), key=len, default=None)
    menu: dict[str, list[tuple[Link, bool]]] = {}
    for link in links:
        menu.setdefault(link.section.value, []).append((link, link.url == current))
    return menu
