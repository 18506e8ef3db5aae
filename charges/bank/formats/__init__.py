"""Reads a statement in any of the banks' formats into rows with the same columns."""

import re
from collections.abc import Sequence

from charges.bank.formats import bai, camt, swift
from charges.bank.formats.columns import COLUMNS, RECORD_COLUMNS
from charges.bank.formats.tables import read_table
from charges.bank.models import StatementFormat
from portal.files.reading import read_records
from portal.files.reading.mapping import Mapping
from portal.files.rows import Sheet

__all__ = ["COLUMNS", "read_statement"]

# Enough to get past any bank's header lines.
START_BYTES = 2000
READERS = (
    (StatementFormat.CAMT, re.compile(rb"\A\s*<[?!A-Za-z]"), camt.records),
    (StatementFormat.BAI2, re.compile(rb"\A\s*01,[^\r\n]*\s+(02|88),"), bai.records),
    (StatementFormat.MT940, re.compile(rb"(\A|[\r\n]|\{4:):20:.*[\r\n]:25:", re.DOTALL), swift.records),
)


def read_statement(content: bytes, mappings: Sequence[Mapping] = ()) -> tuple[StatementFormat, Sheet]:
    # The formats' marks are ASCII, so they show in any encoding once its zeros and byte-order mark are gone.
    start = content[:START_BYTES].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff")
    for name, mark, records in READERS:
        if mark.search(start):
            return name, read_records(records(content), RECORD_COLUMNS)
    return StatementFormat.TABLE, read_table(content, mappings)
