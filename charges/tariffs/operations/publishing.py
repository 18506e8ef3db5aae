"""From draft to published: by one person, or by two where `SLUICE_TARIFF_SECOND_APPROVER` is on."""

from datetime import datetime

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse

from charges.tariffs import storage
from charges.tariffs.documents.editing import FaultyTariffError
from charges.tariffs.models import TariffYear, YearStatus
from charges.tariffs.operations.drafts import lock_year
from charges.tariffs.operations.history import note_change, stale
from charges.tariffs.operations.repricing import list_altered_charges
from charges.tariffs.publication import LISTENERS
from charges.tariffs.queries import check_year, date_clashes, document_of
from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.core.errors import ConflictError, RefusalError
from portal.jobs.operations import send_email


def approvers_of(year: TariffYear, *, sender: User | None) -> QuerySet[User]:
    """The tariff admins who neither started the draft, changed it, nor send it."""
    writing = year.changes.exclude(action__in=["submitted", "returned"]).exclude(actor=None)
    admins = User.objects.with_role(Role.TARIFF_ADMIN).filter(wholesaler=year.wholesaler)
    others = admins.exclude(pk=sender.pk) if sender else admins
    return others.exclude(pk__in=writing.values("actor"))


def seal_of(year: TariffYear) -> str:
    """Stands for all that a person agrees to by publishing: the rows as they are now, and the day they take effect."""
    return f"{storage.digest_of(document_of(year))}:{year.effective_from}"


@transaction.atomic
def submit_for_approval(*, year: TariffYear, seen: str, actor: User, now: datetime) -> None:
    """Holds the draft still for a second person. `seen` is its `seal_of` as the actor read it."""
    year = _checked(year, seen)
    if not year.is_draft:
        raise ConflictError(f"{year} is already waiting for approval.")
    year.status, year.submitted_by = YearStatus.AWAITING_APPROVAL, actor
    year.save()
    note_change(year, "submitted", "Sent for approval", actor=actor, now=now)
    send_email(
        to=[approver.email for approver in approvers_of(year, sender=actor)],
        subject=f"Please approve {year}",
        template="tariffs/email/approval.txt",
        context={"year": str(year), "sender": str(actor), "path": reverse("admin:tariffs_publish", args=[year.pk])},
        wholesaler=year.wholesaler,
    )


@transaction.atomic
def return_to_draft(*, year: TariffYear, reason: str, actor: User, now: datetime) -> None:
    year = lock_year(year)
    if not year.is_awaiting_approval:
        raise ConflictError(f"{year} is not waiting for approval.")
    year.status, year.submitted_by = YearStatus.DRAFT, None
    year.save()
    note_change(year, "returned", f"Sent back to draft: {reason}", actor=actor, now=now)


@transaction.atomic
def publish_year(*, year: TariffYear, seen: str, actor: User, now: datetime) -> TariffYear:
    year = _checked(year, seen)
    if settings.SLUICE_TARIFF_SECOND_APPROVER:
        if not year.is_awaiting_approval:
            raise RefusalError("A second person has to approve this. Send it for approval first.")
        if year.submitted_by == actor:
            raise RefusalError("You sent this for approval, so somebody else has to approve it.")
        if not approvers_of(year, sender=year.submitted_by).contains(actor):
            raise RefusalError("A tariff admin who has not worked on this draft has to approve it.")
    return freeze(year, actor=actor, now=now)


def freeze(year: TariffYear, *, actor: User | None, now: datetime) -> TariffYear:
    """The last step of every way to publish. The caller holds the wholesaler's lock."""
    if clashes := list(date_clashes(year)):
        raise FaultyTariffError(clashes)
    year.status, year.published_by, year.published_at = YearStatus.PUBLISHED, actor, now
    year.save()
    note_change(year, "published", "Approved and published" if year.submitted_by else "Published", actor=actor, now=now)
    if year.is_correction:
        list_altered_charges(year=year, actor=actor, now=now)
    for listener in LISTENERS:
        listener(year, now)
    return year


def _checked(year: TariffYear, seen: str) -> TariffYear:
    year = lock_year(year)
    if not (year.is_draft or year.is_awaiting_approval):
        raise ConflictError(f"{year} is already {year.get_status_display().lower()}.")
    if seal_of(year) != seen:
        raise stale(year)
    if errors := check_year(year).errors:
        raise RefusalError(f"It cannot be published until its checks pass. {errors[0]}")
    year.digest = storage.digest_of(document_of(year))
    return year
