from typing import TypedDict

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.datastructures import MultiValueDict

Files = MultiValueDict[str, UploadedFile]


class FieldOptions(TypedDict, total=False):
    """The keywords that every form field takes."""

    label: str
    help_text: str
    required: bool
    initial: object
    widget: forms.Widget
