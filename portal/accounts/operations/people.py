from collections.abc import Callable, Sequence
from datetime import datetime

from allauth.account.forms import default_token_generator
from allauth.account.utils import user_pk_to_url_str
from allauth.mfa.models import Authenticator
from django.conf import settings
from django.db import IntegrityError, transaction
from django.urls import reverse

from portal.accounts import audit
from portal.accounts.mail import send_email
from portal.accounts.models import Party, Retailer, User
from portal.accounts.roles import ADMINS, RETAILERS, WHOLESALER_ROLES, Role
from portal.core.errors import RefusalError

# Given a person before and after a change, with its actor and time. It returns what the actor should be told.
Listener = Callable[[User, User, User | None, datetime], str]
LISTENERS: list[Listener] = []


def on_person_changed(listener: Listener) -> None:
    """Call it from `AppConfig.ready()`. The listener runs inside the transaction that saves the person."""
    if listener not in LISTENERS:
        LISTENERS.append(listener)


def roles_open_to(party: Party | None) -> tuple[Role, ...]:
    return () if party is None else RETAILERS if isinstance(party, Retailer) else WHOLESALER_ROLES


def employer(party: Party) -> dict[str, Party]:
    return {"retailer" if isinstance(party, Retailer) else "wholesaler": party}


def checked_roles(roles: Sequence[str], *, among: Sequence[Role]) -> list[str]:
    if not roles or any(role not in among for role in roles):
        raise RefusalError(f"Choose one or more of: {', '.join(role.label for role in among)}.", field="roles")
    return [role.value for role in among if role in roles]


def password_link(person: User) -> str:
    """Works once, until it expires or the person's password changes."""
    parts = {"uidb36": user_pk_to_url_str(person), "key": default_token_generator.make_token(person)}
    return settings.SLUICE_BASE_URL + reverse("account_reset_password_from_key", kwargs=parts)


@transaction.atomic
def invite_person(
    *, party: Party, email: str, name: str, roles: Sequence[str], actor: User | None, now: datetime
) -> User:
    roles = checked_roles(roles, among=roles_open_to(party))
    try:
        person = User.objects.create_user(email, password=None, name=name, roles=roles, **employer(party))
    except IntegrityError as error:
        raise RefusalError("Someone already has that email address in Sluice.", field="email") from error
    send_invitation(person=person, actor=actor, now=now)
    return person


@transaction.atomic
def send_invitation(*, person: User, actor: User | None, now: datetime) -> None:
    if not person.is_active:
        raise RefusalError(f"{person} has no access. Give it back first.")
    days = settings.PASSWORD_RESET_TIMEOUT // 86400
    send_email(
        to=[person.email],
        subject="You are invited to Sluice",
        template="accounts/email/invitation.txt",
        context={"person": person, "inviter": actor, "link": password_link(person), "days": days},
        wholesaler=actor.wholesaler if actor else person.wholesaler,
    )
    summary = f"Invited {person} ({person.email}) as {person.role_names or 'an operator'}."
    audit.record("user.invited", summary, about=person, actor=actor, now=now)


@transaction.atomic
def update_person(
    *, person: User, name: str, roles: Sequence[str], is_active: bool, actor: User | None, now: datetime
) -> str:
    if not (party := person.party):
        raise RefusalError(f"{person} works for no wholesaler or retailer.")
    # Locked, so that two admins cannot each remove the other.
    colleagues = list(User.objects.people().filter(**employer(party)).order_by("pk").select_for_update(no_key=True))
    before = next(each for each in colleagues if each == person)
    person.name, person.roles, person.is_active = name, checked_roles(roles, among=roles_open_to(party)), is_active
    others = [each for each in colleagues if each != person]
    if before.has_role(*ADMINS) and not any(each.has_role(*ADMINS) for each in [person, *others]):
        raise RefusalError(f"That would leave {party} with no admin. Make someone else an admin first.")
    return save_person(person=person, fields=["name", "roles", "is_active"], actor=actor, now=now)


class AccessChange(audit.Change):
    def in_words(self, name: str) -> str:
        return f"{name} {'given back' if self.new else 'removed'}"


@transaction.atomic
def save_person(*, person: User, fields: Sequence[str], actor: User | None, now: datetime) -> str:
    """Saves and audits a change that the caller has judged, and says what became of the person's work."""
    stored = User.objects.select_for_update(no_key=True).filter(pk=person.pk)
    before = stored.get()
    person.save(update_fields=fields)
    after = stored.get()
    compared = {
        "name": audit.Change(before.name, after.name),
        "email": audit.Change(before.email, after.email),
        "wholesaler": audit.Change(before.wholesaler, after.wholesaler),
        "retailer": audit.Change(before.retailer, after.retailer),
        "roles": audit.Change(before.role_names, after.role_names),
        "access": AccessChange(before.is_active, after.is_active),
        "operator": audit.Change(before.is_superuser, after.is_superuser),
    }
    if changes := {name: change for name, change in compared.items() if change.old != change.new}:
        audit.record("user.changed", f"Changed {before.email}", about=after, changes=changes, actor=actor, now=now)
    return " ".join(filter(None, [listener(before, after, actor, now) for listener in LISTENERS]))


@transaction.atomic
def add_person(*, person: User, actor: User | None, now: datetime) -> None:
    """Adds anyone at all, as only the operator may, and invites them if they have access."""
    person.set_unusable_password()
    person.save()
    duties = ", ".join(filter(None, [person.role_names, "Operator" if person.is_superuser else ""])) or "no role"
    audit.record("user.added", f"Added {person} ({person.email}), with {duties}.", about=person, actor=actor, now=now)
    if person.is_active:
        send_invitation(person=person, actor=actor, now=now)


@transaction.atomic
def reset_two_factor(*, person: User, actor: User | None, now: datetime) -> None:
    """For someone who has lost both their phone and their recovery codes."""
    if person.is_superuser and actor and not actor.is_superuser:
        raise RefusalError("Only an operator may do that for another operator.")
    if Authenticator.objects.filter(user=person).delete()[0]:
        summary = f"Removed the second factor of {person.email}."
        audit.record("user.two_factor_reset", summary, about=person, actor=actor, now=now)
