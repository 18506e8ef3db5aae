"""A form field that is a small table: any number of rows, each with the same columns."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Unpack

from django import forms

from charges.tariffs.documents.editing import Data
from charges.tariffs.forms.options import FieldOptions, Files

MAX_ROWS = 500

Row = Mapping[str, Any]
Columns = Mapping[str, forms.Field]


class RowsWidget(forms.Widget):
    template_name = "tariffs/widgets/rows.html"
    use_fieldset = True

    def __init__(self, columns_for: Callable[[Row], Columns], spare: int) -> None:
        super().__init__()
        self.columns_for = columns_for
        self.spare = spare

    def value_from_datadict(self, data: Row, files: Files, name: str) -> list[Row]:
        """The rows with anything in them."""
        if isinstance(given := data.get(name), list):
            return given
        numbers = {key.removeprefix(f"{name}-").partition("-")[0] for key in data if key.startswith(f"{name}-")}
        rows = []
        for number in sorted(int(n) for n in numbers if n.isascii() and n.isdigit() and len(n) < 6):
            first_look = self._read(data, f"{name}-{number}", {})
            rows.append(self._read(data, f"{name}-{number}", first_look))
        return [row for row in rows if any(row.values())]

    def _read(self, data: Row, prefix: str, row: Row) -> Row:
        columns = self.columns_for(row).items()
        return {key: field.widget.value_from_datadict(data, {}, f"{prefix}-{key}") for key, field in columns}

    def value_omitted_from_data(self, data: Row, files: Files, name: str) -> bool:
        return False

    def get_context(self, name: str, value: Sequence[Row] | None, attrs: dict[str, object] | None) -> dict[str, object]:
        rows: list[Row] = [*(value or []), *[{}] * self.spare]
        cells = [
            [
                field.widget.render(
                    f"{name}-{n}-{key}",
                    field.prepare_value(row.get(key)),
                    {"id": f"id_{name}-{n}-{key}"}
                    | ({} if field.widget.use_fieldset else {"aria-label": f"{field.label}, row {n + 1}"}),
                )
                for key, field in self.columns_for(row).items()
            ]
            for n, row in enumerate(rows)
        ]
        headings = [field.label for field in self.columns_for({}).values()]
        return {"id": (attrs or {}).get("id", ""), "headings": headings, "rows": cells}

    def id_for_label(self, id_: str) -> str:
        return ""


class RowsField(forms.Field):
    """Cleans to a list of dictionaries. Blank rows are left out, so clearing a row removes it.

    Where one cell decides what the others can be, `columns` is a function of the row.
    """

    def __init__(
        self, columns: Columns | Callable[[Row], Columns], *, spare: int = 2, **kwargs: Unpack[FieldOptions]
    ) -> None:
        self.columns_for = columns if callable(columns) else lambda _: columns
        kwargs.setdefault("required", False)
        kwargs["widget"] = RowsWidget(self.columns_for, spare)
        super().__init__(**kwargs)

    def to_python(self, value: Sequence[Row] | None) -> list[Data]:
        if len(value or []) > MAX_ROWS:
            raise forms.ValidationError(f"There can be at most {MAX_ROWS} rows.")
        rows: list[Data] = []
        errors = []
        for number, row in enumerate(value or [], start=1):
            rows.append({})
            for key, field in self.columns_for(row).items():
                try:
                    rows[-1][key] = field.clean(row.get(key))
                except forms.ValidationError as error:
                    errors += [f"Row {number}, {field.label}: {message}" for message in error.messages]
        if errors:
            raise forms.ValidationError(errors)
        return rows
