"""From draft to published: by one person, or by two where `SLUICE_TARIFF_SECOND_APPROVER` is on."""

from collections.abc import Collection
from datetime import datetime

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from charges.engine import TariffDocument
from charges.tariffs import storage
from charges.tariffs.documents.editing import FaultyTariffError
from charges.tariffs.models import TariffYear, YearStatus
from charges.tariffs.operations.drafts import lock_year, start_draft
from charges.tariffs.operations.history import forget_snapshots, note_change, stale
from charges.tariffs.operations.notices import tell_retailers
from charges.tariffs.operations.repricing import list_altered_charges, measure_impact
from charges.tariffs.publication import LISTENERS
from charges.tariffs.queries import date_clashes, document_of
from charges.tariffs.queries.periods import Period, periods_of
from charges.tariffs.queries.review import Review, faults_carried_into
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
    review = _checked(year, seen, now)
    year = review.year
    if not year.is_draft:
        raise ConflictError(f"{year} is already waiting for approval.")
    if review.impact_gap:
        measure_impact(year=year, first=review.period[0], last=review.period[1], actor=actor, now=now)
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
def publish_year(
    *, year: TariffYear, seen: str, confirmed: Collection[str] | None = None, actor: User, now: datetime
) -> TariffYear:
    """`confirmed` has the key of each of the review's concerns that the actor accepts, which must be all of them.

    A program that shows nobody the review leaves it out, and the history then says that they were not confirmed.
    """
    review = _checked(year, seen, now)
    year = review.year
    if settings.SLUICE_TARIFF_SECOND_APPROVER:
        if not year.is_awaiting_approval:
            raise RefusalError("A second person has to approve this. Send it for approval first.")
        if year.submitted_by == actor:
            raise RefusalError("You sent this for approval, so somebody else has to approve it.")
        if not approvers_of(year, sender=year.submitted_by).contains(actor):
            raise RefusalError("A tariff admin who has not worked on this draft has to approve it.")
    unconfirmed = [concern.statement for concern in review.concerns if concern.key not in (confirmed or ())]
    if unconfirmed and confirmed is not None:
        raise RefusalError(f"Nothing was published, because this has not been confirmed: {' '.join(unconfirmed)}")
    if review.concerns:
        statements = " ".join(concern.statement for concern in review.concerns)
        summary = f"{'Not confirmed' if unconfirmed else 'Confirmed'}: {statements}"
        note_change(year, "confirmed", summary, actor=actor, now=now)
    return freeze(year, actor=actor, now=now)


def freeze(year: TariffYear, *, actor: User | None, now: datetime) -> TariffYear:
    """The last step of every way to publish. The caller holds the wholesaler's lock."""
    if clashes := list(date_clashes(year)):
        raise FaultyTariffError(clashes)
    first, *later = periods_of(year)
    if first.year.digest != year.digest:
        # It was started from a version that is not the one in force on its day.
        storage.store(year, _checked_document(first), replacing=document_of(year))
    year.based_on = first.replaces or year.based_on
    _mark_published(year, "Approved and published" if year.submitted_by else "Published", actor=actor, now=now)
    for period in later:
        _carry_on(year, period, actor=actor, now=now)
    if year.is_correction:
        list_altered_charges(year=year, actor=actor, now=now)
    for listener in LISTENERS:
        listener(year, now)
    # An illustration that nobody published is the demo's scenery.
    if actor or not year.illustrative:
        tell_retailers(year, now)
    return year


def _carry_on(correction: TariffYear, period: Period, *, actor: User | None, now: datetime) -> None:
    assert period.replaces
    version = start_draft(
        wholesaler=correction.wholesaler,
        document=_checked_document(period),
        summary=f"Version {period.replaces.version}, with the correction made in version {correction.version}",
        carried_from=correction.version,
        based_on=period.replaces,
        effective_from=period.first,
        correction_reason=correction.correction_reason,
        illustrative=correction.illustrative,
        actor=actor,
        now=now,
    )
    _mark_published(version, f"Published with version {correction.version}", actor=actor, now=now)


def _checked_document(period: Period) -> TariffDocument:
    if faults := faults_carried_into(period):
        raise FaultyTariffError(faults)
    return document_of(period.year)


def _mark_published(year: TariffYear, summary: str, *, actor: User | None, now: datetime) -> None:
    year.status, year.published_by, year.published_at = YearStatus.PUBLISHED, actor, now
    year.save()
    forget_snapshots(year)
    note_change(year, "published", summary, actor=actor, now=now)


def _checked(year: TariffYear, seen: str, now: datetime) -> Review:
    year = lock_year(year)
    if not (year.is_draft or year.is_awaiting_approval):
        raise ConflictError(f"{year} is already {year.get_status_display().lower()}.")
    if seal_of(year) != seen:
        raise stale(year)
    year.digest = storage.digest_of(document_of(year))
    review = Review(year, timezone.localdate(now))
    if review.errors:
        raise RefusalError(f"It cannot be published until its checks pass. {review.errors[0]}")
    return review
