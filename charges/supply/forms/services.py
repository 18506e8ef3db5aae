"""Asking for a service and for the facts that its tariff prices it by."""

from collections.abc import Iterable, Mapping
from typing import Any

from django import forms

from charges import engine
from charges.engine import BULK_SUPPLY, RUN_FACTS, KnownFact, is_metered
from charges.supply.models.services import GivenFacts, portal_code, service_name
from charges.supply.queries.tariffs import kept_facts, supply_services
from charges.tariffs.forms.facts import field_for, read_answer, without_blanks
from portal.core.forms import DateField
from portal.core.inputs import Arguments, Input, MappingField

# Choosing an answer draws the questions again, since it may raise others.
REDRAW = {
    "hx-get": ".",
    "hx-include": "closest form",
    "hx-params": "not csrfmiddlewaretoken",
    "hx-select": "#service",
    "hx-target": "#service",
    "hx-swap": "outerHTML",
    "hx-sync": "closest form:replace",
}


class ServicesField(MappingField):
    def __init__(self, *, required: bool = True) -> None:
        super().__init__(required=required, help_text="Each service's code, with the facts that price it.")

    def validate(self, value: object) -> None:
        if isinstance(value, Mapping) and not all(isinstance(facts, Mapping) for facts in value.values()):
            raise forms.ValidationError("Give each service's facts as an object.")


class ServiceField(forms.ChoiceField):
    """Shows the tariff's names, takes its codes or the portal's, and cleans to the portal's."""

    def __init__(self, codes: Iterable[str], tariff: engine.Tariff | None) -> None:
        super().__init__(choices=[(code, service_name(code, tariff)) for code in codes])
        self.tariff = tariff

    def to_python(self, value: object) -> str:
        return portal_code(str(value or ""), self.tariff)

    def prepare_value(self, value: object) -> str:
        return self.to_python(value)


class ServiceForm(Input):
    """Asks for one service and its facts. Pass what is known so far, whether stored or just typed, as `initial`."""

    def __init__(
        self, *args: Any, tariff: engine.Tariff | None, bulk: engine.Tariff | None = None, **kwargs: Any
    ) -> None:
        """`bulk` is the tariff that prices a bulk supply, if the wholesaler has one."""
        super().__init__(*args, **kwargs)
        entered = self.data if self.is_bound else self.initial
        offered = [code for code in supply_services(tariff) if code != BULK_SUPPLY] + ([BULK_SUPPLY] if bulk else [])
        self.fields["service"] = ServiceField(offered, tariff)
        chosen = portal_code(entered.get("service", ""), tariff)
        service = chosen if chosen in offered else next(iter(offered), "")
        tariff = bulk if service == BULK_SUPPLY else tariff
        self.vocabulary = tariff.programs[service].vocabulary if tariff and service else {}
        self.service, self.is_metered = service, is_metered(service)
        self.questions = _questions(tariff, service, entered) if tariff and service else []
        needed = _needed(tariff, service, self.questions) if tariff and service else set()
        for fact in self.questions:
            self.fields[fact.name] = field_for(fact, self.vocabulary, required=fact.name in needed)
            if fact.type is engine.FactType.LIST:
                self.initial[fact.name] = self.fields[fact.name].widget.value_from_datadict(entered, {}, fact.name)
            if not self.is_bound and fact.type is engine.FactType.FLAG and not fact.default:
                self.initial[fact.name] = self.fields[fact.name].widget.value_from_datadict(entered, {}, fact.name)
        for field in (self["service"], *(self[fact.name] for fact in self.questions)):
            if isinstance(field.field.widget, forms.Select | forms.CheckboxInput):
                field.field.widget.attrs |= REDRAW

    @property
    def service_fields(self) -> list[forms.BoundField]:
        return [self["service"], *(self[fact.name] for fact in self.questions)]

    def arguments(self) -> Arguments:
        """Gathers the answers as `facts`. One that is blank, or is the default, is None."""
        given = super().arguments()
        asked = {fact.name: fact for fact in self.questions}
        answers, _ = engine.read_answers(self.vocabulary, {name: without_blanks(given.pop(name)) for name in asked})
        chosen = {name: value for name, value in answers.items() if value != engine.default_of(asked[name])}
        return given | {"facts": dict.fromkeys(asked) | chosen}

    def clean(self) -> None:
        for fact in self.questions:
            for fault in engine.read_answers(
                {**self.vocabulary, fact.name: fact}, {fact.name: without_blanks(self.cleaned_data.get(fact.name))}
            )[1]:
                self.add_error(fact.name, fault.message)


def _questions(tariff: engine.Tariff, service: str, entered: GivenFacts) -> list[engine.Fact]:
    """What matters in any occupancy, less what the run and the meters supply."""
    supplied = RUN_FACTS | ({KnownFact.METER_SIZE} if is_metered(service) else set())
    answers = {
        fact.name: read_answer(
            tariff.facts, fact.name, field_for(fact, {}).widget.value_from_datadict(entered, {}, fact.name)
        )
        for fact in tariff.facts_of(service)
        if fact.name in entered and fact.name not in supplied and not fact.fields
    }
    asked: dict[str, engine.Fact] = {}
    for status in tariff.facts[KnownFact.STATUS].choices:
        for fact in engine.questions(tariff, service, {**answers, KnownFact.STATUS: status.value}):
            asked.setdefault(fact.name, fact)
    wanted = [fact for fact in asked.values() if fact.name not in supplied and fact.source is not engine.Source.RUN]
    reads = tariff.programs[service].reads
    wanted = [fact.model_copy(update={"fields": [name for name in fact.fields if name in reads]}) for fact in wanted]
    wanted += kept_facts(tariff, service)
    return sorted(wanted, key=lambda fact: fact.type is engine.FactType.FLAG)


def _needed(tariff: engine.Tariff, service: str, questions: list[engine.Fact]) -> set[str]:
    may_be_left_out = {check.fact for check in tariff.programs[service].checks if check.presence}
    may_be_left_out |= {fact.name for fact in kept_facts(tariff, service)}
    return {fact.name for fact in questions if engine.default_of(fact) is None} - may_be_left_out


class ChangeInput(Input):
    day = DateField(label="From", help_text="Any month already charged is worked out again, and the difference billed.")
    reason = forms.CharField(max_length=200, help_text="It is shown in the supply point's history.")


class TariffForm(ServiceForm, ChangeInput):
    pass


class EndServiceForm(ChangeInput):
    def __init__(self, *args: Any, services: Iterable[str], tariff: engine.Tariff | None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["service"] = ServiceField(services, tariff)
        self.order_fields(["service"])
