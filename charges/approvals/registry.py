"""How an app says what an approval does: a `Handler`, under `@register`, in its `approval_kinds` module."""

from datetime import datetime
from typing import ClassVar, TypeVar

from charges.approvals.models import Approval, ApprovalKind
from portal.accounts.models import User
from portal.accounts.roles import Role


class Handler:
    kind: ClassVar[ApprovalKind]
    approvers: ClassVar[tuple[Role, ...]] = (Role.FINANCE,)
    # Other roles that may ask for it, and so follow it.
    askers: ClassVar[tuple[Role, ...]] = ()
    # What the approver is told that each answer will do.
    if_approved: ClassVar[str]
    if_rejected: ClassVar[str] = "Nothing changes."

    def __init__(self, approval: Approval) -> None:
        self.approval = approval

    def lock(self) -> None:
        """Takes the locks that were held when it was asked for. They come before the approval's own."""
        raise NotImplementedError

    def carry_out(self, *, actor: User, now: datetime) -> None:
        """Does what was asked for, or refuses if that can no longer be done."""
        raise NotImplementedError

    def turn_down(self, *, actor: User | None, now: datetime) -> None:
        """Ends whatever was waiting for it."""


HandlerT = TypeVar("HandlerT", bound=type[Handler])
HANDLERS: dict[str, type[Handler]] = {}


def register(handler: HandlerT) -> HandlerT:
    HANDLERS[handler.kind] = handler
    return handler
