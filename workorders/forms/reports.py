"""What a technician sends from site."""

import json
from typing import Any

from django import forms
from django.utils import timezone

from charges.engine import FactType, KnownFact
from portal.accounts.models import User
from portal.core.forms import DateField, LongTextField
from portal.core.inputs import Arguments, Input, MappingField, declare
from workorders.facts import Facts
from workorders.forms.facts import AsksFacts
from workorders.forms.fields import FilesField, ManyFilesInput, MomentField, RadioField
from workorders.models import Fault, Visit
from workorders.operations.reports import why_too_late
from workorders.processes import Question, vocabulary_for
from workorders.processes.questions import METER_SERIAL
from workorders.queries.jobs import Job, token_for
from workorders.queries.site_questions import AS_FOUND, Questionnaire, SiteQuestion

OUTCOMES = [(Visit.Status.MADE, "I made the visit"), (Visit.Status.ABORTED, "I had to abort it")]
MAX_RADIOS = 6
KEYBOARDS = {
    FactType.COUNT: {"inputmode": "numeric"},
    FactType.NUMBER: {"inputmode": "decimal"},
    FactType.TEXT: {"autocorrect": "off", "autocomplete": "off", "spellcheck": "false"},
}


class MyDayInput(Input):
    day = declare(DateField(label="Go to a day", required=False), api_help="By default, today.")


class FromSiteInput(Input):
    token = declare(
        forms.CharField(widget=forms.HiddenInput, required=False, max_length=100),
        api_help="The visit's `token`. With it, this is kept even if the desk has since moved or reassigned the visit.",
    )


class ArrivalInput(FromSiteInput):
    arrived_at = declare(MomentField(widget=forms.HiddenInput, required=False), api_help="By default, now.")


class PhotographsInput(FromSiteInput):
    files = declare(FilesField(help_text="A JPG or PNG. Repeat it for each photograph."), api_name="file")  # type: ignore[assignment]


class VisitReportForm(AsksFacts, FromSiteInput):
    status = RadioField(
        label="What happened?", choices=OUTCOMES, error_messages={"required": "Say whether you made the visit."}
    )
    fault = declare(
        RadioField(label="Whose fault was it?", choices=Fault.choices, required=False), api_help="Needed for an abort."
    )
    facts = MappingField(required=False, help_text="Answers to the visit's `questions`, by name.")
    note = LongTextField(label="Note for the desk", required=False)
    files = declare(  # type: ignore[assignment]
        FilesField(label="Photographs", required=False, widget=ManyFilesInput({"accept": "image/jpeg,image/png"})),
        in_api=False,
    )

    def __init__(self, *, job: Job, user: User, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.job, self.questionnaire = job, Questionnaire.of(job.visit)
        # Whatever comes too late is only kept, and nobody could then be asked for what it lacks.
        self.is_late = bool(why_too_late(job.visit, user, timezone.now()))
        if not self.is_api:
            self.initial["token"] = token_for(job.visit, user, timezone.localdate())
            self._prepare_page()

    def _prepare_page(self) -> None:
        report, case = self.job.report, self.questionnaire.case
        if report:
            self.initial.update(status=report.status, fault=report.fault, note=report.note)
        self.answers = self.requested = {}
        if case is None:
            return
        self.requested = {name: value for name, value in case.facts.items() if name in AS_FOUND}
        if case.meter:
            self.requested.setdefault(METER_SERIAL.name, case.meter.serial)
        self.ask(
            vocabulary_for(case.tariff, case.service.code),
            lambda _: [Question(each.fact) for each in self.job.questions],
            stored={**self.requested, **(report.facts if report else {})},
            entered=self.data,
        )
        for each in self.job.questions:
            self._fit_to_phone(each)

    def _fit_to_phone(self, question: SiteQuestion) -> None:
        fact, field = question.fact, self.fields[question.fact.name]
        field.widget.attrs |= KEYBOARDS.get(fact.type, {}) if not fact.choices else {}
        if "serial" in fact.name:
            field.widget.attrs["autocapitalize"] = "characters"
        if fact.name == KnownFact.FINDING and len(fact.choices) <= MAX_RADIOS:
            choices = [(choice.value, choice.label) for choice in fact.choices]
            if not any(each.required for each in self.questionnaire.given({}) if each.name == fact.name):
                choices.append(("", "Nothing to report yet"))
            field.widget = forms.RadioSelect(choices=choices)

    @property
    def site_fields(self) -> list[dict[str, object]]:
        return [
            {
                "field": self[each.fact.name],
                "only_if": json.dumps(each.only_if),
                "condition": each.condition,
                "is_as_found": each.fact.name in AS_FOUND,
            }
            for each in self.job.questions
        ]

    def clean(self) -> Arguments:
        super().clean()
        applying = self._applying()
        for fact, _ in self.questions:
            if fact.name not in applying:
                self.errors.pop(fact.name, None)
                self.cleaned_data[fact.name] = None
        for question in [] if self.is_late or not applying else self.questionnaire.given(self.given_facts()):
            is_missing = question.name not in self.answers and question.name not in self.errors
            if question.required and question.name in applying and is_missing:
                self.add_error(question.name, "Answer this before you send the report.")
        return self.cleaned_data

    def given_facts(self) -> Facts:
        applying = self._applying()
        return {name: value for name, value in self.answers_unlike(self.requested).items() if name in applying}

    def _applying(self) -> set[str]:
        if self.is_api or self.cleaned_data.get("status") != Visit.Status.MADE:
            return set()
        return {each.fact.name for each in self.job.questions if each.applies(self.answers)}
