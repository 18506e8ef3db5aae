from typing import Any

from django import forms

from portal.accounts.models import User
from portal.core.forms import LongTextField
from portal.core.inputs import Input, declare
from workorders.forms.fields import AttachmentsField, FilesField
from workorders.moves import Move, roles_for


class MessageInput(Input):
    text = declare(
        LongTextField(
            label="Message", required=False, widget=forms.Textarea({"rows": 2, "placeholder": "Write a message"})
        ),
        api_required=True,
    )


class AttachmentsInput(Input):
    """The operation checks these files, so that the API's answer to a bad one is `refused`."""

    text = LongTextField(required=False, help_text="A message to go with them.")
    files = declare(FilesField(help_text="A PDF, JPG or PNG. Repeat it for each file."), api_name="file")  # type: ignore[assignment]
    internal = forms.BooleanField(required=False, help_text="For the wholesaler's staff, to keep it to themselves.")


class MessageForm(MessageInput, AttachmentsInput):
    """The page's one box for a message, a note and files."""

    files = AttachmentsField()

    def __init__(self, *, user: User, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        if not user.has_role(*roles_for(Move.NOTE)):
            del self.fields["internal"]
