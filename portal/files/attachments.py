"""Attachments are PDF, JPG and PNG, judged by what is in them and not by their names."""

from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

from django import forms
from django.conf import settings
from django.core.files import File

from portal.files.downloads import CONTENT_TYPES, safe_filename
from portal.files.limits import MEGABYTE, FileError

ENDINGS = {b"%PDF-": (".pdf",), b"\xff\xd8\xff": (".jpg", ".jpeg"), b"\x89PNG\r\n\x1a\n": (".png",)}


@dataclass(frozen=True)
class CheckedFile:
    """`name` is safe to show and to download under, and ends as the content says it should."""

    name: str
    content_type: str
    size: int


def check_attachment(file: File) -> CheckedFile:
    name = safe_filename(file.name or "")
    if file.size > settings.SLUICE_MAX_ATTACHMENT_MB * MEGABYTE:
        raise FileError(f"{name} is larger than the limit of {settings.SLUICE_MAX_ATTACHMENT_MB} MB.")
    file.seek(0)
    start = file.read(8)
    file.seek(0)
    endings = next((endings for mark, endings in ENDINGS.items() if start.startswith(mark)), None)
    if endings is None:
        raise FileError(f"{name} is not a PDF, JPG or PNG file.")
    if PurePosixPath(name).suffix.lower() not in endings:
        name += endings[0]
    return CheckedFile(name, CONTENT_TYPES[endings[0]], file.size)


class AttachmentField(forms.FileField):
    widget = forms.FileInput(attrs={"accept": ".pdf,.jpg,.jpeg,.png"})

    def __init__(self, **kwargs: Any) -> None:
        kwargs.setdefault("help_text", f"A PDF, JPG or PNG of up to {settings.SLUICE_MAX_ATTACHMENT_MB} MB.")
        super().__init__(**kwargs)

    def validate(self, value: File | None) -> None:
        super().validate(value)
        try:
            if value:
                check_attachment(value)
        except FileError as error:
            raise forms.ValidationError(error.message) from error
