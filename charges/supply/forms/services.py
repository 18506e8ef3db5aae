"""Asking for a service and for the facts that its tariff prices it by."""

from collections.abc import Mapping
from typing import Any

from django import forms

from charges import engine
from charges.engine import RUN_FACTS, is_metered
from charges.supply.models.services import service_name
from charges.supply.queries.tariffs import supply_services
from charges.tariffs.forms.facts import field_for
from portal.core.forms import DateField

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


class ServiceForm(forms.Form):
    """Pass what is known so far, whether stored or just typed, as `initial`."""

    service = forms.ChoiceField()

    def __init__(self, *args: Any, tariff: engine.Tariff | None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        entered = self.data if self.is_bound else self.initial
        offered = supply_services(tariff)
        self.service_code = entered["service"] if entered.get("service") in offered else offered[0]
        self.is_metered = is_metered(self.service_code)
        self.fields["service"] = forms.ChoiceField(choices=[(code, service_name(code)) for code in offered])
        self.questions = _questions(tariff, self.service_code, entered) if tariff else []
        needed = _needed(tariff, self.service_code, self.questions) if tariff else set()
        for fact in self.questions:
            self.fields[fact.name] = field_for(fact, {}, required=fact.name in needed)
            if not self.is_bound and fact.type is engine.FactType.FLAG and not fact.default:
                self.initial[fact.name] = self.fields[fact.name].widget.value_from_datadict(entered, {}, fact.name)
        for field in self.service_fields:
            if isinstance(field.field.widget, forms.Select | forms.CheckboxInput):
                field.field.widget.attrs |= REDRAW

    @property
    def service_fields(self) -> list[forms.BoundField]:
        return [self["service"], *(self[fact.name] for fact in self.questions)]

    @property
    def facts(self) -> dict[str, Any]:
        given = {fact.name: self.cleaned_data.get(fact.name) for fact in self.questions}
        asked = {fact.name: fact for fact in self.questions}
        answers = engine.read_answers(asked, given)[0]
        return {name: value for name, value in answers.items() if value != engine.default_of(asked[name])}

    def clean(self) -> None:
        for fact in self.questions:
            for fault in engine.read_answers({fact.name: fact}, {fact.name: self.cleaned_data.get(fact.name)})[1]:
                self.add_error(fact.name, fault.message)


def _questions(tariff: engine.Tariff, service: str, entered: Mapping[str, Any]) -> list[engine.Fact]:
    """What matters in any occupancy, less what the run and the meters supply."""
    supplied = RUN_FACTS | ({"meter_size_mm"} if is_metered(service) else set())
    answers = {
        fact.name: field_for(fact, {}).widget.value_from_datadict(entered, {}, fact.name)
        for fact in tariff.facts_of(service)
        if fact.name in entered and fact.name not in supplied
    }
    asked: dict[str, engine.Fact] = {}
    for status in tariff.facts["status"].choices:
        for fact in engine.questions(tariff, service, {**answers, "status": status.value}):
            asked.setdefault(fact.name, fact)
    wanted = [fact for fact in asked.values() if fact.name not in supplied]
    return sorted(wanted, key=lambda fact: fact.type is engine.FactType.FLAG)


def _needed(tariff: engine.Tariff, service: str, questions: list[engine.Fact]) -> set[str]:
    may_be_left_out = {check.fact for check in tariff.programs[service].checks if check.presence}
    return {fact.name for fact in questions if engine.default_of(fact) is None} - may_be_left_out


class ChangeForm(forms.Form):
    day = DateField(label="From", help_text="Any month already charged is worked out again, and the difference billed.")
    reason = forms.CharField(max_length=200, help_text="It is shown in the supply point's history.")


class TariffForm(ServiceForm, ChangeForm):
    pass


class EndServiceForm(ChangeForm):
    service = forms.ChoiceField()
    field_order = ["service"]

    def __init__(self, *args: Any, services: list[str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["service"] = forms.ChoiceField(choices=[(code, service_name(code)) for code in services])
