"""A small demo market, and one object of every kind in it that belongs to one wholesaler and one retailer."""

from dataclasses import dataclass
from datetime import date

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from charges.approvals.models import Approval, ApprovalKind
from charges.bank.models import Statement, Transaction
from charges.billing.models import (
    Account,
    BaseRate,
    CreditRequest,
    Dispute,
    Invoice,
    Payment,
    RecurringItem,
    StandardVatRate,
)
from charges.billing.operations import raise_manual_charge
from charges.supply.models import Period, Read, Run, SupplyPoint
from charges.tariffs.models import TariffYear
from portal.accounts.models import Retailer, User, Wholesaler
from portal.accounts.operations import create_api_key
from portal.accounts.roles import RETAILERS, Role
from portal.demo.market import Size, build_market
from portal.demo.people import FIRST_OF_EACH_ROLE, person
from portal.files.operations import receive_upload
from portal.jobs.models import Delivery, Job, Webhook
from portal.jobs.operations import publish_event
from tests.fixtures.jobs import run_jobs
from tests.fixtures.parties import make_party, make_user
from tests.fixtures.requests import pdf_file
from tests.fixtures.tariffs import publish_correction
from workorders import operations
from workorders.models import Absence, Attachment, WorkOrder
from workorders.states import State

SMALL = Size(supply_points=52, requests=12, months=3)
INTERNAL_NOTE = "For the desk's eyes only"

# Path parameters that name nobody's own object. Every published tariff is open to all.
IMPERSONAL = {"service": "B7", "position": 0, "rule_position": 0, "object_id": "1"}


@dataclass
class World:
    people: dict[Role, User]
    strangers: list[User]
    secrets: list[str]
    for_staff: dict
    for_retailer: dict

    def secrets_from(self, stranger):
        """A retailer's people are known to each wholesaler that they deal with, but not to another retailer.

        A water SPID is known to whoever has the sewerage supply point that is paired with it.
        """
        paired = set(Period.objects.visible_to(stranger).values_list("paired_with", flat=True))
        secrets = [secret for secret in self.secrets if secret not in paired]
        return secrets + [self.people[role].email for role in RETAILERS if stranger.retailer]

    def values_for(self, user):
        values = self.for_retailer if user.retailer_id else self.for_staff
        return values | {"kind": "parties" if user.roles == [Role.ADMIN] else "reads"}


def build_world():
    now = timezone.now()
    build_market(now=now, size=SMALL)
    wholesaler, retailer = Wholesaler.objects.get(code="affinity"), Retailer.objects.get(code="brook")
    people = {each.role: User.objects.get(email=each.email) for each in FIRST_OF_EACH_ROLE}
    shared = _shared_objects(wholesaler, retailer, now)
    other_retailer, other_wholesaler = make_party(Retailer, "new", "New"), Wholesaler.objects.get(code="thames")
    return World(
        people=people,
        strangers=[
            make_user(other_retailer, *RETAILERS),
            make_user(other_wholesaler, *(role for role in Role if role not in RETAILERS)),
        ],
        secrets=[
            *SupplyPoint.objects.filter(wholesaler=wholesaler).values_list("spid", flat=True),
            *WorkOrder.objects.filter(wholesaler=wholesaler).values_list("reference", flat=True),
            *Invoice.objects.filter(wholesaler=wholesaler).values_list("number", flat=True),
            *(user.email for user in people.values() if user.wholesaler),
        ],
        for_staff=shared | _own_objects(people[Role.DESK], now),
        for_retailer=shared | _own_objects(people[Role.RETAILER], now),
    )


def _shared_objects(wholesaler, retailer, now):
    both = {"wholesaler": wholesaler, "retailer": retailer}
    desk = person("desk", wholesaler)
    order = WorkOrder.objects.get(state=State.QUOTATION_OFFERED, **both)
    operations.add_message(order=order, text="The plan.", files=[pdf_file("plan.pdf")], actor=desk, now=now)
    operations.add_message(order=order, text=INTERNAL_NOTE, internal=True, actor=desk, now=now)
    read = Read.objects.filter(meter__supply_point=order.supply_point).latest("day")
    dispute = Dispute.objects.filter(line__invoice__retailer=retailer).latest("pk")
    webhook = Webhook.objects.create(retailer=retailer, url="https://hooks.example.com/", created_at=now)
    publish_event(retailer=retailer, event="request.completed", data={}, now=now)
    correction = publish_correction(TariffYear.objects.get(code="affinity", year="2022-23"), {"7.01": "130"})
    day_off = operations.add_non_working_day(
        wholesaler=wholesaler, day=date(now.year + 2, 6, 1), name="A day off", actor=None, now=now
    )
    manual_charge = raise_manual_charge(
        **both, description="A broken lid", net_pence=5000, supplied_on=now.date(), reason="Damage", actor=None, now=now
    )
    return IMPERSONAL | {
        "reference": order.reference,
        "spid": order.supply_point.spid,
        "visit_id": order.visits.get().pk,
        "quotation_id": order.quotations.get().pk,
        "attachment_id": Attachment.objects.get(order=order).pk,
        "non_working_day_id": day_off.pk,
        "technician_id": person("technician", wholesaler).pk,
        "absence_id": Absence.objects.get(wholesaler=wholesaler).pk,
        "meter_id": read.meter_id,
        "read_id": read.pk,
        "run_id": Run.objects.filter(wholesaler=wholesaler).latest("pk").pk,
        "invoice_id": dispute.line.invoice_id,
        "line_id": dispute.line_id,
        "dispute_id": dispute.pk,
        "approval_id": Approval.objects.filter(wholesaler=wholesaler, kind=ApprovalKind.REGISTER).latest("pk").pk,
        "credit_request_id": CreditRequest.objects.latest("pk").pk,
        "payment_id": Payment.objects.filter(**both).latest("pk").pk,
        "statement_id": Statement.objects.get(wholesaler=wholesaler).pk,
        "transaction_id": Transaction.objects.filter(wholesaler=wholesaler).latest("pk").pk,
        "account_id": Account.objects.get(**both).pk,
        "recurring_item_id": RecurringItem.objects.get(**both).pk,
        "manual_charge_id": manual_charge.pk,
        "base_rate_id": BaseRate.objects.get(wholesaler=wholesaler).pk,
        "vat_rate_id": StandardVatRate.objects.create(wholesaler=wholesaler, starts_on=date(2011, 1, 4), percent=20).pk,
        "webhook_id": webhook.pk,
        "delivery_id": Delivery.objects.get(webhook=webhook, event="request.completed").pk,
        "retailer_id": retailer.pk,
        "tariff_year_id": correction.pk,
        "draft_id": TariffYear.objects.get(wholesaler=wholesaler, status="draft").pk,
    }


def _own_objects(user, now):
    """What one side keeps to itself."""
    file = SimpleUploadedFile("reads.csv", b"spid,meter_serial,date,read\n3999001003W15,1,2022-06-01,1\n")
    upload = receive_upload(kind="reads", file=file, actor=user, now=now)
    key, _ = create_api_key(party=user.party, name="Our system", roles=user.roles, actor=None, now=now)
    job = Job.objects.create(
        task="files.check", wholesaler=user.wholesaler, retailer=user.retailer, created_at=now, run_at=now, state="done"
    )
    run_jobs()
    return {"upload_id": upload.pk, "api_key_id": key.pk, "user_id": user.pk, "job_id": job.pk}
