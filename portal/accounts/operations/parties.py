from collections.abc import Mapping
from datetime import datetime

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction

from portal.accounts import audit
from portal.accounts.models import Party, Retailer, User, Wholesaler
from portal.accounts.operations.people import invite_person, save_person, send_invitation
from portal.accounts.roles import Role
from portal.accounts.scoping import ScopedQuerySet
from portal.core.errors import ConflictError, RefusalError, refusal_for

# Each of a party's details, and what the audit trail calls it.
DETAILS = {"name": "name", "address": "address", "postcode": "postcode", "vat_number": "VAT number", "email": "email"}


@transaction.atomic
def save_party(*, party: Party, details: Mapping[str, str], actor: User | None, now: datetime) -> None:
    """Adds a party or changes its details, and audits the old and new values. Issued documents keep their own copy."""
    stored = type(party)._default_manager.select_for_update(no_key=True).filter(pk=party.pk).first()
    given = {name: details[name] for name in DETAILS if name in details}
    changed = {name: new for name, new in given.items() if not stored or new != getattr(stored, name)}
    for name, value in given.items():
        setattr(party, name, value)
    _validate(party, exclude=[name for name in DETAILS if name not in given])
    if stored and not changed:
        return
    party.save(update_fields=list(changed) if stored else None)
    side = party._meta.model_name
    changes = {DETAILS[name]: audit.Change(getattr(stored, name, None), new) for name, new in changed.items()}
    action, summary = (
        ("party.changed", f"Changed {stored}") if stored else (f"{side}.added", f"Added the {side} {party}")
    )
    trails = [actor.wholesaler if actor and isinstance(party, Retailer) else None]
    if stored and isinstance(party, Retailer) and actor is None:
        # The operator's file changes what every wholesaler's invoices show.
        trails = [*Wholesaler.objects.all()] or trails
    for wholesaler in trails:
        audit.record(action, summary, about=party, changes=changes, wholesaler=wholesaler, actor=actor, now=now)


def _validate(row: Party | User, *, exclude: list[str]) -> None:
    """Refuses what the columns cannot hold, for a caller that has not read its values with a form."""
    try:
        row.clean_fields(exclude=exclude)
    except ValidationError as error:
        raise refusal_for(error.message_dict) from error


@transaction.atomic
def add_retailer(
    *,
    code: str,
    details: Mapping[str, str],
    admin_name: str,
    admin_email: str,
    is_appointee: bool = False,
    actor: User,
    now: datetime,
) -> Retailer:
    retailer = Retailer(code=code.lower(), is_appointee=is_appointee)
    try:
        save_party(party=retailer, details=details, actor=actor, now=now)
    except IntegrityError as error:
        raise RefusalError("A retailer already has that code.", field="code") from error
    invite_first_admin(retailer=retailer, admin_name=admin_name, admin_email=admin_email, actor=actor, now=now)
    return retailer


@transaction.atomic
def invite_first_admin(*, retailer: Retailer, admin_name: str, admin_email: str, actor: User, now: datetime) -> User:
    """Until an admin has signed in, a new invitation replaces the last, which may have gone to the wrong address."""
    Retailer.objects.select_for_update(no_key=True).get(pk=retailer.pk)
    if retailer.users.exclude(last_login=None, is_program=False).exists():
        raise ConflictError(f"{retailer} already uses Sluice, and manages its own people.")
    if _deals_with_another_wholesaler(retailer, actor.wholesaler_id):
        raise RefusalError(f"{retailer} deals with another wholesaler here too, so the operator must invite its admin.")
    for earlier in (
        User.objects.with_role(Role.RETAILER_ADMIN).filter(retailer=retailer).exclude(email=admin_email.lower())
    ):
        earlier.is_active = False
        save_person(person=earlier, fields=["is_active"], actor=actor, now=now)
    person = retailer.users.filter(email=admin_email.lower()).first()
    try:
        if person:
            person.name, person.roles, person.is_active = admin_name, [Role.RETAILER_ADMIN.value], True
            save_person(person=person, fields=["name", "roles", "is_active"], actor=actor, now=now)
            send_invitation(person=person, actor=actor, now=now)
        else:
            person = invite_person(
                party=retailer, email=admin_email, name=admin_name, roles=[Role.RETAILER_ADMIN], actor=actor, now=now
            )
    except RefusalError as refusal:
        raise RefusalError(refusal.message, field="admin_email") from refusal
    summary = f"Invited {person.email} to be the first admin of {retailer}."
    audit.record("retailer.admin_invited", summary, about=person, wholesaler=actor.wholesaler, actor=actor, now=now)
    return person


def _deals_with_another_wholesaler(retailer: Retailer, wholesaler_id: int | None) -> bool:
    """If so, whoever chose its admin could read that wholesaler's requests and invoices."""
    others = list(Wholesaler.objects.exclude(pk=wholesaler_id or 0).values_list("pk", flat=True))
    for model in apps.get_models() if others else ():
        rows = model._default_manager.all()
        if isinstance(rows, ScopedQuerySet) and rows.wholesaler_path not in (None, "pk"):
            theirs = rows.for_retailer(retailer.pk)
            is_shared_by_all = theirs.query.where == rows.query.where
            if not is_shared_by_all and any(theirs.for_wholesaler(other).exists() for other in others):
                return True
    return False


@transaction.atomic
def set_up_wholesaler(
    *, code: str, details: Mapping[str, str], admin_name: str, admin_email: str, now: datetime
) -> User:
    """Adds a wholesaler, or completes one that a tariff named, and its admin. The very first is the operator too."""
    wholesaler = Wholesaler.objects.filter(code__iexact=code).first() or Wholesaler(code=code)
    known = {name: getattr(wholesaler, name) for name in DETAILS}
    save_party(party=wholesaler, details={**known, **details}, actor=None, now=now)
    _validate(User(email=admin_email, name=admin_name), exclude=["password"])
    admin = invite_person(party=wholesaler, email=admin_email, name=admin_name, roles=[Role.ADMIN], actor=None, now=now)
    if not User.objects.filter(is_superuser=True).exists():
        admin.is_superuser = True
        save_person(person=admin, fields=["is_superuser"], actor=None, now=now)
    return admin


def lock_wholesaler(wholesaler: Wholesaler) -> None:
    """Locks the wholesaler's row until the transaction ends."""
    Wholesaler.objects.select_for_update(no_key=True).get(pk=wholesaler.pk)
