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
from workorders.facts import Facts
from workorders.forms.base import MoveForm
from workorders.forms.facts import AsksFacts
from workorders.forms.fields import AttachmentsField, MomentField
from workorders.models import Channel, Visit
from workorders.pricing import reads
from workorders.processes import Case, Question, vocabulary_for
from workorders.queries.estimates import facts_of_visits
from workorders.queries.progress import case_of, takes_visits
from workorders.queries.questions import outcome_questions, price_questions

UNBOOKED = {"surveyed_at": Visit.Purpose.SURVEY, "worked_at": Visit.Purpose.WORK}
SURVEY_FACTS = (KnownFact.SEPARATE_SURVEY, KnownFact.SURVEY_OUT_OF_HOURS)
UNBOOKED_HELP = "When it started, if one was made without a booking."


class OutcomeForm(AsksFacts, MoveForm):
    def ask_about(self, case: Case, questions_for: Callable[[Case], list[Question]], **proposed: object) -> None:
        self.on_register = case.process.on_register(case)
        from_visits = facts_of_visits(self.order, self.last_visits)
        self.ask(
            vocabulary_for(case.tariff, case.service.code),
            lambda facts: questions_for(replace(case, facts=facts | from_visits)),
            stored={**self.on_register, **proposed, **case.facts},
            entered=self.entered,
        )
        self.case = replace(case, facts={**case.facts, **self.given_facts()})

    def given_facts(self) -> Facts:
        return self.answers_unlike({**self.on_register, **self.order.known_facts})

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


class CompleteForm(OutcomeForm):
    facts = MappingField(required=False, help_text="What was found, such as `finding`, and the new meter's details.")
    surveyed_at = MomentField(label="Separate survey visit", required=False, help_text=UNBOOKED_HELP)
    worked_at = MomentField(label="Visit for the work", required=False, help_text=UNBOOKED_HELP)
    completed_on = declare(
        DateField(label="Completed on", required=False, initial=timezone.localdate), api_help="By default, today."
    )
    text = LongTextField(label="Note for the retailer", required=False)
    files = AttachmentsField()  # type: ignore[assignment]
    update_supply_point = declare(forms.BooleanField(required=False, help_text="By default, true."), on_page=False)
    leave_register = declare(
        forms.BooleanField(
            label="Leave the supply point as it is", required=False, help_text="Only if it has already been updated."
        ),
        in_api=False,
    )

    def prepare_page(self) -> None:
        case = case_of(self.order)
        proposed, can_apply = case.process.suggestions(case, timezone.localdate()), case.process.can_apply(self.order)
        is_done = self.order.took_effect and not can_apply
        self.ask_about(case, price_questions if is_done else outcome_questions, **proposed)
        on_record = {v.purpose for v in self.order.visits.all() if v.is_booked or v.status == Visit.Status.MADE}
        unwanted = [name for name, purpose in UNBOOKED.items() if purpose in on_record or not takes_visits(case)]
        if not any(reads(case.tariff, case.service.code, name) for name in SURVEY_FACTS):
            unwanted.append("surveyed_at")
        for name in {*unwanted, *["leave_register"] * (not can_apply)}:
            del self.fields[name]

    def arguments(self) -> Arguments:
        arguments = super().arguments()
        return {"update_supply_point": not arguments.pop("leave_register", False), **arguments}


class CorrectForm(OutcomeForm):
    facts = MappingField(help_text="The facts that were wrong.")
    text = LongTextField(label="Why it is being corrected", help_text="The retailer will see this.")

    def prepare_page(self) -> None:
        with_visits = self.order.channel == Channel.FIELD_SYSTEM
        self.ask_about(
            case_of(self.order),
            self._questions if self.order.is_open else lambda case: price_questions(case, with_visits=with_visits),
        )

    @staticmethod
    def _questions(case: Case) -> list[Question]:
        """Until the work is done, there need be no finding."""
        return [Question(fact, required and fact.name != KnownFact.FINDING) for fact, required in price_questions(case)]
