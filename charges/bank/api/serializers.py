from rest_framework import serializers

from charges.bank.models import Statement, StatementLine, Transaction, TransactionState
from portal.core.api.fields import PenceField, Plain


class BankStatementSerializer(serializers.ModelSerializer[Statement]):
    opening_balance = PenceField(source="opening_pence", allow_null=True)
    closing_balance = PenceField(source="closing_pence", allow_null=True)

    class Meta:
        model = Statement
        fields = [
            "id",
            "file_name",
            "format",
            "account",
            "currency",
            "first_day",
            "last_day",
            "opening_balance",
            "closing_balance",
            "imported_at",
        ]
        read_only_fields = fields


class BankLineSerializer(serializers.ModelSerializer[StatementLine]):
    """A transaction as one statement shows it."""

    balance = PenceField(source="balance_pence", allow_null=True)

    class Meta:
        model = StatementLine
        fields = ["statement", "day", "bank_id", "reference", "payer", "balance"]
        read_only_fields = fields


class BankTransactionSerializer(serializers.ModelSerializer[Transaction]):
    """Money in or, when negative, out."""

    amount = PenceField(source="amount_pence")
    state = serializers.ChoiceField(TransactionState.choices)
    set_aside = serializers.CharField(allow_blank=True, help_text="The reason, if it is set aside.")
    bank_type = serializers.CharField(source="type", allow_blank=True)
    lines = BankLineSerializer(many=True)

    class Meta:
        model = Transaction
        fields = ["id", "day", "amount", "reference", "payer", "bank_type", "state", "payment", "set_aside", "lines"]


class ReconcilingItemSerializer(Plain):
    day = serializers.DateField()
    words = serializers.CharField(allow_blank=True)
    amount = PenceField(source="pence", help_text="What it adds to the difference.")
    transaction = serializers.IntegerField(source="transaction.pk", allow_null=True)
    payment = serializers.IntegerField(source="payment.pk", allow_null=True)


class StatementGapSerializer(Plain):
    first_day = serializers.DateField()
    last_day = serializers.DateField()
    missing = PenceField(source="missing_pence", allow_null=True)


class ReconciliationSerializer(Plain):
    """`difference` is `opening_balance`, `earlier_payments`, the four lists' amounts, and `unexplained`."""

    day = serializers.DateField()
    has_balances = serializers.BooleanField(help_text="If not, the bank's balance is only the sum of its rows.")
    bank_balance = PenceField(source="bank_pence")
    sluice_balance = PenceField(source="sluice_pence")
    difference = PenceField(source="difference_pence")
    opening_balance = PenceField(source="opening_pence")
    earlier_payments = PenceField(source="earlier_pence")
    waiting = ReconcilingItemSerializer(many=True)
    not_at_bank = ReconcilingItemSerializer(many=True)
    timing = ReconcilingItemSerializer(many=True)
    set_aside = ReconcilingItemSerializer(many=True)
    unexplained = PenceField(source="unexplained_pence")
    gaps = StatementGapSerializer(many=True)
