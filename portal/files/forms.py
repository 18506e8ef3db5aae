from collections.abc import Sequence
from typing import Any

from django import forms
from django.conf import settings

from portal.core.inputs import Arguments, Input, declare
from portal.files.reading.headings import Headings
from portal.files.reading.mapping import Sample
from portal.files.registry import IMPORTERS
from portal.files.rows import Column, Sheet

CELLS_SHOWN = 4


class NewUploadForm(Input):
    kind = declare(forms.ChoiceField(choices=lambda: [(kind, kind) for kind in sorted(IMPORTERS)]), on_page=False)
    file = forms.FileField(
        label="Your file",
        help_text=f"CSV or Excel, up to {settings.SLUICE_MAX_FILE_MB} MB and {settings.SLUICE_MAX_FILE_ROWS:,} rows.",
        widget=forms.FileInput(attrs={"accept": ".csv,.tsv,.txt,.xlsx,.xls,.ods,.xml,.bai,.bai2,.sta,.940,.mt940"}),
        error_messages={"required": "Choose a file.", "empty": "The file is empty."},
    )


class ConfirmUploadForm(Input):
    good_rows_only = forms.BooleanField(required=False, help_text="Import the rows that have no error.")


class ColumnsForm(Input):
    """A choice for each of a file's columns. It starts from `names`, or else from the headings that are known."""

    has_headings = forms.BooleanField(label="The first cell of each column is a heading", required=False)

    def __init__(self, *, sample: Sample, columns: Sequence[Column], names: Sequence[str] = (), **kwargs: Any) -> None:
        super().__init__(initial={"has_headings": sample.seems_headed}, **kwargs)
        placed = Headings(columns).place(0, sample.lines[sample.start], Sheet(), quietly=True)
        initial = dict(enumerate(names)) or {position: column.name for position, column in placed.items()}
        choices = [("", "Leave it out"), *((each.name, each.label + " (needed)" * each.required) for each in columns)]
        self.columns = []
        for position, (first, *rest) in enumerate(sample.columns):
            name = f"column_{position + 1}"
            self.fields[name] = forms.ChoiceField(
                label=f"Column {position + 1}", choices=choices, required=False, initial=initial.get(position)
            )
            self.columns.append((self[name], [first, *filter(None, rest)][:CELLS_SHOWN]))

    def arguments(self) -> Arguments:
        names = [self.cleaned_data[field.name] for field, _ in self.columns]
        return {"names": names, "has_headings": self.cleaned_data["has_headings"]}
