from dataclasses import replace
from decimal import Decimal
from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting

from portal.core.money import PENNY, to_pence
from portal.core.readers import (
    CODE,
    DATE,
    EMAIL,
    MONTH,
    NUMBER,
    POUNDS,
    TEXT,
    YES_NO,
    BadCellError,
    CellType,
    Choice,
    Number,
    Text,
)

MAX_POUNDS = Decimal("9999999999.99")


class BoundField(forms.BoundField):
    def label_tag(self, *args: Any, **kwargs: Any) -> Any:
        return super().label_tag(*args, **{**kwargs, "label_suffix": ""})


class Renderer(TemplatesSetting):
    """Makes `{{ form }}` an error summary followed by labelled fields."""

    form_template_name = "core/form.html"
    field_template_name = "core/field.html"
    bound_field_class = BoundField


class DateInput(forms.DateInput):
    input_type = "date"

    def __init__(self, attrs: dict[str, str] | None = None) -> None:
        super().__init__(attrs, format="%Y-%m-%d")


class DateTimeInput(forms.DateTimeInput):
    input_type = "datetime-local"

    def __init__(self, attrs: dict[str, str] | None = None) -> None:
        super().__init__(attrs, format="%Y-%m-%dT%H:%M")


class MonthInput(forms.DateInput):
    input_type = "month"

    def __init__(self, attrs: dict[str, str] | None = None) -> None:
        super().__init__({"placeholder": "YYYY-MM", **(attrs or {})}, format="%Y-%m")


class ReaderField(forms.Field):
    """Reads what was typed as a file's cell is read, so that a value means the same however it arrives."""

    reader: CellType

    def to_python(self, value: object) -> Any:
        text = f"{value:f}" if isinstance(value, Decimal) else "" if value is None else str(value).strip()
        try:
            return self.reader.parse(text) if text else getattr(self, "empty_value", None)
        except BadCellError as error:
            raise forms.ValidationError(str(error), code="invalid") from error


class DateField(ReaderField, forms.DateField):
    widget = DateInput
    reader = DATE


class MonthField(ReaderField):
    """Cleans to the month's first day."""

    widget = MonthInput
    reader = MONTH


class NumberField(ReaderField):
    """Cleans to a Decimal, or to an int if its reader has no places."""

    widget = forms.TextInput(attrs={"inputmode": "decimal", "class": "short", "autocomplete": "off"})
    reader: Number = NUMBER

    def __init__(
        self,
        reader: Number | None = None,
        *,
        min_value: Decimal | int | None = None,
        max_value: Decimal | int | None = None,
        **kwargs: Any,
    ) -> None:
        super().__init__(**kwargs)
        reader = reader or self.reader
        self.reader = replace(
            reader,
            minimum=reader.minimum if min_value is None else min_value,
            maximum=reader.maximum if max_value is None else max_value,
        )


class PoundsField(NumberField):
    reader = replace(POUNDS, minimum=-MAX_POUNDS, maximum=MAX_POUNDS)


class AmountField(PoundsField):
    """At least a penny, typed in pounds and cleaned to pence."""

    reader = replace(PoundsField.reader, minimum=PENNY)

    def clean(self, value: object) -> int | None:
        pounds = super().clean(value)
        return None if pounds is None else to_pence(pounds)


class IdField(forms.IntegerField):
    """A row's id, which a program or a link gives and nobody types."""

    def __init__(self, *, min_value: int = 1, **kwargs: Any) -> None:
        super().__init__(min_value=min_value, max_value=2**63 - 1, **kwargs)


class TextField(ReaderField, forms.CharField):
    """Text of a set form, such as a postcode, a SPID or a serial."""

    def __init__(self, reader: Text, **kwargs: Any) -> None:
        super().__init__(max_length=reader.max_length, **kwargs)
        self.reader = reader


class LongTextField(forms.CharField):
    widget = forms.Textarea(attrs={"rows": 3})

    def __init__(self, *, max_length: int = 4000, **kwargs: Any) -> None:
        super().__init__(max_length=max_length, **kwargs)


def reader_of(field: forms.Field) -> CellType:
    """What reads this field's column in a file."""
    match field:
        case ReaderField():
            return field.reader
        case forms.EmailField():
            return EMAIL
        case forms.BooleanField():
            return YES_NO
        case forms.ModelChoiceField():
            return CODE
        case forms.ChoiceField():
            choices: Any = field.choices
            return Choice({value: label for value, label in choices if value != ""})
    return Text(getattr(field, "max_length", None) or TEXT.max_length)
