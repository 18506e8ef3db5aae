from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, ClassVar, Unpack

from django import forms
from django.core.validators import RegexValidator
from django.forms.utils import ErrorDict
from django.http import QueryDict

from charges.engine import Fact, Fault, Service, TariffDocument
from charges.tariffs.documents.editing import Data, Path
from charges.tariffs.documents.summaries import SECTIONS
from charges.tariffs.documents.words import Words
from charges.tariffs.forms.facts import DigitsField
from charges.tariffs.forms.options import FieldOptions, Files
from charges.tariffs.forms.rows import RowsField
from portal.core.forms import LongTextField
from portal.core.readers import RATE

# A control with this class decides what the rest of the form asks, so changing it draws the form again.
REDRAWS = {"class": "redraws"}


class PartForm(forms.Form):
    """Edits one part of a tariff document, as JSON holds it. The engine's schema has the last word on what is valid.

    `part` is empty for a new one, and `service` is the one that it is inside. `in_supply` says whether it prices
    a supply. Data that includes `redraw` is shown again as it is, neither checked nor saved.
    """

    page: ClassVar[str] = "tariffs/admin/part_form.html"
    # The list in which the part's name has to be the only one.
    section: ClassVar[str] = ""
    has_sentence: ClassVar[bool] = False
    # Fields that few parts need, which are folded away while they are all empty.
    seldom_used: ClassVar[tuple[str, ...]] = ()

    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(
        self,
        data: QueryDict | None = None,
        files: Files | None = None,
        *,
        document: TariffDocument,
        part: Data,
        seen: str = "",
        service: Service | None = None,
        in_supply: bool = False,
    ) -> None:
        super().__init__(data, files)
        self.document, self.part, self.words = document, part, Words(document)
        self.in_supply = in_supply
        self.possible = service.choices if service else {}
        self.is_redraw = self.is_bound and "redraw" in self.data
        self.initial = {**part, "seen": seen}
        self.suggestions: dict[str, Mapping[str, str]] = {}
        self.prepare()

    def prepare(self) -> None:
        """Adds the fields, choices and initial values that depend on the document."""

    @property
    def has_rows(self) -> bool:
        return any(isinstance(field, RowsField) for field in self.fields.values())

    @property
    def usual_fields(self) -> list[forms.BoundField]:
        return [field for field in self.visible_fields() if field not in self.further_fields]

    @property
    def further_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.seldom_used if name in self.fields and not self.fields[name].required]

    @property
    def has_further_answers(self) -> bool:
        return any(field.value() for field in self.further_fields)

    def current(self, name: str) -> Any:
        """A field's value as it stands, before any checking."""
        return self[name].data if self.is_bound else self.initial.get(name, self.fields[name].initial)

    def full_clean(self) -> None:
        if self.is_redraw:
            self._errors = ErrorDict()
        else:
            super().full_clean()

    def is_valid(self) -> bool:
        return not self.is_redraw and super().is_valid()

    def clean(self) -> Data:
        if self.section:
            key = SECTIONS[self.section].key
            taken = {getattr(part, key) for part in getattr(self.document, self.section)} - {self.part.get(key)}
            if self.cleaned_data.get(key) in taken:
                self.add_error(key, "This year already has one called that.")
        return self.cleaned_data

    def changes(self) -> Data:
        return {name: value for name, value in self.cleaned_data.items() if name != "seen"}

    def add_faults(self, faults: Sequence[Fault], path: Path) -> None:
        """Puts each of the schema's faults beside the field that it is about."""
        for fault in faults:
            name = fault.path[len(path)] if len(fault.path) > len(path) else None
            self.add_error(str(name) if name in self.fields else None, fault.message)

    def choose_from(self, name: str, choices: Iterable[tuple[str, str]]) -> None:
        self.fields[name].choices = list(choices)  # type: ignore[attr-defined]

    def fact_choices(
        self, *, also: Iterable[str] = (), where: Callable[[Fact], object] = lambda _: True
    ) -> list[tuple[str, str]]:
        """Facts by label. `also` keeps a name that the part already has, even if the year no longer knows it."""
        names = {name for name, fact in self.words.facts.items() if where(fact)} | set(filter(None, also))
        return [("", ""), *sorted(((name, self.words.fact(name)) for name in names), key=lambda pair: pair[1])]

    def rate_suggestions(self) -> dict[str, str]:
        return {rate.ref: rate.description for rate in self.document.rates}


class Text(forms.CharField):
    def __init__(self, *, suggestions: str = "", max_length: int = 250, **kwargs: Unpack[FieldOptions]) -> None:
        attrs = {"list": suggestions, "autocomplete": "off"} if suggestions else {}
        kwargs.setdefault("required", False)
        kwargs.setdefault("widget", forms.TextInput(attrs))
        super().__init__(max_length=max_length, **kwargs)


class Prose(LongTextField):
    widget = forms.Textarea(attrs={"rows": 2})

    def __init__(self, *, max_length: int = 2000, **kwargs: Unpack[FieldOptions]) -> None:
        super().__init__(max_length=max_length, **{"required": False, **kwargs})

    def to_python(self, value: object) -> str:
        return (super().to_python(value) or "").replace("\r\n", "\n")


class Figure(DigitsField):
    """A rate or another of a tariff's figures, with all its places. Left blank, it is None."""

    reader = RATE

    def __init__(self, **kwargs: Unpack[FieldOptions]) -> None:
        kwargs.setdefault("required", False)
        super().__init__(**kwargs)

    def clean(self, value: object) -> str | None:
        return super().clean(value) or None


class Reference(Text):
    def __init__(self, **kwargs: Unpack[FieldOptions]) -> None:
        kwargs["required"] = True
        super().__init__(max_length=60, **kwargs)
        message = "Use letters, digits and . / + - _ with no spaces."
        self.validators.append(RegexValidator(r"^[A-Za-z0-9][A-Za-z0-9_.+/-]*$", message))


def choice_of(
    labels: Mapping[str, str], *, blank: str | None = None, **kwargs: Unpack[FieldOptions]
) -> forms.ChoiceField:
    choices = [*([] if blank is None else [("", blank)]), *labels.items()]
    kwargs.setdefault("required", blank is None)
    return forms.ChoiceField(choices=choices, **kwargs)


def tick(label: str, *, help_text: str = "", initial: bool = False) -> forms.BooleanField:
    return forms.BooleanField(label=label, required=False, help_text=help_text, initial=initial)
