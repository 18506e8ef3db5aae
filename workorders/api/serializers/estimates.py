"""What can be asked for, and what it would cost, as the API shows them."""

from collections.abc import Mapping

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from charges.engine import Outcome, Status
from charges.tariffs.api.serializers import FactSerializer, PricedLineSerializer
from portal.core.api import PenceField
from workorders.processes import TermsCheck
from workorders.processes.notices import TariffNotice
from workorders.queries.estimates import Outlook
from workorders.queries.submissions import Checked, document_needed


class OutcomeSerializer(serializers.Serializer[Outcome]):
    """What the job costs if the desk finds this. A service with no findings has one outcome, with a blank finding."""

    finding = serializers.CharField(allow_blank=True)
    description = serializers.CharField(source="label", allow_blank=True)
    status = serializers.ChoiceField([status.value for status in Status], source="result.status")
    net = serializers.DecimalField(15, 2, source="result.net", allow_null=True)
    message = serializers.CharField(source="result.message", allow_blank=True, help_text="Why it has no price.")
    lines = serializers.SerializerMethodField()

    @extend_schema_field(PricedLineSerializer(many=True))
    def get_lines(self, outcome: Outcome) -> list[Mapping[str, object]]:
        return [line.as_json() for line in outcome.result.lines]


HIGHEST = "The most that any finding would cost, with the visits on record. Null while one has no price."
LOWEST = "The least that any finding would cost. Null while none has a price."
BASIS = "What decides the price, and what would add to it."


class TermsCheckSerializer(serializers.Serializer[TermsCheck]):
    """How an H1 stands against the tariff's allowance terms. It can be submitted whatever this says."""

    terms = serializers.CharField(allow_blank=True, help_text="Those that apply, as sentences.")
    broken = serializers.ListField(child=serializers.CharField(), help_text="Each limit broken, with its clause.")
    unanswered = serializers.ListField(child=serializers.CharField(), help_text="What the desk will need to know.")
    is_discretionary = serializers.BooleanField(help_text="The desk may uphold it anyway, with `allowance_exception`.")


class SubmissionEstimateSerializer(serializers.Serializer[Checked]):
    estimate = PenceField(source="estimate_pence", allow_null=True, help_text=HIGHEST)
    lowest_estimate = PenceField(source="estimate.lowest_pence", allow_null=True, help_text=LOWEST)
    estimate_basis = serializers.CharField(source="estimate.basis", allow_blank=True, help_text=BASIS)
    outcomes = OutcomeSerializer(many=True)
    terms_check = TermsCheckSerializer(allow_null=True)
    likely_duplicates = serializers.ListField(source="duplicates", child=serializers.CharField())
    attachment_needed = serializers.SerializerMethodField(
        help_text="What must be attached before acceptance, if anything."
    )

    def get_attachment_needed(self, checked: Checked) -> str:
        return document_needed(checked.service, checked.facts)


class BillEffectSerializer(serializers.Serializer):
    """What an H request would do to a year's bill."""

    before = serializers.DecimalField(15, 2, source="what_if.before.net", allow_null=True, default=None)
    after = serializers.DecimalField(15, 2, source="what_if.after.net", allow_null=True, default=None)
    proposed_allowance_m3 = serializers.CharField(source="proposal.allowance_m3", allow_null=True, default=None)
    problem = serializers.CharField(allow_blank=True, help_text="Why there is no figure.")
    services = serializers.CharField(allow_blank=True, help_text="Those that the bill is for, if not all.")


class TariffNoticeSerializer(serializers.Serializer[TariffNotice]):
    """The change of tariff that an H4 gives notice of."""

    tariff = serializers.CharField()
    starts_on = serializers.DateField()
    yearly_cost = serializers.DecimalField(15, 2, source="bill.after.net", allow_null=True, default=None)
    yearly_cost_before = serializers.DecimalField(15, 2, source="bill.before.net", allow_null=True, default=None)
    yearly_m3 = serializers.CharField(source="bill.volume_m3", allow_null=True, default=None)
    is_example = serializers.BooleanField(help_text="The volume is an example, as you have no reads to go by.")


class RequestEstimateSerializer(serializers.Serializer[Outlook]):
    estimate = PenceField(source="estimate.range.highest_pence", allow_null=True, help_text=HIGHEST)
    lowest_estimate = PenceField(source="estimate.range.lowest_pence", allow_null=True, help_text=LOWEST)
    estimate_basis = serializers.CharField(source="estimate.range.basis", allow_blank=True, help_text=BASIS)
    outcomes = OutcomeSerializer(
        source="estimate.outcomes", many=True, help_text="With the visits so far. Empty once the request is not open."
    )
    bill_effect = BillEffectSerializer(source="effect", allow_null=True)
    notice = TariffNoticeSerializer(allow_null=True)
    terms_check = TermsCheckSerializer(allow_null=True)


class OfferedServiceSerializer(serializers.Serializer):
    code = serializers.CharField(source="service.code")
    name = serializers.CharField(source="service.name")
    obstacle = serializers.CharField(allow_blank=True, help_text="Why it cannot be asked for here, if it cannot.")
    facts = FactSerializer(many=True, help_text="Everything that it may ask.")
