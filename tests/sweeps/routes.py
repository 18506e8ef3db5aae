"""Every route that the site has, read from its URL configuration, so that a new one is swept without being listed."""

from dataclasses import dataclass
from typing import Any

from django.urls import URLResolver, get_resolver, reverse

from tests.sweeps.roles import allowed, is_public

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

    @property
    def is_public(self):
        return is_public(self.name)

    def row(self, method):
        """Its name in roles.txt, where a page has one row and an API route has one for each method."""
        return self.name.replace("api", method.upper(), 1) if self.is_api else self.name

    def roles(self, method):
        return allowed(self.row(method))

    def url(self, values):
        unknown = set(self.parameters) - set(values)
        assert not unknown, f"{self} takes {unknown}: give it an object in tests/sweeps/world.py"
        return reverse(self.name, kwargs={name: values[name] for name in self.parameters})


def is_turned_away(response):
    return response.status_code in (401, 403) or "/login/" in response.get("Location", "")


def _walk(patterns, namespace="", parameters=()):
    for pattern in patterns:
        taken = (*parameters, *pattern.pattern.regex.groupindex)
        if str(pattern.pattern) in ("accounts/", "admin/login/"):  # Signing in comes before having a role.
            continue
        if not isinstance(pattern, URLResolver):
            yield Route(f"{namespace}{pattern.name}", taken, pattern.callback)
        else:
            prefix = f"{namespace}{pattern.namespace}:" if pattern.namespace else namespace
            yield from _walk(pattern.url_patterns, prefix, taken)


# Django's own plumbing in the admin, and its unnamed redirects.
PLUMBING = {"admin:None", "admin:login", "admin:logout", "admin:app_list", "admin:view_on_site"}
PLUMBING |= {"admin:password_change", "admin:password_change_done", "admin:autocomplete"}

ROUTES = [route for route in _walk(get_resolver().url_patterns) if route.name not in PLUMBING]
