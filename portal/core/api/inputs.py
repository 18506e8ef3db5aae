"""An operation's input as a serializer. The serializer checks the JSON's shape, and the input's own fields read it."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, ClassVar

from django import forms
from django.core.validators import RegexValidator
from django.http import QueryDict
from drf_spectacular.extensions import OpenApiSerializerFieldExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import Direction, extend_schema_field
from rest_framework import serializers
from rest_framework.fields import empty

from charges.engine import RUN_FACTS, VOCABULARY
from portal.core.api.fields import MONTH_SCHEMA
from portal.core.forms import MonthField, NumberField, TextField
from portal.core.inputs import Arguments, GroupField, Input, MappingField, RowsField, declaration_of
from portal.core.spelling import nearest

ApiField = serializers.Field[Any, Any, Any, Any]
# For a field of many values that has no `max_items` of its own.
MAX_ITEMS = 500


# Its validated data are the operation's keywords, and its context's `input` holds any for the form. A docstring would
# become the description of every body in the schema.
class InputSerializer(serializers.Serializer[Any]):
    input_class: ClassVar[type[Input]]

    def get_fields(self) -> dict[str, ApiField]:
        return {name: _api_field(field) for name, (_, field) in _by_api_name(self.input_class).items()}

    def to_internal_value(self, data: object) -> Arguments:
        if isinstance(data, Mapping) and (faults := dict(self._misplaced(data))):
            raise serializers.ValidationError(faults)
        declared = _by_api_name(self.input_class)
        given = {declared[name][0]: value for name, value in super().to_internal_value(data).items()}
        keywords: Arguments = self.context.get("input", {}) if self.parent is None else {}
        form = self.input_class(data=given, files=given, api_fields=given, **keywords)
        if not form.is_valid():
            api_names = {name: api_name for api_name, (name, _) in declared.items()}
            raise serializers.ValidationError(
                {api_names.get(name, name): [str(each) for each in errors] for name, errors in form.errors.items()}
            )
        return form.arguments()

    def _misplaced(self, data: Mapping[str, object]) -> Iterator[tuple[str, list[str]]]:
        """What would be ignored though it was meant. Other unknown names pass, as released programs may send them."""
        declared = _by_api_name(self.input_class)
        absent = {alias: name for name in declared if name not in data for alias in _aliases(name, *declared[name])}
        facts = next((name for name, (_, field) in declared.items() if isinstance(field, MappingField)), None)
        for name in data:
            if name not in declared:
                twins = (each for each in declared if each.removesuffix("s") == name.removesuffix("s"))
                if meant := next(twins, None) or nearest(name, absent) or _qualified(name, absent):
                    yield name, [f"There is no such field. Did you mean “{meant}”?"]
                elif facts and name in VOCABULARY and name not in RUN_FACTS:
                    yield name, [f"This is a fact. Put it inside “{facts}”."]
            elif isinstance(data, QueryDict) and len(data.getlist(name)) > 1 and not _takes_many(declared[name][1]):
                yield name, ["Give this once."]


@cache
def serializer_for(input_class: type[Input]) -> type[InputSerializer]:
    name = input_class.__name__.removesuffix("Form").removesuffix("Input")
    return type(f"{name}Serializer", (InputSerializer,), {"input_class": input_class, "__doc__": ""})


@cache
def _by_api_name(input_class: type[Input]) -> dict[str, tuple[str, forms.Field]]:
    return {
        declaration_of(field).api_name or name: (name, field)
        for name, field in input_class.base_fields.items()
        if declaration_of(field).in_api
    }


def _aliases(api_name: str, name: str, field: forms.Field) -> list[str]:
    """What a caller might put for a field: its name on the page or in Python, or a name from inside its rows."""
    inner = _by_api_name(field.row) if isinstance(field, RowsField | GroupField) else ()
    return [*inner, declaration_of(field).argument or name, name, api_name]


def _qualified(name: str, fields: Mapping[str, str]) -> str | None:
    """The field that `name` is with a word put in front, or taken off the front: `invoice_lines` for `lines`."""
    return next(
        (field for each, field in fields.items() if name.endswith(f"_{each}") or each.endswith(f"_{name}")), None
    )


def _takes_many(field: forms.Field) -> bool:
    return isinstance(field, RowsField) or getattr(field.widget, "allow_multiple_selected", False)


class _Scalar:
    """Describes a field in the schema, and leaves the reading of it to the input."""

    def run_validation(self: Any, data: Any = empty) -> Any:
        is_empty, data = self.validate_empty_values(data)
        if not is_empty and (isinstance(data, bool | list | dict) or data == ""):
            raise serializers.ValidationError("Give a number or text here.")
        return data


class _Boolean(serializers.BooleanField):
    default_empty_html = empty  # Left out of a multipart body, it is not given. It is not false.


class _Decimal(_Scalar, serializers.DecimalField):
    pass


class _Integer(_Scalar, serializers.IntegerField):
    pass


class _Date(_Scalar, serializers.DateField):
    pass


@extend_schema_field(MONTH_SCHEMA)
class _Month(_Scalar, serializers.CharField):
    pass


class _Rows(serializers.ListSerializer[Any]):
    pass


class _RowsSchema(OpenApiSerializerFieldExtension):
    """The library leaves out the limit of a list of objects."""

    target_class = _Rows

    def map_serializer_field(self, auto_schema: AutoSchema, direction: Direction) -> dict[str, object]:
        row = auto_schema.resolve_serializer(self.target.child, direction)
        return {"type": "array", "items": row.ref, "maxItems": self.target.max_length}


def _api_field(field: forms.Field) -> ApiField:
    declared = declaration_of(field)
    required = field.required if declared.api_required is None else declared.api_required
    options: dict[str, Any] = {"required": required, "help_text": declared.api_help or field.help_text or None}
    if isinstance(field, GroupField):
        return serializer_for(field.row)(**options)
    if isinstance(field, RowsField):
        rows = serializer_for(field.row)
        return _Rows(child=rows(), allow_empty=field.allow_empty, **options | {"max_length": field.max_rows})
    if _takes_many(field):
        limit = getattr(field, "max_items", MAX_ITEMS)
        return serializers.ListField(child=_single_field(field, {}), max_length=limit, **options)
    return _single_field(field, options)


def _single_field(field: forms.Field, options: dict[str, Any]) -> ApiField:
    match field:
        case forms.ModelChoiceField(to_field_name=None):
            return serializers.IntegerField(allow_null=not (field.required or _takes_many(field)), **options)
        case forms.ModelChoiceField():
            return serializers.CharField(**options)
        case forms.ChoiceField():
            choices: Any = field.choices
            return serializers.ChoiceField([choice for choice in choices if choice[0] != ""], **options)
        case NumberField():
            return _number_field(field, options)
        case forms.IntegerField():
            return serializers.IntegerField(**options | {"min_value": field.min_value, "max_value": field.max_value})
        case forms.CharField():
            blank = not options.get("required", True)
            kind = serializers.EmailField if isinstance(field, forms.EmailField) else serializers.CharField
            limit = None if isinstance(field, TextField) else field.max_length
            # A reader tidies its text first, so its patterns do not describe what may be sent.
            patterns = (
                [] if isinstance(field, TextField) else [v for v in field.validators if type(v) is RegexValidator]
            )
            return kind(max_length=limit, allow_blank=blank, validators=patterns, **options)
    for form_kind, api_kind in _PLAIN.items():
        if isinstance(field, form_kind):
            return api_kind(**options)
    raise TypeError(f"The API cannot read a {type(field).__name__}. Use a field from portal.core.forms.")


def _number_field(field: NumberField, options: dict[str, Any]) -> ApiField:
    limits: dict[str, Any] = {"min_value": field.reader.minimum, "max_value": field.reader.maximum}
    options = {"allow_null": declaration_of(field).api_null, **options}
    if field.reader.places == 0:
        return _Integer(**limits, **options)
    places = 8 if field.reader.places is None else field.reader.places
    return _Decimal(12 + places, places, **options)


_PLAIN: dict[type[forms.Field], type[ApiField]] = {
    forms.BooleanField: _Boolean,
    forms.DateField: _Date,
    forms.DateTimeField: serializers.DateTimeField,
    forms.FileField: serializers.FileField,
    MappingField: serializers.DictField,
    MonthField: _Month,
}
