"""Changing a draft. Each change is validated as a whole document, and kept in the year's history."""

from collections.abc import Callable, Collection, Mapping
from datetime import date, datetime
from decimal import Decimal

from django.db import transaction

from charges.engine import Fault, RateStatus, TariffDocument
from charges.tariffs import storage
from charges.tariffs.documents import editing, rate_sheet
from charges.tariffs.documents.differences import Difference, differences
from charges.tariffs.documents.editing import Data, Path
from charges.tariffs.documents.examples import restated
from charges.tariffs.documents.merging import merge
from charges.tariffs.documents.summaries import in_words, name_at
from charges.tariffs.documents.uplift import Uplift
from charges.tariffs.models import DraftSnapshot, TariffChange, TariffYear
from charges.tariffs.operations.drafts import lock_year
from charges.tariffs.operations.history import note_change, stale
from charges.tariffs.queries import compiled, document_of
from charges.tariffs.queries.edits import document_after, edits_lost
from charges.tariffs.queries.periods import version_on
from portal.accounts.models import User
from portal.core.errors import ConflictError, RefusalError

Change = Callable[[TariffDocument], TariffDocument]

STALE_SHEET = "Download the rates again and make your changes there, or tick the box to overwrite these."

_OPPOSITES = {"Undid": "Redid", "Redid": "Undid"}


@transaction.atomic
def revise(*, year: TariffYear, change: Change, summary: str, actor: User | None, now: datetime) -> list[Difference]:
    year = _open_draft(year)
    old = document_of(year)
    new = editing.revalidated(change(old))
    if storage.digest_of(new) == storage.digest_of(old):
        return []
    if (new.code, new.year, new.wholesaler) != (old.code, old.year, old.wholesaler):
        raise RefusalError(
            f"This draft is {old.wholesaler}'s {old.key}, and cannot become {new.wholesaler}'s {new.key}."
        )
    if year.is_correction and (new.starts, new.ends, new.kind) != (old.starts, old.ends, old.kind):
        raise RefusalError("A correction must keep the kind and the dates of its year.")
    if not year.is_correction:
        year.effective_from = new.starts
    return _save(year, old, new, summary, actor=actor, now=now)


def _save(
    year: TariffYear,
    old: TariffDocument,
    new: TariffDocument,
    summary: str,
    *,
    actor: User | None,
    now: datetime,
    **was: object,
) -> list[Difference]:
    storage.store(year, new, replacing=old)
    found = differences(old, new)
    change = note_change(year, "edited", summary, actor=actor, now=now, differences=found)
    DraftSnapshot.objects.create(change=change, document=old.model_dump(mode="json"), **was)
    return found


def _open_draft(year: TariffYear) -> TariffYear:
    year = lock_year(year)
    if not year.is_draft:
        raise ConflictError(f"{year} is {year.get_status_display().lower()}, so it cannot be changed.")
    return year


@transaction.atomic
def save_part(*, year: TariffYear, path: Path, changes: Data, seen: str, actor: User | None, now: datetime) -> None:
    """Changes the part at `path`, if it still has the fingerprint `seen`."""
    summary = f"Changed {_place_if_unchanged(year, path, seen)}"
    revise(year=year, change=lambda old: editing.with_part(old, path, changes), summary=summary, actor=actor, now=now)


@transaction.atomic
def add_part(*, year: TariffYear, to: Path, part: Data, actor: User | None, now: datetime) -> int:
    """Adds to the end of the list at `to`, and says in which position."""
    document = document_of(_open_draft(year))
    position = len(editing.part_at(document.model_dump(mode="json"), to))
    added = editing.with_part(document, (*to, position), part)
    revise(year=year, change=lambda _: added, summary=f"Added {name_at((*to, position), added)}", actor=actor, now=now)
    return position


@transaction.atomic
def remove_part(*, year: TariffYear, path: Path, seen: str, actor: User | None, now: datetime) -> None:
    summary = f"Removed {_place_if_unchanged(year, path, seen)}"
    revise(year=year, change=lambda old: editing.without_part(old, path), summary=summary, actor=actor, now=now)


@transaction.atomic
def move_part(*, year: TariffYear, path: Path, by: int, seen: str, actor: User | None, now: datetime) -> None:
    summary = f"Moved {_place_if_unchanged(year, path, seen)} {'up' if by < 0 else 'down'}"
    revise(
        year=year, change=lambda old: editing.with_part_moved(old, path, by=by), summary=summary, actor=actor, now=now
    )


def _place_if_unchanged(year: TariffYear, path: Path, seen: str) -> str:
    document = document_of(_open_draft(year))
    try:
        if editing.fingerprint(editing.part_at(document.model_dump(mode="json"), path)) == seen:
            return name_at(path, document)
    except LookupError:
        pass
    raise stale(year)


def set_amounts(
    *, year: TariffYear, amounts: Mapping[str, tuple[Decimal | None, Decimal]], actor: User | None, now: datetime
) -> list[Difference]:
    """By reference: the amount that the person saw, and the one that they typed."""

    def change(document: TariffDocument) -> TariffDocument:
        rates = {rate.ref: rate for rate in document.rates}
        for ref, (seen, amount) in amounts.items():
            if ref not in rates or rates[ref].amount != seen:
                raise stale(year)
            status = RateStatus.PUBLISHED if seen is None else rates[ref].status
            rates[ref] = rates[ref].model_copy(
                update={"amount": rate_sheet.with_places_of(seen, amount), "status": status}
            )
        return document.model_copy(update={"rates": list(rates.values())})

    return revise(year=year, change=change, summary="Changed rates in the grid", actor=actor, now=now)


