from collections.abc import Mapping
from datetime import datetime

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction

from portal.accounts import audit
from portal.accounts.models import Party, Retailer, User, Wholesaler
from portal.accounts.operations.people import invite_person, send_invitation
from portal.accounts.roles import Role
from portal.accounts.scoping import ScopedQuerySet
from portal.core.errors import ConflictError, RefusalError

DETAILS = ("name", "address", "postcode", "vat_number", "email")


@transaction.atomic
def update_details(*, party: Party, details: Mapping[str, str], actor: User | None, now: datetime) -> None:
    """Documents already issued keep the details that they were issued with."""
    changed = {name: details[name] for name in DETAILS if name in details and details[name] != getattr(party, name)}
    if not changed:
        return
    words = [f"{name.replace('_', ' ')} from “{getattr(party, name)}” to “{new}”" for name, new in changed.items()]
    for name, value in changed.items():
        setattr(party, name, value)
    party.save(update_fields=list(changed))
    audit.record("party.changed", f"Changed {party}: {'; '.join(words)}.", about=party, actor=actor, now=now)


@transaction.atomic
def add_retailer(
    *, code: str, details: Mapping[str, str], admin_name: str, admin_email: str, actor: User, now: datetime
) -> Retailer:
    try:
        retailer = Retailer.objects.create(code=code.lower(), **{name: details[name] for name in DETAILS})
    except IntegrityError as error:
        raise RefusalError("A retailer already has that code.", field="code") from error
    summary = f"Added the retailer {retailer}."
    audit.record("retailer.added", summary, actor=actor, now=now, wholesaler=actor.wholesaler, retailer=retailer)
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
    admins = User.objects.with_role(Role.RETAILER_ADMIN).filter(retailer=retailer)
    admins.update(is_active=False)
    person = retailer.users.filter(email=admin_email.lower()).first()
    try:
        if person:
            person.name, person.roles, person.is_active = admin_name, [Role.RETAILER_ADMIN.value], True
            person.save(update_fields=["name", "roles", "is_active"])
            send_invitation(person=person, actor=actor, now=now)
        else:
            person = invite_person(
                party=retailer, email=admin_email, name=admin_name, roles=[Role.RETAILER_ADMIN], actor=actor, now=now
            )
    except RefusalError as refusal:
        raise RefusalError(refusal.message, field="admin_email") from refusal
    summary = f"Invited {person.email} to be the first admin of {retailer}."
    audit.record(
        "retailer.admin_invited", summary, actor=actor, now=now, wholesaler=actor.wholesaler, retailer=retailer
    )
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
    wholesaler = Wholesaler.objects.filter(code=code).first() or Wholesaler(code=code)
    for name, value in details.items():
        setattr(wholesaler, name, value)
    try:
        wholesaler.full_clean()
        User(email=admin_email, name=admin_name).clean_fields(exclude=["password"])
    except ValidationError as error:
        faults = (f"{name}: {' '.join(messages)}" for name, messages in error.message_dict.items())
        raise RefusalError(" ".join(faults)) from error
    wholesaler.save()
    admin = invite_person(party=wholesaler, email=admin_email, name=admin_name, roles=[Role.ADMIN], actor=None, now=now)
    if not User.objects.filter(is_superuser=True).exists():
        admin.is_superuser = True
        admin.save(update_fields=["is_superuser"])
    return admin
