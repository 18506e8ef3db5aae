"""Every route that the site has, read from its URL configuration, so that a new one is swept without being listed."""

from dataclasses import dataclass
from typing import Any

from django.urls import URLResolver, get_resolver, reverse

from portal.accounts.access import roles_of
from portal.accounts.api.permissions import roles_for
from portal.accounts.roles import Role

METHODS = ("get", "post", "put", "patch", "delete")


@dataclass(frozen=True)
class Route:
    name: str
    parameters: tuple[str, ...]
    view: Any

    def __str__(self):
        return self.name

    @property
    def is_api(self):
        return self.name.startswith("api:")

    @property
    def methods(self):
        if not self.is_api:
            return ("get", "post")
        actions = getattr(self.view, "actions", None)
        return tuple(each for each in METHODS if (each in actions if actions else hasattr(self.view.cls, each)))

    def roles(self, method):
        if self.is_api:
            view = self.view.cls(**self.view.initkwargs)
            return roles_for(view, (getattr(self.view, "actions", None) or {}).get(method))
        if self.name in ("admin:index", "admin:jsi18n", "admin:tariffs_tariffyear_changelist"):
            return (Role.TARIFF_ADMIN,)
        return roles_of(self.view)

    def url(self, values):
        unknown = set(self.parameters) - set(values)
        assert not unknown, f"{self} takes {unknown}: give it an object in tests/sweeps/world.py"
        return reverse(self.name, kwargs={name: values[name] for name in self.parameters})


def _walk(patterns, namespace="", parameters=()):
    for pattern in patterns:
        taken = (*parameters, *pattern.pattern.regex.groupindex)
        if not isinstance(pattern, URLResolver):
            yield Route(f"{namespace}{pattern.name}", taken, pattern.callback)
        elif str(pattern.pattern) != "accounts/":  # Signing in comes before having a role.
            prefix = f"{namespace}{pattern.namespace}:" if pattern.namespace else namespace
            yield from _walk(pattern.url_patterns, prefix, taken)


# Django's own plumbing in the admin, and its unnamed redirects.
PLUMBING = {"None", "admin:None", "admin:login", "admin:logout", "admin:app_list", "admin:view_on_site"}
PLUMBING |= {"admin:password_change", "admin:password_change_done", "admin:autocomplete"}

ROUTES = [route for route in _walk(get_resolver().url_patterns) if route.name not in PLUMBING]
