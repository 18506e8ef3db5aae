from rest_framework import serializers

from charges.approvals import subjects
from charges.approvals.api.serializers import PendingApprovalsField
from charges.billing.models import Allocation, Payment, Reminder
from portal.core.api.fields import PartyCode, PenceField, Plain


class AllocationSerializer(serializers.ModelSerializer[Allocation]):
    amount = PenceField(source="amount_pence")

    class Meta:
        model = Allocation
        fields = ["invoice", "refund", "amount"]


class PaymentSerializer(serializers.ModelSerializer[Payment]):
    """A receipt; or, when negative, a refund or a reversal. A transfer is `part_of` the receipt that it moves."""

    wholesaler = PartyCode()
    retailer = PartyCode(allow_null=True)
    amount = PenceField(source="amount_pence")
    unused = PenceField(source="unallocated_pence")
    allocations = AllocationSerializer(many=True)

    class Meta:
        model = Payment
        fields = [
            "id",
            "wholesaler",
            "retailer",
            "received_on",
            "accounted_on",
            "amount",
            "reference",
            "payer",
            "unused",
            "allocations",
            "reverses",
            "part_of",
        ]


class SuggestedDocumentSerializer(Plain):
    id = serializers.IntegerField()
    number = serializers.CharField()


class PaymentSuggestionSerializer(Plain):
    retailer = serializers.CharField(source="retailer.code")
    documents = SuggestedDocumentSerializer(many=True, help_text="Send their ids as `invoices` to accept it.")
    evidence = serializers.ListField(child=serializers.CharField())


class PaymentSuggestionsSerializer(Plain):
    why_waiting = serializers.CharField()
    suggestions = PaymentSuggestionSerializer(many=True)


class AccountPositionSerializer(Plain):
    id = serializers.IntegerField(source="account.pk")
    wholesaler = serializers.CharField(source="account.wholesaler.code")
    retailer = serializers.CharField(source="account.retailer.code")
    balance = PenceField(source="debt.balance_pence")
    not_due = PenceField(source="debt.not_due_pence")
    overdue = PenceField(source="debt.overdue_pence")
    aged = serializers.ListField(
        source="debt.aged_pence",
        child=PenceField(),
        help_text="Overdue by 1 to 30, 31 to 60, 61 to 90, and over 90 days.",
    )
    disputed = PenceField(source="debt.disputed_pence")
    unused_credit = PenceField(source="debt.credit_pence")
    unbilled = PenceField(source="unbilled_pence")
    exposure = PenceField(source="exposure_pence")
    credit_support = PenceField(source="account.credit_support_pence")
    credit_support_needed = PenceField(source="support_needed_pence")
    pending_approvals = PendingApprovalsField(lambda position: subjects.account(position.account.pk))


class StatementEntrySerializer(Plain):
    day = serializers.DateField()
    description = serializers.CharField()
    amount = PenceField(source="amount_pence")
    balance = PenceField(source="balance_pence")


class StatementSerializer(Plain):
    first = serializers.DateField()
    last = serializers.DateField()
    opening = PenceField(source="opening_pence")
    entries = StatementEntrySerializer(many=True)
    closing = PenceField(source="closing_pence")


class ReminderSerializer(serializers.ModelSerializer[Reminder]):
    overdue = PenceField(source="overdue_pence")

    class Meta:
        model = Reminder
        fields = ["account", "sent_on", "overdue"]
