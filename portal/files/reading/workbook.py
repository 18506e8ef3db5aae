"""Workbooks are unpacked in a process of their own, under a cap on memory and time.

A few hundred bytes of XLSX can describe billions of cells, and the library that reads it would allocate them all.
"""

import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path

from django.conf import settings

from portal.files.limits import MEGABYTE, FileError, too_many_cells, too_many_columns, too_many_rows
from portal.files.reading.delimited import LINES_SEARCHED
from portal.files.reading.grid import Grid, tidy, without_trailing_blanks

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
UNPACKER = Path(__file__).with_name("unpacker.py")
MEMORY_MB = 768
SECONDS = 60
DAMAGED = "The file cannot be opened as a workbook. It may be damaged, or protected by a password."


def read_workbook(content: bytes) -> list[Grid]:
    """A grid for each sheet that is not hidden."""
    if content.startswith(b"PK"):
        _check_unpacked_size(content)
    answer = _unpack(content)
    if fault := answer.get("fault"):
        limits = {"rows": too_many_rows, "columns": too_many_columns, "cells": too_many_cells, "size": _too_large}
        raise limits[fault]() if fault in limits else FileError(DAMAGED)
    return [_grid(name, lines) for name, lines in answer["sheets"]]


def _check_unpacked_size(content: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(part.file_size for part in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise FileError(DAMAGED) from None
    if size > settings.SLUICE_MAX_UNPACKED_MB * MEGABYTE:
        raise _too_large()


def _too_large() -> FileError:
    return FileError(
        f"The workbook unpacks to more than the limit of {settings.SLUICE_MAX_UNPACKED_MB} MB. "
        "Delete any stray cells far from the table, or save it as CSV."
    )


def _unpack(content: bytes) -> dict:
    limits = [
        MEMORY_MB * MEGABYTE,
        settings.SLUICE_MAX_FILE_ROWS + LINES_SEARCHED,
        settings.SLUICE_MAX_FILE_COLUMNS,
        settings.SLUICE_MAX_FILE_CELLS,
        settings.SLUICE_MAX_FILE_MB * MEGABYTE * 2,
    ]
    command = [sys.executable, "-P", str(UNPACKER), *map(str, limits)]
    try:
        child = subprocess.run(command, input=content, capture_output=True, timeout=SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise _too_large() from None
    if child.returncode < 0:  # the library aborts when it is denied memory
        raise _too_large()
    child.check_returncode()
    return json.loads(child.stdout)


def _grid(name: str, lines: list) -> Grid:
    tidied = (
        (number, without_trailing_blanks([tidy(cell) if isinstance(cell, str) else cell for cell in cells]))
        for number, cells in lines
    )
    return Grid([(number, cells) for number, cells in tidied if cells], name=name)
