"""The form that raises a request, and raises it again after a rejection."""

from dataclasses import replace
from typing import Any
from uuid import uuid4

from django import forms
from django.utils import timezone
from django.utils.text import capfirst

from portal.core.forms import LongTextField, TextField
from portal.core.inputs import Arguments, MappingField, declare
from portal.core.readers import IDENTIFIER, SPID
from workorders.facts import Facts
from workorders.forms.base import MoveForm
from workorders.forms.facts import AsksFacts, Entered
from workorders.forms.fields import AttachmentsField
from workorders.processes import Case, Site, vocabulary_for
from workorders.queries.context import schedule_on
from workorders.queries.progress import expects_a_visit, takes_visits
from workorders.queries.questions import request_questions
from workorders.queries.submissions import (
    PARTICULARS,
    Submission,
    retailer_to_charge,
    with_register_facts,
    work_service,
)


class Particulars(AsksFacts):
    """What a retailer says in a request, whether it comes by page, API or file."""

    facts = MappingField(required=False, help_text="The answers to the service's questions, by name.")
    description = LongTextField(label="Anything else that the wholesaler should know", required=False)
    files = AttachmentsField()  # type: ignore[assignment]
    retailer_reference = forms.CharField(label="Your reference", max_length=100, required=False)
    contact_name = forms.CharField(label="Your contact", max_length=200, required=False)
    contact_email = forms.EmailField(label="Email for updates", max_length=254, required=False)
    contact_phone = forms.CharField(label="Phone", max_length=40, required=False)
    customer_name = forms.CharField(label="Customer's contact", max_length=200, required=False)
    customer_phone = forms.CharField(label="Customer's phone", max_length=40, required=False)
    customer_email = forms.EmailField(label="Customer's email", max_length=254, required=False)
    access_notes = LongTextField(
        label="Access",
        max_length=1000,
        required=False,
        help_text="How the technician gets in: opening hours, who to ask for, keys, parking and hazards.",
    )
    may_contact_customer = forms.BooleanField(label="The wholesaler may contact the customer", required=False)
    sensitive_customer = forms.BooleanField(
        label="The customer is sensitive", required=False, help_text="Losing water would put people at risk."
    )

    def ask_about(self, blank: Case, stored: Entered, entered: Entered) -> None:
        """Adds the service's questions, and sets `case` to the request as it has been answered so far."""

        def answered(facts: Facts) -> Case:
            return replace(blank, facts=with_register_facts(blank.site, blank.tariff, blank.service, facts))

        vocabulary = vocabulary_for(blank.tariff, blank.service.code)
        stored = {**blank.process.on_register(blank), **answered({}).facts, **stored}
        self.ask(vocabulary, lambda facts: request_questions(answered(facts)), stored=stored, entered=entered)
        self.case = answered(self.answers)
        if takes_visits(blank):
            self.fields["access_notes"].required = expects_a_visit(self.case)
            self.fields["access_notes"].error_messages["required"] = "Say how the technician gets in."
        else:
            del self.fields["access_notes"]
        if needed := blank.process.document_needed(blank.facts):
            self.fields["files"].label = capfirst(needed)

    def given_facts(self) -> Facts:
        """An H request says only what is to change."""
        return self.answers_unlike(self.case.process.on_register(self.case))

    def arguments(self) -> Arguments:
        arguments = super().arguments()
        particulars = {name: arguments.pop(name) for name in PARTICULARS if name in arguments}
        return {**arguments, "particulars": particulars}


class SubmissionInput(Particulars):
    spid = declare(TextField(SPID, help_text="The supply point."), on_page=False)
    service = declare(
        TextField(IDENTIFIER, help_text="The process, such as B1, or the tariff's code for the work."), on_page=False
    )


class RequestForm(SubmissionInput):
    """The page takes the supply point and the service from its address."""

    key = forms.CharField(
        widget=forms.HiddenInput({"data-kept-on-back": True}),
        max_length=40,
        required=False,
        initial=lambda: uuid4().hex,
    )

    def __init__(self, *, case: Case, so_far: Entered, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.ask_about(case, {}, self.data if self.is_bound else so_far)
        self.fields["files"].required = bool(case.process.document_needed(case.facts))

    def submission(self) -> Submission:
        return Submission(supply_point=self.case.site.point, service=self.case.service.code, **self.arguments())


class ResubmitForm(Particulars, MoveForm):
    facts = MappingField(required=False, help_text="These replace all the earlier facts. Leave them out to keep those.")
    text = LongTextField(label="What you have changed", required=False)

    def prepare_page(self) -> None:
        order, today = self.order, timezone.localdate()
        tariff = schedule_on(order.wholesaler, today).tariff
        blank = Case(Site(order.supply_point, today), tariff, work_service(tariff, order.service), {})
        # The form shows the supply point as it is today, which is not a former retailer's to see.
        retailer_to_charge(blank.site, self.user)
        self.initial.update({name: getattr(order, name) for name in PARTICULARS})
        self.ask_about(blank, order.facts, self.entered)
