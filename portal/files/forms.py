from django import forms
from django.conf import settings


class UploadForm(forms.Form):
    file = forms.FileField(
        label="Your file",
        help_text=f"CSV or Excel, up to {settings.SLUICE_MAX_FILE_MB} MB and {settings.SLUICE_MAX_FILE_ROWS:,} rows.",
        widget=forms.FileInput(attrs={"accept": ".csv,.tsv,.txt,.xlsx,.xls,.ods"}),
        error_messages={"required": "Choose a file.", "empty": "The file is empty."},
    )
