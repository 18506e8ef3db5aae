"""The body of each move. Its fields are named for the arguments of the move's operation."""

from typing import Any

from rest_framework import serializers

from workorders.api.serializers import fields
from workorders.api.serializers.submissions import ParticularsSerializer, particulars_in
from workorders.models import Adjustment, DeferralReason, Fault, RejectionReason, Visit
from workorders.operations import Cost, Labour, StandardCharge
from workorders.pricing.quoting import MOST_LINES

FAULT = "Whose doing it was. It decides who pays."
HAPPENED = [Visit.Status.MADE, Visit.Status.ABORTED]


class MoveSerializer(serializers.Serializer):
    version = serializers.IntegerField(
        source="seen",
        required=False,
        min_value=0,
        max_value=2**31 - 1,
        help_text="The request's version when you read it. If it has changed since, the answer is a 409.",
    )


class WithNoteSerializer(MoveSerializer):
    text = fields.text("A note for the timeline, which both sides see.")


class WithTextSerializer(MoveSerializer):
    text = fields.text("What you have to say, which both sides see.", required=True)


class RejectionSerializer(WithNoteSerializer):
    reason = serializers.ChoiceField(RejectionReason.choices)


class ResubmissionSerializer(ParticularsSerializer, WithNoteSerializer):
    facts = fields.facts("These replace all the earlier facts. Leave them out to keep those.")

    def validate(self, data: dict[str, Any]) -> dict[str, Any]:
        particulars = particulars_in(data)
        return {**{name: data[name] for name in data.keys() - particulars.keys()}, "particulars": particulars}


class AssignmentSerializer(MoveSerializer):
    assignee = fields.AssigneeField()


class NewDeferralSerializer(WithNoteSerializer):
    reason = serializers.ChoiceField(DeferralReason.choices)
    starts_on = fields.day("By default, today.")
    ends_on = fields.day("Leave it out to restart the clock yourself.")


class VisitBookingSerializer(WithNoteSerializer):
    purpose = serializers.ChoiceField(Visit.Purpose.choices)
    starts_at = fields.moment("When the slot starts.", required=True)
    ends_at = fields.moment("When it ends.")
    technician = serializers.CharField(max_length=200, required=False, allow_blank=True)
    time_requested = serializers.BooleanField(required=False, help_text="The retailer asked for this time.")


class VisitRecordSerializer(WithNoteSerializer):
    status = serializers.ChoiceField(HAPPENED)
    fault = serializers.ChoiceField(Fault.choices, required=False, help_text=FAULT)


class VisitCancellationSerializer(WithNoteSerializer):
    fault = serializers.ChoiceField(Fault.choices, required=False, help_text=f"{FAULT} For the desk only.")
    notified_at = fields.moment("When notice was given. For the desk only; by default, now.")


class VisitCorrectionSerializer(WithTextSerializer):
    status = serializers.ChoiceField([*HAPPENED, Visit.Status.CANCELLED])
    fault = serializers.ChoiceField(Fault.choices, required=False, help_text=FAULT)
    purpose = serializers.ChoiceField(Visit.Purpose.choices, required=False)
    starts_at = fields.moment("When it started.")
    time_requested = serializers.BooleanField(required=False)
    cancelled_at = fields.moment("If it was cancelled, when notice was given.")


class CompletionSerializer(WithNoteSerializer):
    facts = fields.facts("What was found, such as `finding`, and the new meter's details.")
    completed_on = fields.day("By default, today.")
    surveyed_at = fields.moment("The start of a separate survey visit that was never booked.")
    worked_at = fields.moment("The start of a visit for the work that was never booked.")
    update_supply_point = serializers.BooleanField(default=True)


class FactCorrectionSerializer(WithTextSerializer):
    facts = fields.facts("The facts that were wrong.", required=True)


class CancellationSerializer(WithTextSerializer):
    fault = serializers.ChoiceField(Fault.choices, required=False, help_text="Whose wish it is. For the desk only.")


class NewAdjustmentSerializer(MoveSerializer):
    kind = serializers.ChoiceField(Adjustment.Kind.choices)
    amount = fields.quantity(help_text="In pounds, before VAT.")
    reason = serializers.CharField(max_length=500, help_text="It appears on the invoice.")


class StandardChargeSerializer(serializers.Serializer):
    ref = serializers.CharField(max_length=60, help_text="A row of the tariff.")
    quantity = fields.quantity(4, required=False)


class LabourSerializer(serializers.Serializer):
    ref = serializers.CharField(max_length=60, help_text="One of the tariff's hourly rates.")
    hours = fields.quantity(required=False)
    overtime_hours = fields.quantity(required=False)


class CostSerializer(serializers.Serializer):
    description = serializers.CharField(max_length=200)
    amount = fields.quantity(help_text="In pounds, before VAT.")


class NewQuotationSerializer(MoveSerializer):
    scope = fields.text("What the price covers.", required=True)
    standard = serializers.ListField(child=StandardChargeSerializer(), default=list, max_length=MOST_LINES)
    labour = serializers.ListField(child=LabourSerializer(), default=list, max_length=MOST_LINES)
    costs = serializers.ListField(child=CostSerializer(), default=list, max_length=MOST_LINES)
    valid_until = fields.day("By default, the wholesaler's usual period.")

    def validate(self, data: dict[str, Any]) -> dict[str, Any]:
        parts = {"standard": StandardCharge, "labour": Labour, "costs": Cost}
        return data | {name: [part(**entry) for entry in data[name]] for name, part in parts.items()}


# By action. Any other takes only a note.
BODIES: dict[str, type[MoveSerializer]] = {
    "adjust": NewAdjustmentSerializer,
    "answer": WithTextSerializer,
    "approve-adjustment": MoveSerializer,
    "ask": WithTextSerializer,
    "assign": AssignmentSerializer,
    "book-visit": VisitBookingSerializer,
    "cancel": CancellationSerializer,
    "cancel-visit": VisitCancellationSerializer,
    "complete": CompletionSerializer,
    "correct": FactCorrectionSerializer,
    "defer": NewDeferralSerializer,
    "disagree": WithTextSerializer,
    "quote": NewQuotationSerializer,
    "record-visit": VisitRecordSerializer,
    "reject": RejectionSerializer,
    "resubmit": ResubmissionSerializer,
}


def body_of(slug: str) -> type[MoveSerializer]:
    return BODIES.get(slug, WithNoteSerializer)


class MessageSerializer(serializers.Serializer):
    text = fields.text("What you have to say.", required=True)


class NewAttachmentSerializer(serializers.Serializer):
    file = serializers.FileField(help_text="A PDF, JPG or PNG.")
    text = fields.text("A message to go with it.")
    internal = serializers.BooleanField(
        default=False, help_text="For the wholesaler's staff, to keep it to themselves."
    )
