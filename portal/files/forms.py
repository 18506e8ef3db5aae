from django import forms
from django.conf import settings

from portal.core.inputs import Input, declare
from portal.files.registry import IMPORTERS


class NewUploadForm(Input):
    kind = declare(forms.ChoiceField(choices=lambda: [(kind, kind) for kind in sorted(IMPORTERS)]), on_page=False)
    file = forms.FileField(
        label="Your file",
        help_text=f"CSV or Excel, up to {settings.SLUICE_MAX_FILE_MB} MB and {settings.SLUICE_MAX_FILE_ROWS:,} rows.",
        widget=forms.FileInput(attrs={"accept": ".csv,.tsv,.txt,.xlsx,.xls,.ods"}),
        error_messages={"required": "Choose a file.", "empty": "The file is empty."},
    )


class ConfirmUploadForm(Input):
    good_rows_only = forms.BooleanField(required=False, help_text="Import the rows that have no error.")
