from datetime import date
from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting

from portal.core.months import parse_month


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

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__(attrs, format="%Y-%m-%d")


class DateTimeInput(forms.DateTimeInput):
    input_type = "datetime-local"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__(attrs, format="%Y-%m-%dT%H:%M")


class MonthInput(forms.DateInput):
    input_type = "month"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__({"placeholder": "YYYY-MM", **(attrs or {})}, format="%Y-%m")


class DateField(forms.DateField):
    widget = DateInput


class MonthField(forms.Field):
    """Cleans to the month's first day."""

    widget = MonthInput

    def to_python(self, value: Any) -> date | None:
        if isinstance(value, date) or not value:
            return value or None
        try:
            return parse_month(value)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from error


class PoundsField(forms.DecimalField):
    widget = forms.TextInput(attrs={"inputmode": "decimal", "class": "short"})

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(max_digits=12, decimal_places=2, **kwargs)

    def to_python(self, value: Any) -> Any:
        return super().to_python(value.replace("£", "").replace(",", "") if isinstance(value, str) else value)


class LongTextField(forms.CharField):
    widget = forms.Textarea(attrs={"rows": 3})

    def __init__(self, *, max_length: int = 4000, **kwargs: Any) -> None:
        super().__init__(max_length=max_length, **kwargs)