@transaction.atomic
def apply_uplift(*, year: TariffYear, uplift: Uplift, seen: str, actor: User | None, now: datetime) -> list[Difference]:
    """`seen` is the year's digest, so that a form sent twice does not raise the rates twice."""
    if _open_draft(year).digest != seen:
        raise stale(year)
    return revise(year=year, change=uplift.applied_to, summary=f"Applied {uplift}", actor=actor, now=now)


@transaction.atomic
def import_rates(
    *,
    year: TariffYear,
    content: bytes,
    name: str,
    remove_others: bool = False,
    overwrite: bool = False,
    actor: User | None,
    now: datetime,
) -> list[Difference]:
    """Makes the changes that were made in the sheet since it was downloaded.

    It is refused if it would replace what somebody else has set meanwhile. With `overwrite`, it is taken as it is.
    """
    year, rows = _open_draft(year), rate_sheet.read_rates(content)
    current = document_of(year)
    since = None if overwrite else year.changes.filter(pk__in=rate_sheet.versions_in(rows)).order_by("id").first()
    downloaded = document_after(year, since.pk) if since else current
    edited = rate_sheet.with_rates(downloaded, rows, remove_others=remove_others)
    new = merge(downloaded, edited, into=current, overrule=True).document
    if not overwrite and (lost := edits_lost(year, differences(current, new), since=since, actor=actor)):
        raise editing.FaultyTariffError([*map(Fault, lost), Fault(STALE_SHEET)])
    return revise(year=year, change=lambda _: new, summary=f"Uploaded rates from {name}", actor=actor, now=now)


def replace_draft(
    *, year: TariffYear, content: bytes, name: str, actor: User | None, now: datetime
) -> list[Difference]:
    document = editing.read_tariff(content)
    return revise(year=year, change=lambda _: document, summary=f"Replaced from {name}", actor=actor, now=now)


@transaction.atomic
def confirm_examples(
    *, year: TariffYear, positions: Collection[int], seen: str, actor: User | None, now: datetime
) -> list[Difference]:
    """Has these examples expect the figures that the draft gave when its digest was `seen`."""
    year = _open_draft(year)
    if year.digest != seen:
        raise stale(year)
    if not year.based_on:
        raise RefusalError("These examples were not copied from another year. Mend the rules, or edit the example.")
    confirmed = restated(compiled(year), positions)
    return revise(year=year, change=lambda _: confirmed, summary="Confirmed examples' figures", actor=actor, now=now)


@transaction.atomic
def amend_correction(*, year: TariffYear, effective_from: date, reason: str, actor: User | None, now: datetime) -> None:
    """On another day another version may be in force. The draft then becomes that one, with the same changes."""
    year = _open_draft(year)
    if not year.is_correction:
        raise RefusalError("This draft is not a correction.")
    if not year.starts <= effective_from <= year.ends:
        raise RefusalError("The day that it takes effect must be in the tariff year.", field="effective_from")
    if (effective_from, reason) != (year.effective_from, year.correction_reason):
        _set_date(year, effective_from, reason, actor=actor, now=now)


def _set_date(
    year: TariffYear, day: date, reason: str, new: TariffDocument | None = None, *, actor: User | None, now: datetime
) -> list[Difference]:
    old, base = document_of(year), version_on(year, day)
    if new is None and base and year.based_on:
        new = merge(document_of(year.based_on), old, into=document_of(base), overrule=True).document
    if day != year.effective_from:
        year.repricings.update(digest="")
    was = {"effective_from": year.effective_from, "correction_reason": year.correction_reason}
    year.effective_from, year.correction_reason, year.based_on = day, reason, base
    return _save(year, old, new or old, f"Set to take effect on {in_words(day)}: {reason}", actor=actor, now=now, **was)


@transaction.atomic
def undo_edit(*, year: TariffYear, change_id: int, actor: User | None, now: datetime) -> list[Difference]:
    """Takes back one edit, and keeps those made since. That is an edit too, so it can be undone in its turn."""
    year = _open_draft(year)
    snapshot = DraftSnapshot.objects.filter(change__tariff_year=year, change=change_id).first()
    if snapshot is None:
        raise RefusalError("That is not an edit that can be undone.")
    if snapshot.is_undone:
        raise ConflictError("That edit has already been undone.")
    snapshot.is_undone = True
    snapshot.save(update_fields=["is_undone"])
    before, after, current = editing.validated(snapshot.document), document_after(year, change_id), document_of(year)
    if snapshot.effective_from:
        is_last = not DraftSnapshot.objects.filter(change__tariff_year=year, change__gt=change_id).exists()
        was = snapshot.effective_from, snapshot.correction_reason
        return _set_date(year, *was, before if is_last else None, actor=actor, now=now)
    undone, left_out = merge(after, before, into=current)
    if left_out:
        raise ConflictError(f"A later edit changed the same thing ({left_out[0].place}). Undo that one first.")
    verb, _, quoted = (original := TariffChange.objects.get(pk=change_id).summary).partition(" ")
    summary = f"{_OPPOSITES[verb]} {quoted}" if verb in _OPPOSITES else f"Undid “{original}”"
    return revise(year=year, change=lambda _: undone, summary=summary, actor=actor, now=now)
