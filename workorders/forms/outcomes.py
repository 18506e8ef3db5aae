"""The forms in which the desk says what it found."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import date

from django import forms
from django.utils import timezone

from charges.engine import KnownFact
from portal.core.forms import DateField, LongTextField
from portal.core.inputs import Arguments, MappingField, declare
from workorders.facts import CLEARED, Facts, without_cleared
from workorders.forms.base import MoveForm
from workorders.forms.facts import AsksFacts
from workorders.forms.fields import AttachmentsField, MomentField
from workorders.models import Visit
from workorders.pricing import reads
from workorders.processes import Case, Question, vocabulary_for
from workorders.processes.questions import METER_SERIAL
from workorders.queries.estimates import facts_of_visits
from workorders.queries.progress import case_of, made_visits, takes_visits
from workorders.queries.questions import outcome_questions, price_questions
from workorders.queries.reports import answers_in_words, reported_day, reported_facts

UNBOOKED = {"surveyed_at": Visit.Purpose.SURVEY, "worked_at": Visit.Purpose.WORK}
SURVEY_FACTS = (KnownFact.SEPARATE_SURVEY, KnownFact.SURVEY_OUT_OF_HOURS)
UNBOOKED_HELP = "When it started, if one was made without a booking."


class OutcomeForm(AsksFacts, MoveForm):
    reported: Facts = {}

    def ask_about(self, case: Case, questions_for: Callable[[Case], list[Question]], **proposed: object) -> None:
        self.on_register = case.process.on_register(case) | (
            {METER_SERIAL.name: case.meter.serial} if case.meter else {}
        )
        from_visits = facts_of_visits(self.order, self.last_visits)
        self.ask(
            vocabulary_for(case.tariff, case.service.code),
            lambda facts: questions_for(replace(case, facts=facts | from_visits)),
            stored={**self.on_register, **proposed, **case.facts, **self.reported},
            entered=self.entered,
        )
        self.case = replace(case, facts=without_cleared({**case.facts, **self.given_facts()}))

    def given_facts(self) -> Facts:
        """What has changed. An answer of an earlier outcome that has been rubbed out is given as CLEARED."""
        blank = {question.name for question in self.questions} - self.answers.keys()
        cleared = dict.fromkeys(blank & self.order.outcome.keys(), CLEARED)
        return cleared | self.answers_unlike({**self.on_register, **self.order.known_facts})

    @property
    def finding(self) -> Facts:
        """As the form shows it, even where that is only the default."""
        return {name: value for name, value in self.answers.items() if name == KnownFact.FINDING}

    @property
    def day(self) -> date | None:
        """The day of completion as typed so far, which decides whether the work was done during a survey."""
        with suppress(KeyError, forms.ValidationError):
            return self.fields["completed_on"].clean(self.entered.get("completed_on"))
        return None

    @property
    def last_visits(self) -> list[Visit]:
        """Visits described in the form, unsaved, for its estimate."""
        visits = []
        for name in UNBOOKED.keys() & self.fields.keys():
            with suppress(forms.ValidationError):
                if moment := self.fields[name].clean(self.entered.get(name)):
                    asked = bool(self.order.facts.get(KnownFact.OUT_OF_HOURS))
                    visits.append(Visit(purpose=UNBOOKED[name], starts_at=moment, time_requested=asked))
        return visits


class RegisterChoice(MoveForm):
    """Whether the supply point follows. The page asks it the other way round, so that an empty box is the usual way."""

    update_supply_point = declare(forms.BooleanField(required=False, help_text="By default, true."), on_page=False)
    leave_register = declare(
        forms.BooleanField(
            label="Leave the supply point as it is", required=False, help_text="Only if it has already been updated."
        ),
        in_api=False,
    )

    def arguments(self) -> Arguments:
        arguments = super().arguments()
        if "leave_register" in arguments:
            arguments["update_supply_point"] = not arguments.pop("leave_register")
        return arguments


class CompleteForm(OutcomeForm, RegisterChoice):
    facts = MappingField(required=False, help_text="What was found, such as `finding`, and the new meter's details.")
    surveyed_at = MomentField(label="Separate survey visit", required=False, help_text=UNBOOKED_HELP)
    worked_at = MomentField(label="Visit for the work", required=False, help_text=UNBOOKED_HELP)
    completed_on = declare(
        DateField(label="Completed on", required=False, initial=timezone.localdate), api_help="By default, today."
    )
    text = LongTextField(label="Note for the retailer", required=False)
    files = AttachmentsField()  # type: ignore[assignment]

    def prepare_page(self) -> None:
        case = case_of(self.order)
        proposed, can_apply = case.process.suggestions(case, timezone.localdate()), case.process.can_apply(self.order)
        is_done = self.order.took_effect and not can_apply
        self.reported = reported_facts(self.order)
        self.initial["completed_on"] = reported_day(self.order) or timezone.localdate()
        self.ask_about(case, price_questions if is_done else outcome_questions, **proposed)
        on_record = {v.purpose for v in self.order.visits.all() if v.is_booked or v.status == Visit.Status.MADE}
        unwanted = [name for name, purpose in UNBOOKED.items() if purpose in on_record or not takes_visits(case)]
        if not any(reads(case.tariff, case.service.code, name) for name in SURVEY_FACTS):
            unwanted.append("surveyed_at")
        for name in {*unwanted, *["leave_register"] * (not can_apply)}:
            del self.fields[name]
        self.initial["leave_register"] = self.order.leaves_register
        if self.order.was_reopened:
            self.fields["completed_on"].help_text = "If the day first recorded was wrong, give the true one."

    def update_version(self) -> None:
        """The technician may have corrected the report that filled this form in."""
        super().update_version()
        for fact, _ in self.questions:
            if fact.name in self.reported and self.reported[fact.name] != self.answers.get(fact.name):
                [(_, words)] = answers_in_words(self.order, {fact.name: self.reported[fact.name]})
                self.add_error(fact.name, f"The technician's report now says: {words}.")


class AmendForm(OutcomeForm, RegisterChoice):
    facts = MappingField(required=False, help_text="The facts that were wrong. Null clears one.")
    worked_at = MomentField(
        label="Visit for the work", required=False, help_text="When it started. The supply point changes from that day."
    )
    completed_on = declare(DateField(label="Completed on"), api_required=False)
    update_supply_point = declare(
        forms.BooleanField(required=False, help_text="By default, as when it was completed."), on_page=False
    )
    text = LongTextField(label="Why it is being amended", help_text="The retailer will see this.")

    def prepare_page(self) -> None:
        order, case = self.order, case_of(self.order)
        self.ask_about(case, self._questions)
        visit = next(reversed(made_visits(order, Visit.Purpose.WORK)), None)
        self.initial.update(completed_on=order.completed_on, leave_register=order.leaves_register)
        self.initial["worked_at"] = visit and visit.starts_at
        if order.is_field_job or not takes_visits(case):
            del self.fields["worked_at"]
        if order.is_field_job or not case.process.changes_register:
            del self.fields["leave_register"]

    def _questions(self, case: Case) -> list[Question]:
        """What its completion did not have to say, as it came by the API, it does not have to now."""
        if self.order.is_field_job:
            return price_questions(case, with_visits=True)
        priced = {question.name for question in price_questions(case)}
        return [
            Question(fact, required and (fact.name in priced or fact.name in self.order.known_facts))
            for fact, required in outcome_questions(case)
        ]

    @property
    def last_visits(self) -> list[Visit]:
        return [] if made_visits(self.order, Visit.Purpose.WORK) else super().last_visits


class UndoForm(RegisterChoice):
    text = LongTextField(label="Why it is being undone", help_text="The retailer will see this.")

    field_order = ["text", "leave_register"]

    def prepare_page(self) -> None:
        self.fields["leave_register"].help_text = "Only if you will put it right on the supply point's own page."
        if not self.order.took_effect:
            del self.fields["leave_register"]


class CorrectForm(OutcomeForm):
    facts = MappingField(help_text="The facts that were wrong.")
    text = LongTextField(label="Why it is being corrected", help_text="The retailer will see this.")

    def prepare_page(self) -> None:
        with_visits = self.order.is_field_job
        self.ask_about(
            case_of(self.order),
            self._questions if self.order.is_open else lambda case: price_questions(case, with_visits=with_visits),
        )

    @staticmethod
    def _questions(case: Case) -> list[Question]:
        """Until the work is done, there need be no finding."""
        return [Question(fact, required and fact.name != KnownFact.FINDING) for fact, required in price_questions(case)]
