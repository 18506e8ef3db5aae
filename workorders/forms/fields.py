"""The fields that several of the forms have."""

from datetime import datetime

from django import forms
from django.conf import settings
from django.core.files import File

from portal.accounts.models import User
from portal.core.forms import DateTimeInput
from portal.core.inputs import declare
from portal.core.months import FIRST_YEAR, LAST_YEAR
from portal.files.attachments import AttachmentField
from workorders.queries.choices import assignees_for


class ManyFilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    """Cleans to a list of every file sent under its name."""

    widget: forms.FileInput = ManyFilesInput(attrs=AttachmentField.widget.attrs)

    def clean(self, data: list[File] | None, initial: object = None) -> list[File]:
        clean_one = super().clean
        return [clean_one(file) for file in data or ()]


class AttachmentsField(FilesField, AttachmentField):
    """A page's files, checked along with its other fields. The API takes files at a route of their own."""

    def __init__(self) -> None:
        help_text = f"PDF, JPG or PNG, of up to {settings.SLUICE_MAX_ATTACHMENT_MB} MB each."
        super().__init__(label="Attachments", required=False, help_text=help_text)
        declare(self, in_api=False)


class MomentField(forms.DateTimeField):
    widget = DateTimeInput

    def validate(self, value: datetime | None) -> None:
        super().validate(value)
        if value and not FIRST_YEAR <= value.year <= LAST_YEAR:
            raise forms.ValidationError(f"Enter a year from {FIRST_YEAR} to {LAST_YEAR}.")


class RadioField(forms.ChoiceField):
    widget = forms.RadioSelect


class AssigneeField(forms.ModelChoiceField):
    """Somebody on the desk, or nobody. Its form must call `offer_assignees`."""

    default_error_messages = {"invalid_choice": "Choose somebody on this wholesaler's desk."}

    def __init__(self) -> None:
        super().__init__(User.objects.none(), label="Assigned to", required=False, empty_label="Nobody")
        api_help = "An id from `assignees`, or null for nobody."
        declare(self, argument="assignee", api_name="assignee", api_required=True, api_help=api_help)


def offer_assignees(form: forms.BaseForm, user: User) -> None:
    """Lets the form's assignee be anybody on the user's own desk."""
    for field in form.fields.values():
        if isinstance(field, AssigneeField):
            field.queryset = assignees_for(user)
