from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from charges.billing.models import Dispute
from portal.core.api.fields import PenceField
from workorders.models import WorkOrder
from workorders.queries.invoice_queries import invoice_queries


class InvoiceQuerySerializer(serializers.ModelSerializer[Dispute]):
    invoice_number = serializers.CharField(source="invoice.number")
    description = serializers.CharField(source="line.explanation.description", help_text="Of the charge queried.")
    net = PenceField(source="net_pence")

    class Meta:
        model = Dispute
        fields = ["id", "state", "invoice_number", "description", "net", "query", "raised_at", "answer", "decided_at"]


@extend_schema_field(InvoiceQuerySerializer(many=True))
class InvoiceQueriesField(serializers.ReadOnlyField):
    def __init__(self) -> None:
        super().__init__(source="*", help_text="The retailer's queries on its charges, newest first.")

    def to_representation(self, order: WorkOrder) -> object:
        return InvoiceQuerySerializer(invoice_queries(order, self.context["request"].user), many=True).data
