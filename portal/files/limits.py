from typing import IO

from django.conf import settings

from portal.core.errors import RefusalError

MEGABYTE = 1024 * 1024


class FileError(RefusalError):
    """The file cannot be read at all."""

    def __init__(self, message: str) -> None:
        super().__init__(message, field="file")


class NoHeadingsError(FileError):
    """The file is a table, but nothing says what its columns are."""


def read_within_limit(file: IO[bytes]) -> bytes:
    """The file's bytes, of which no more are read than the limit allows."""
    content = file.read(settings.SLUICE_MAX_FILE_MB * MEGABYTE + 1)
    if len(content) > settings.SLUICE_MAX_FILE_MB * MEGABYTE:
        raise FileError(f"The file is larger than the limit of {settings.SLUICE_MAX_FILE_MB} MB. Split it up.")
    return content


def too_many_rows() -> FileError:
    return FileError(f"The file has more than the limit of {settings.SLUICE_MAX_FILE_ROWS:,} rows. Split it up.")


def too_many_columns() -> FileError:
    return FileError(f"The file has more than the limit of {settings.SLUICE_MAX_FILE_COLUMNS:,} columns.")


def too_many_cells() -> FileError:
    return FileError(
        f"The file has more than the limit of {settings.SLUICE_MAX_FILE_CELLS:,} filled cells. Split it up."
    )
