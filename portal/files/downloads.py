"""Responses that a browser saves, and never shows or runs."""

import io
import re
from collections.abc import Sequence
from pathlib import PurePosixPath
from typing import IO, TypeVar

from django.core.files import File
from django.http import FileResponse, StreamingHttpResponse
from django.utils.http import content_disposition_header

from portal.files.writing import Rows, csv_chunks, write_xlsx

ResponseT = TypeVar("ResponseT", bound=StreamingHttpResponse)

CONTENT_TYPES = {
    ".csv": "text/csv; charset=utf-8",
    ".jpeg": "image/jpeg",
    ".jpg": "image/jpeg",
    ".pdf": "application/pdf",
    ".png": "image/png",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".xml": "application/xml",
    ".yaml": "application/yaml",
    ".zip": "application/zip",
}


def download(content: bytes | IO[bytes] | File, filename: str) -> FileResponse:
    """Bytes, an open file or a model's stored file. The type follows the name's ending."""
    if isinstance(content, File):
        content = content.open("rb")
    return _as_download(FileResponse(io.BytesIO(content) if isinstance(content, bytes) else content), filename)


def csv_download(filename: str, header: Sequence[str], rows: Rows) -> StreamingHttpResponse:
    """Streams, so `rows` may be an iterator over any number of them."""
    return _as_download(StreamingHttpResponse(csv_chunks(header, rows)), filename)


def xlsx_download(filename: str, header: Sequence[str], rows: Rows, *, title: str = "Sheet1") -> FileResponse:
    return download(write_xlsx(header, rows, title=title), filename)


def safe_filename(name: str) -> str:
    """Without folders, quotation marks or characters that cannot be seen, and of a modest length."""
    name = "".join(filter(str.isprintable, re.split(r"[/\\]", name)[-1])).replace('"', "").strip(". ")
    return (name if len(name) <= 120 else f"{name[:100]}…{name[-19:]}") or "file"


def _as_download(response: ResponseT, filename: str) -> ResponseT:
    filename = safe_filename(filename)
    response["Content-Type"] = CONTENT_TYPES.get(PurePosixPath(filename).suffix.lower(), "application/octet-stream")
    response["Content-Disposition"] = content_disposition_header(True, filename) or "attachment"
    response["X-Content-Type-Options"] = "nosniff"
    response["Cache-Control"] = "private, no-store"
    return response
