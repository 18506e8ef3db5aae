"""Starting a draft: from a file, from last year, or as a correction."""

from datetime import date, datetime
from typing import TypedDict, Unpack

from django.db import transaction
from django.db.models import Max

from charges.engine import TariffDocument
from charges.tariffs import storage
from charges.tariffs.documents.editing import read_tariff, revalidated
from charges.tariffs.documents.moving import moved
from charges.tariffs.documents.uplift import Uplift
from charges.tariffs.models import TariffYear, YearStatus
from charges.tariffs.operations.history import forget_snapshots, note_change
from charges.tariffs.queries import document_of
from charges.tariffs.queries.periods import version_on
from charges.tariffs.queries.shipped import mend_for
from portal.accounts.models import User, Wholesaler
from portal.accounts.operations.parties import lock_wholesaler
from portal.core.errors import ConflictError, RefusalError


class Origin(TypedDict, total=False):
    """What a year records of where it came from, besides its document."""

    based_on: TariffYear
    carried_from: int
    correction_reason: str
    effective_from: date
    file_digest: str
    illustrative: bool


@transaction.atomic
def start_draft(
    *,
    wholesaler: Wholesaler,
    document: TariffDocument,
    summary: str,
    actor: User | None,
    now: datetime,
    **fields: Unpack[Origin],
) -> TariffYear:
    """The next version of the document's year, which is its first unless that year is published."""
    lock_wholesaler(wholesaler)
    if document.wholesaler != wholesaler.code:
        raise RefusalError(f"This tariff is for the wholesaler “{document.wholesaler}”, not “{wholesaler.code}”.")
    if TariffYear.objects.filter(code=document.code).exclude(wholesaler=wholesaler).exists():
        raise RefusalError(f"Another wholesaler's tariff has the code “{document.code}”. Choose another.")
    versions = TariffYear.objects.filter(code=document.code, year=document.year)
    if draft := versions.unpublished().first():
        raise ConflictError(f"There is already a draft of {draft}. Carry on with it, or discard it first.")
    fields.setdefault("effective_from", document.starts)
    if not document.starts <= fields["effective_from"] <= document.ends:
        raise RefusalError("The day that it takes effect must be in the tariff year.", field="effective_from")
    version = (versions.published().aggregate(last=Max("version"))["last"] or 0) + 1
    if version > 1 and not fields.get("correction_reason"):
        raise ConflictError(f"{document.title} is already published. To change it, start a correction.")
    year = TariffYear(wholesaler=wholesaler, version=version, created_by=actor, created_at=now, **fields)
    storage.store(year, document)
    note_change(year, "drafted", summary, actor=actor, now=now)
    return year


@transaction.atomic
def import_draft(*, wholesaler: Wholesaler, content: bytes, name: str, actor: User | None, now: datetime) -> TariffYear:
    document = read_tariff(content)
    return start_draft(wholesaler=wholesaler, document=document, summary=f"Imported from {name}", actor=actor, now=now)


@transaction.atomic
def copy_year(
    *,
    source: TariffYear,
    starts: date,
    ends: date | None = None,
    uplift: Uplift | None = None,
    actor: User | None,
    now: datetime,
) -> TariffYear:
    """A draft for other dates. Its examples keep their old figures until somebody confirms the new."""
    document = moved(document_of(source), starts=starts, ends=ends)
    return start_draft(
        wholesaler=source.wholesaler,
        document=revalidated(uplift.applied_to(document) if uplift else document),
        summary=f"Copied from {source.label}" + (f", with {uplift}" if uplift and uplift.percent else ""),
        based_on=source,
        illustrative=source.illustrative,
        actor=actor,
        now=now,
    )


@transaction.atomic
def start_correction(
    *, year: TariffYear, effective_from: date, reason: str, actor: User | None, now: datetime
) -> TariffYear:
    """A draft of the year's next version, which starts as a copy of the one in force on `effective_from`."""
    if not TariffYear.objects.latest_versions().filter(pk=year.pk).exists():
        raise ConflictError("Only the latest published version of a year can be corrected.")
    if not reason.strip():
        raise RefusalError("Say what is being corrected.", field="reason")
    lock_wholesaler(year.wholesaler)
    base = version_on(year, effective_from) or year
    return start_draft(
        wholesaler=year.wholesaler,
        document=document_of(base),
        summary=f"Started as a correction of version {base.version}: {reason}",
        effective_from=effective_from,
        correction_reason=reason,
        based_on=base,
        illustrative=year.illustrative,
        actor=actor,
        now=now,
    )


@transaction.atomic
def start_mend(*, year: TariffYear, actor: User | None, now: datetime) -> TariffYear:
    """A draft correction of the whole year, with what its shipped file has mended since the year was loaded."""
    lock_wholesaler(year.wholesaler)
    if (mend := mend_for(year)) is None:
        raise ConflictError(f"There is no mended file for {year.title}.")
    return start_draft(
        wholesaler=year.wholesaler,
        document=mend.document,
        summary=f"Started as a correction of version {mend.base.version}, from the mended file that came with Sluice",
        correction_reason="Brought into line with the published document.",
        based_on=mend.base,
        file_digest=mend.file_digest,
        actor=actor,
        now=now,
    )


def lock_year(year: TariffYear) -> TariffYear:
    """Locks the wholesaler's tariffs until the transaction ends, and reads the year again."""
    lock_wholesaler(year.wholesaler)
    return TariffYear.objects.get(pk=year.pk)


@transaction.atomic
def discard_draft(*, year: TariffYear, actor: User | None, now: datetime) -> None:
    """The draft and its history are kept, but it can no longer be changed or published."""
    year = lock_year(year)
    if not year.is_draft:
        raise ConflictError("Only a draft can be discarded.")
    year.status = YearStatus.DISCARDED
    year.save()
    forget_snapshots(year)
    note_change(year, "discarded", "Discarded", actor=actor, now=now)
