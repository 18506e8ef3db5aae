from collections.abc import Mapping

from rest_framework.exceptions import NotAuthenticated
from rest_framework.permissions import BasePermission
from rest_framework.request import Request

from portal.accounts.models import User
from portal.accounts.roles import Role


def roles_for(view: object, action: str | None) -> tuple[Role, ...]:
    """A view's `roles`: one tuple for all that it does, or a tuple for each of its actions."""
    roles = getattr(view, "roles", ())
    return roles.get(action, ()) if isinstance(roles, Mapping) else roles


class HasRole(BasePermission):
    message = "Your role does not allow this."

    def has_permission(self, request: Request, view: object) -> bool:
        return request.user.is_authenticated and request.user.has_role(*roles_for(view, getattr(view, "action", None)))


def caller(request: Request) -> User:
    """The user behind a call that `HasRole` has let in."""
    if not isinstance(request.user, User):
        raise NotAuthenticated
    return request.user
