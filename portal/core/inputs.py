"""The one declaration of what an operation is given. Its page, its API route and its file columns all come from it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from django import forms

FieldT = TypeVar("FieldT", bound=forms.Field)
Arguments = dict[str, Any]


@dataclass(frozen=True)
class Declaration:
    """Where the operation or the API differs from the page. What is blank or None is as on the page."""

    argument: str = ""
    api_name: str = ""
    api_required: bool | None = None
    api_help: str = ""
    in_api: bool = True
    on_page: bool = True
    # Whether the API may send null, to empty a number.
    api_null: bool = False


def declare(
    field: FieldT,
    *,
    argument: str = "",
    api_name: str = "",
    api_required: bool | None = None,
    api_help: str = "",
    in_api: bool = True,
    on_page: bool = True,
    api_null: bool = False,
) -> FieldT:
    """Marks a field whose keyword in the operation, or whose place in the API, is not the page's."""
    vars(field)["declaration"] = Declaration(argument, api_name, api_required, api_help, in_api, on_page, api_null)
    return field


def declaration_of(field: forms.Field) -> Declaration:
    return vars(field).get("declaration", Declaration())


class Input(forms.Form):
    """A form whose fields are an operation's arguments.

    A page binds it as it is, or a subclass that narrows the choices. The API reads it with `portal.core.api.inputs`,
    and a file takes its columns with `Column.of`.
    """

    def __init__(self, *args: Any, api_fields: Mapping[str, object] | None = None, **kwargs: Any) -> None:
        """`api_fields` are those that an API call gave. The rest are left to the operation's defaults."""
        super().__init__(*args, **kwargs)
        self.is_api = api_fields is not None
        for name, field in list(self.fields.items()):
            if not (declaration_of(field).on_page if api_fields is None else name in api_fields):
                del self.fields[name]
            elif self.is_api and declaration_of(field).api_required is False:
                field.required = False
        self._groups = {} if self.is_api else {n: f for n, f in self.fields.items() if isinstance(f, GroupField)}
        for name, group in self._groups.items():
            del self.fields[name]
            self.fields |= group.row().fields

    def arguments(self) -> Arguments:
        """The operation's keywords, once the form is valid."""
        names = {name: declaration_of(field).argument or name for name, field in self.fields.items()}
        values = dict(self.cleaned_data)
        for name, group in self._groups.items():
            members = [member for member in group.row.base_fields if member in values]
            values[name] = group.make(**{names[each]: values.pop(each) for each in members}) if members else None
        return {names.get(name, name): value for name, value in values.items()}


class GroupField(forms.Field):
    """One argument, which `make` builds from the fields of `row`: an object in the API, and plain fields on a page."""

    def __init__(self, row: type[Input], *, make: Callable[..., object]) -> None:
        super().__init__()
        self.row, self.make = row, make

    def to_python(self, value: Any) -> object:
        return self.make(**value)


class RowsField(forms.Field):
    """A list of entries in the API, each read by `row` and then given to `make`. A page uses a formset of `row`."""

    def __init__(
        self,
        row: type[Input],
        *,
        max_rows: int,
        make: Callable[..., object] = dict,
        allow_empty: bool = True,
        **kwargs: Any,
    ) -> None:
        super().__init__(**{"required": False, **kwargs})
        self.row, self.max_rows, self.make, self.allow_empty = row, max_rows, make, allow_empty
        declare(self, on_page=False)

    def to_python(self, value: Any) -> list[object]:
        return [self.make(**entry) for entry in value or ()]


class MappingField(forms.Field):
    """Names and values that the operation reads itself, such as a request's facts. A page asks for each by name."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        declare(self, on_page=False)

    def validate(self, value: object) -> None:
        """An empty mapping is an answer."""
