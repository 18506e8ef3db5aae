"""A page's questions about a tariff's facts, which change as they are answered."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from hashlib import sha256

from django import forms
from django.http import QueryDict

from charges import engine
from charges.engine import Fact, FactType
from charges.tariffs.forms import field_for
from portal.core.inputs import Arguments, Input
from workorders.facts import Facts, FaultsError, read_facts
from workorders.processes import Question

Entered = Mapping[str, object]


class AsksFacts(Input):
    """The API gives `facts` as one mapping. A page has a field for each fact that matters, given the answers so far."""

    questions: Sequence[Question] = ()

    def ask(
        self,
        vocabulary: Mapping[str, Fact],
        questions_for: Callable[[Facts], list[Question]],
        *,
        stored: Entered,
        entered: Entered,
    ) -> None:
        """`stored` answers stand until `entered`, a query or a post, says otherwise."""
        raw = {**stored, **_entries(vocabulary, entered)}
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

    def answers_unlike(self, known: Facts) -> Facts:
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

    def clean(self) -> Arguments:
        for fact, _ in self.questions:
            try:
                read_facts({fact.name: fact}, {fact.name: self.cleaned_data.get(fact.name)})
            except FaultsError as error:
                self.add_error(fact.name, error.message)
        return self.cleaned_data

    def given_facts(self) -> Facts:
        """The page's answers, as the operation is given them."""
        raise NotImplementedError

    def arguments(self) -> Arguments:
        arguments = super().arguments()
        for fact, _ in self.questions:
            del arguments[fact.name]
        return arguments if self.is_api else {**arguments, "facts": self.given_facts()}


def _entries(vocabulary: Mapping[str, Fact], entered: Entered) -> Entered:
    """A browser sends nothing for an unticked box, so the page lists what it asked."""
    asked = entered.getlist("asked") if isinstance(entered, QueryDict) else []
    entries = {name: entered.get(name, "") for name in vocabulary if name in entered or name in asked}
    ticked = ("on", "true", "yes", "1")
    return {
        name: str(value).lower() in ticked if vocabulary[name].type is FactType.FLAG else value
        for name, value in entries.items()
    }


def _readable(vocabulary: Mapping[str, Fact], name: str, raw: object) -> object:
    with suppress(forms.ValidationError, FaultsError, KeyError):
        fact = vocabulary[name]
        value = raw if fact.type is FactType.FLAG else field_for(fact, vocabulary).clean(raw)
        return read_facts(vocabulary, {name: value}).get(name)
    return None


def _as_shown(fact: Fact, value: object) -> object:
    is_yes_or_no = fact.type is FactType.FLAG and engine.default_of(fact)
    return ("yes" if value else "no") if is_yes_or_no else value


def _digest(questions: object) -> str:
    return sha256(repr(questions).encode()).hexdigest()[:12]
