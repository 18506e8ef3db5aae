"""Checking a file, and saving it."""

from django.db import connection, transaction

from portal.accounts.audit import record
from portal.files.importer import Importer
from portal.files.reading import read_sheet
from portal.files.rows import Row, Sheet


def read_file(*, importer: Importer, content: bytes) -> Sheet:
    return read_sheet(content, importer.all_columns(), other_columns=importer.other_columns)


def check_file(*, importer: Importer, content: bytes) -> Sheet:
    """Saves nothing."""
    sheet = read_file(importer=importer, content=content)
    check_rows(importer, sheet)
    return sheet


def import_file(*, importer: Importer, content: bytes, name: str = "a file", good_rows_only: bool = False) -> Sheet:
    """Saves every row or, if any has an error, none; with `good_rows_only`, those that have no error."""
    sheet = read_file(importer=importer, content=content)
    with transaction.atomic():
        wait_for_other_imports(importer)
        check_rows(importer, sheet)
        if (sheet.is_sound or good_rows_only) and (rows := sheet.rows_to_save):
            importer.save(rows)
            record_import(importer, name, len(rows))
    return sheet


def check_rows(importer: Importer, sheet: Sheet) -> None:
    # Under faulty headings every row would be wrong, and the one real fault would be lost among them.
    readable: list[Row] = [] if sheet.errors else [row for row in sheet.rows if not row.errors]
    if readable:
        importer.check(readable)


def wait_for_other_imports(importer: Importer) -> None:
    """Two imports of one file must not both find its rows new. SQLite already lets only one transaction write."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(hashtext(%s))", [f"import {importer.kind}"])


def record_import(importer: Importer, name: str, saved: int) -> None:
    actor = importer.actor
    record(
        "file.imported",
        f"{importer.title}: imported {saved:,} row{'' if saved == 1 else 's'} from {name}",
        actor=actor,
        now=importer.now,
        wholesaler=actor.wholesaler if actor else None,
        retailer=actor.retailer if actor else None,
    )
