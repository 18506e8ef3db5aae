"""Which roles may open a page. A page that does not say is closed to everyone."""

from collections.abc import Callable
from datetime import datetime
from typing import Generic, TypedDict, TypeVar

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.utils import timezone
from django_htmx.middleware import HtmxDetails
from rest_framework.request import Request

from portal.accounts.models import Retailer, User, Wholesaler
from portal.accounts.roles import Role

ActorT = TypeVar("ActorT", bound=User | None)
ViewT = TypeVar("ViewT", bound=Callable[..., object])


class UserRequest(HttpRequest):
    """What a view under `allow` receives."""

    user: User
    htmx: HtmxDetails


class Acting(TypedDict, Generic[ActorT]):
    """The keywords that every operation takes. The actor is None where Sluice itself acts."""

    actor: ActorT
    now: datetime


def allow(*roles: Role) -> Callable[[ViewT], ViewT]:
    def mark(view: ViewT) -> ViewT:
        view.__dict__["roles"] = roles
        return view

    return mark


def public(view: ViewT) -> ViewT:
    view.__dict__["is_public"] = True
    return view


def roles_of(view: Callable[..., object]) -> tuple[Role, ...]:
    return getattr(view, "roles", ())


def user_of(request: HttpRequest | Request) -> User:
    """Who is signed in, where Django gives a plain request, as the admin does."""
    if not isinstance(request.user, User):
        raise PermissionDenied
    return request.user


def acting(request: HttpRequest | Request) -> Acting[User]:
    return {"actor": user_of(request), "now": timezone.now()}


def wholesaler_of(user: User) -> Wholesaler:
    if user.wholesaler is None:
        raise PermissionDenied
    return user.wholesaler


def retailer_of(user: User) -> Retailer:
    if user.retailer is None:
        raise PermissionDenied
    return user.retailer


def party_of(user: User) -> Wholesaler | Retailer:
    if user.party is None:
        raise PermissionDenied
    return user.party
