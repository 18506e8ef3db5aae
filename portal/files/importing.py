"""Checking a file, and saving it."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from django.db import connection, transaction

from portal.accounts import audit
from portal.core.batching import batched
from portal.core.wording import count_of
from portal.files.limits import NoHeadingsError
from portal.files.queries import remembered_mappings
from portal.files.registry import Importer
from portal.files.rows import Sheet

# SQLite has one writer, and no queue for the rest: they try again every tenth of a second.
SQLITE_PAUSE_SECONDS = 0.12

# Told, inside each transaction that saves rows, how many it saved and how many there are to save in all.
Progress = Callable[[int, int], None]


def check_file(*, importer: Importer, content: bytes) -> Sheet:
    """Saves nothing."""
    sheet = _read(importer, content)
    _check(importer, sheet)
    return sheet


def import_file(
    *,
    importer: Importer,
    content: bytes,
    name: str = "a file",
    good_rows_only: bool = False,
    progress: Progress = lambda saved, total: None,
) -> Sheet:
    """Saves every row or, if any has an error, none; with `good_rows_only`, those that have no error."""
    importer.file_name = name
    sheet = _read(importer, content)
    if importer.rows_per_transaction and len(sheet.rows) > importer.rows_per_transaction:
        _check(importer, sheet)
        if sheet.is_sound or good_rows_only:
            _save_in_steps(importer, sheet, importer.rows_per_transaction, progress)
            _record(importer, name, sheet.saved_count)
        return sheet
    with transaction.atomic():
        _lock_imports(importer)
        _check(importer, sheet)
        rows = sheet.rows_to_save
        if (sheet.is_sound and sheet.is_new_record) or (rows and (sheet.is_sound or good_rows_only)):
            importer.save(rows)
            sheet.saved_count = len(rows)
            progress(len(rows), len(rows))
            _record(importer, name, len(rows))
    return sheet


def _read(importer: Importer, content: bytes) -> Sheet:
    if importer.actor is None:
        # A retailer's choices must not change how the operator's command reads a file that it can read without them.
        with suppress(NoHeadingsError):
            sheet = importer.read(content, remembered_mappings(importer.kind, None, of_retailers=False))
            if not sheet.needs_mapping:
                return sheet
    return importer.read(content, remembered_mappings(importer.kind, importer.actor))


def _check(importer: Importer, sheet: Sheet) -> None:
    # Under faulty headings every row would be wrong, and the one real fault would be lost among them.
    if not sheet.errors:
        importer.check_sheet(sheet)


def _save_in_steps(importer: Importer, sheet: Sheet, size: int, progress: Progress) -> None:
    """Each step checks its rows again, since other people have been writing meanwhile."""
    rows = sheet.rows_to_save
    for chunk in batched(rows, size):
        if sheet.saved_count and connection.vendor == "sqlite":
            time.sleep(SQLITE_PAUSE_SECONDS)
        step = Sheet(rows=[replace(row, found=None) for row in chunk])
        with transaction.atomic():
            _lock_imports(importer)
            _check(importer, step)
            if good := step.rows_to_save:
                importer.save(good)
                progress(len(good), len(rows))
        sheet.saved_count += len(good)
        for row, latest in zip(chunk, step.rows, strict=True):
            row.errors, row.unchanged = latest.errors, latest.unchanged


def _lock_imports(importer: Importer) -> None:
    """Locks this kind of import until the transaction ends, so that two cannot both find a row new."""
    if connection.vendor == "postgresql":  # SQLite already lets only one transaction write.
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(hashtext(%s))", [f"import {importer.kind}"])


def _record(importer: Importer, name: str, saved: int) -> None:
    if not saved:
        return
    actor = importer.actor
    audit.record(
        "file.imported",
        f"{importer.title}: imported {count_of(saved, 'row')} from {name}",
        actor=actor,
        now=importer.now,
        wholesaler=actor.wholesaler if actor else None,
        retailer=actor.retailer if actor else None,
    )
