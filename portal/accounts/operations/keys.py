import secrets
from collections.abc import Sequence
from datetime import datetime

from django.db import transaction

from portal.accounts import audit
from portal.accounts.models import ApiKey, Party, User
from portal.accounts.models.api import digest_of
from portal.accounts.operations.people import checked_roles, employer, roles_open_to
from portal.accounts.roles import ADMINS, Role


def key_roles_open_to(party: Party) -> list[Role]:
    """A key is a user of its own, to whom no visit can be given, so it cannot be a technician."""
    return [role for role in roles_open_to(party) if role not in (*ADMINS, Role.TECHNICIAN)]


@transaction.atomic
def create_api_key(
    *, party: Party, name: str, roles: Sequence[str], actor: User | None, now: datetime
) -> tuple[ApiKey, str]:
    """The key, and its secret, which is stored only as a hash and cannot be had again."""
    secret = f"sluice_{secrets.token_urlsafe(32)}"
    user = User.objects.create_user(
        f"{secrets.token_hex(12)}@keys.invalid",
        password=None,
        name=f"{name} (API)",
        roles=checked_roles(roles, among=key_roles_open_to(party)),
        is_program=True,
        **employer(party),
    )
    key = ApiKey.objects.create(
        user=user, name=name, prefix=secret[:12], digest=digest_of(secret), created_by=actor, created_at=now
    )
    audit.record(
        "api_key.created", f"Created the API key “{name}”, as {user.role_names}.", about=user, actor=actor, now=now
    )
    return key, secret


@transaction.atomic
def revoke_api_key(*, key: ApiKey, actor: User | None, now: datetime) -> None:
    if ApiKey.objects.filter(pk=key.pk, revoked_at=None).update(revoked_at=now):
        User.objects.filter(pk=key.user_id).update(is_active=False)
        audit.record("api_key.revoked", f"Revoked the API key “{key}”.", about=key.user, actor=actor, now=now)
