from collections.abc import Callable, Mapping
from contextlib import suppress
from hashlib import sha256
from typing import Any

from django import forms
from django.conf import settings
from django.core.files import File
from django.http import QueryDict

from charges import engine
from charges.engine import Fact, FactType
from charges.tariffs.forms import field_for
from portal.accounts.models import User
from portal.core.errors import RefusalError
from portal.files.attachments import AttachmentField
from workorders.facts import Facts, FaultsError, read_facts
from workorders.models import WorkOrder
from workorders.queries.questions import Question


class ManyFilesInput(forms.FileInput):
    allow_multiple_selected = True


class AttachmentsField(AttachmentField):
    widget = ManyFilesInput(attrs={"accept": ".pdf,.jpg,.jpeg,.png"})

    def __init__(self, label: str = "Attachments") -> None:
        help_text = f"PDF, JPG or PNG, of up to {settings.SLUICE_MAX_ATTACHMENT_MB} MB each."
        super().__init__(label=label, required=False, help_text=help_text)

    def clean(self, data: Any, initial: Any = None) -> list[File]:
        clean_one = super().clean
        return [clean_one(file) for file in data or ()]


class RefusableForm(forms.Form):
    def show(self, refusal: RefusalError) -> None:
        """Puts each of an operation's faults beside its field."""
        faults = refusal.faults if isinstance(refusal, FaultsError) else [(refusal.field or "", refusal.message)]
        for field, message in faults:
            self.add_error(field if field in self.fields else None, message)


class MoveForm(RefusableForm):
    """What a move needs to know. Its fields are named for the operation's arguments."""

    seen = forms.IntegerField(widget=forms.HiddenInput, required=False, min_value=0, max_value=2**31 - 1)

    def __init__(
        self, *args: Any, order: WorkOrder, user: User, so_far: QueryDict | None = None, **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.order, self.user, self.so_far = order, user, so_far
        self.initial["seen"] = order.version
        self.prepare()

    def prepare(self) -> None:
        """Fits the fields to the request and the person."""

    def arguments(self) -> dict[str, Any]:
        return dict(self.cleaned_data)

    def catch_up(self) -> None:
        """After the person has been told what changed, lets them send the form again."""
        self.data = self.data.copy()  # type: ignore[attr-defined]
        self.data["seen"] = self.order.version  # type: ignore[index]


class AsksFacts(forms.Form):
    """Adds a field for each fact that matters, given the answers so far."""

    def ask(
        self,
        vocabulary: Mapping[str, Fact],
        questions_for: Callable[[Facts], list[Question]],
        *,
        stored: Mapping[str, Any],
        entered: Mapping[str, Any] | None,
    ) -> None:
        """`stored` answers stand until `entered`, a query or a post, says otherwise."""
        raw = {**stored, **_entries(vocabulary, entered or {})}
        readable = {name: value for name in raw if (value := _readable(vocabulary, name, raw[name])) is not None}
        self.questions = questions_for(readable)
        for fact, required in self.questions:
            self.fields[fact.name] = field_for(fact, vocabulary, required=required)
        shown = {fact.name: _as_shown(fact, raw[fact.name]) for fact, _ in self.questions if fact.name in raw}
        self.initial.update(shown)
        if self.is_bound:
            self.data = {**{name: self.data.get(name) for name in self.data}, **shown}
        answers = {fact.name: readable.get(fact.name, fact.default) for fact, _ in self.questions}
        self.answers = read_facts(vocabulary, answers)

    def answers_unlike(self, known: Mapping[str, Any]) -> Facts:
        """The answers that differ from what is known, or else from their defaults."""
        vocabulary = {fact.name: fact for fact, _ in self.questions}
        usual = read_facts(vocabulary, {name: engine.default_of(fact) for name, fact in vocabulary.items()})
        return {name: value for name, value in self.answers.items() if value != known.get(name, usual.get(name))}

    @property
    def fact_fields(self) -> list[tuple[str, forms.BoundField]]:
        """Each with an id that changes only if the question does, so that a redraw leaves the rest untouched."""
        return [(f"q-{_digest(question)}", self[question.fact.name]) for question in self.questions]

    @property
    def drawing(self) -> str:
        return _digest(self.questions)

    def clean(self) -> dict[str, Any]:
        for fact, _ in self.questions:
            try:
                read_facts({fact.name: fact}, {fact.name: self.cleaned_data.get(fact.name)})
            except FaultsError as error:
                self.add_error(fact.name, error.message)
        return self.cleaned_data

    def other_data(self) -> dict[str, Any]:
        asked = {question.fact.name for question in self.questions}
        return {name: value for name, value in self.cleaned_data.items() if name not in asked}


def _entries(vocabulary: Mapping[str, Fact], entered: Mapping[str, Any]) -> dict[str, Any]:
    """A browser sends nothing for an unticked box, so the page lists what it asked."""
    asked = entered.getlist("asked") if isinstance(entered, QueryDict) else []
    entries = {name: entered.get(name, "") for name in vocabulary if name in entered or name in asked}
    ticked = ("on", "true", "yes", "1")
    return {
        name: str(value).lower() in ticked if vocabulary[name].type is FactType.FLAG else value
        for name, value in entries.items()
    }


def _readable(vocabulary: Mapping[str, Fact], name: str, raw: Any) -> Any:
    with suppress(forms.ValidationError, FaultsError, KeyError):
        fact = vocabulary[name]
        value = raw if fact.type is FactType.FLAG else field_for(fact, vocabulary).clean(raw)
        return read_facts(vocabulary, {name: value}).get(name)
    return None


def _as_shown(fact: Fact, value: Any) -> Any:
    is_yes_or_no = fact.type is FactType.FLAG and engine.default_of(fact)
    return ("yes" if value else "no") if is_yes_or_no else value


def _digest(questions: object) -> str:
    return sha256(repr(questions).encode()).hexdigest()[:12]
