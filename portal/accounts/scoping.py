"""The one mechanism that decides whose rows a person sees."""

from typing import ClassVar, Protocol, Self, TypeVar

from django.db import models
from django.shortcuts import get_object_or_404

from portal.accounts.roles import STAFF, Role

ModelT = TypeVar("ModelT", bound=models.Model)


class Viewer(Protocol):
    """What scoping needs of a user, whose own model is scoped too."""

    def has_role(self, *roles: Role) -> bool: ...


class ScopedQuerySet(models.QuerySet[ModelT]):
    """Staff see their wholesaler's rows, and a retailer its own across wholesalers. A technician sees their own.

    A subclass gives the path to each party. With no path, that side sees nothing. Where a path cannot say it,
    override `for_wholesaler` or `for_retailer`.
    """

    wholesaler_path: ClassVar[str | None] = None
    retailer_path: ClassVar[str | None] = None
    technician_path: ClassVar[str | None] = None

    def visible_to(self, user: Viewer) -> Self:
        if wholesaler_id := getattr(user, "wholesaler_id", None):
            rows = self.for_wholesaler(wholesaler_id)
            is_only_technician = user.has_role(Role.TECHNICIAN) and not user.has_role(*STAFF)
            return rows.for_technician(user) if is_only_technician else rows
        if retailer_id := getattr(user, "retailer_id", None):
            return self.for_retailer(retailer_id)
        return self.none()

    def for_actor(self, actor: Viewer | None) -> Self:
        """What `actor` may see. A command or a job has no actor, and reaches every row."""
        return self.visible_to(actor) if actor else self.all()

    def for_wholesaler(self, wholesaler_id: int) -> Self:
        return self.filter(**{self.wholesaler_path: wholesaler_id}) if self.wholesaler_path else self.none()

    def for_retailer(self, retailer_id: int) -> Self:
        return self.filter(**{self.retailer_path: retailer_id}) if self.retailer_path else self.none()

    def for_technician(self, technician: Viewer) -> Self:
        return self.filter(**{self.technician_path: technician}) if self.technician_path else self.none()

    def find(self, user: Viewer, **lookup: object) -> ModelT:
        """One row that `user` may see. Another party's is a 404, like one that does not exist."""
        return get_object_or_404(self.visible_to(user), **lookup)


class WholesalerQuerySet(ScopedQuerySet[ModelT]):
    """For a model with a `wholesaler`, whose rows no retailer sees."""

    wholesaler_path = "wholesaler"


class SharedQuerySet(ScopedQuerySet[ModelT]):
    """For a model with a `wholesaler` and a `retailer`, both of whom see the row."""

    wholesaler_path = "wholesaler"
    retailer_path = "retailer"
