from datetime import date
from functools import cached_property
from typing import Any, Self

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from portal.accounts.models import Retailer, User, Wholesaler
from portal.accounts.scoping import ModelT, ScopedQuerySet, SharedQuerySet
from workorders.facts import Facts
from workorders.models.indexes import INDEXES
from workorders.states import OPEN, TONES, State

MAX_PROCESS_LENGTH = 10


class Channel(models.TextChoices):
    PORTAL = "portal", "Portal"
    FILE = "file", "File"
    API = "api", "API"
    FIELD_SYSTEM = "field_system", "Field system"


class Pricing(models.TextChoices):
    NOT_DUE = "not_due", "Not yet due"
    WAITING = "waiting", "Being priced"
    HELD = "held", "Cannot be priced"
    PRICED = "priced", "Priced"


class WorkOrderQuerySet(SharedQuerySet["WorkOrder"]):
    def open(self) -> Self:
        return self.filter(state__in=OPEN)

    def running(self) -> Self:
        return self.open().filter(clock_stopped=False)

    def overdue(self, today: date) -> Self:
        """A deferral that began after the due date does not undo the breach."""
        return self.open().filter(Q(clock_stopped=False) | Q(breach_flagged=True), due_on__lt=today)

    def stopped(self) -> Self:
        return self.filter(~Q(stop_reason=""))

    def held(self) -> Self:
        return self.filter(pricing=Pricing.HELD)


class PartOfOrderQuerySet(ScopedQuerySet[ModelT]):
    """For rows that both parties to a work order see."""

    wholesaler_path = "order__wholesaler"
    retailer_path = "order__retailer"


class WorkOrder(models.Model):
    """A request for a service at a supply point, from its submission to its price."""

    reference = models.CharField(max_length=32, unique=True)
    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="work_orders", db_index=False)
    retailer = models.ForeignKey(Retailer, models.PROTECT, related_name="work_orders", db_index=False)
    incoming_retailer = models.ForeignKey(
        Retailer,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        db_index=False,
        help_text="The retailer that took over the supply point while it was open, and has been told.",
    )
    supply_point = models.ForeignKey("supply.SupplyPoint", models.PROTECT, related_name="work_orders")
    meter = models.ForeignKey(
        "supply.Meter", models.SET_NULL, null=True, blank=True, related_name="+", help_text="The one that it is about."
    )
    was_bound = models.BooleanField(
        default=False, help_text="It was given a meter, which may since have been withdrawn."
    )
    service = models.CharField(max_length=60, help_text="The tariff's code for it.")
    service_name = models.CharField(max_length=300)
    process = models.CharField(
        max_length=MAX_PROCESS_LENGTH, blank=True, help_text="Its Wholesale-Retail Code process, if any."
    )

    channel = models.CharField(max_length=12, choices=Channel, default=Channel.PORTAL)
    submission_key = models.CharField(max_length=150, blank=True, help_text="Sent twice, it makes one request.")
    raised_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+", db_index=False)
    raised_by_wholesaler = models.BooleanField(default=False)
    retailer_reference = models.CharField("retailer's reference", max_length=100, blank=True)
    description = models.TextField(max_length=4000, blank=True)
    contact_name = models.CharField(max_length=200, blank=True)
    contact_email = models.EmailField(blank=True)
    contact_phone = models.CharField(max_length=40, blank=True)
    customer_name = models.CharField("customer's contact", max_length=200, blank=True)
    customer_phone = models.CharField("customer's phone", max_length=40, blank=True)
    customer_email = models.EmailField("customer's email", blank=True)
    access_notes = models.TextField("access", max_length=1000, blank=True, help_text="How the technician gets in.")
    may_contact_customer = models.BooleanField("consent to contact the customer", default=False)
    sensitive_customer = models.BooleanField(default=False)

    facts = models.JSONField(default=dict, blank=True, help_text="What was asked for.")
    outcome = models.JSONField(default=dict, blank=True, help_text="What the desk found. It overrides the facts.")

    state = models.CharField(max_length=24, choices=State, default=State.SUBMITTED)
    stop_reason = models.TextField(blank=True, help_text="Why it no longer holds, as last checked.")
    version = models.PositiveIntegerField(default=0, help_text="Rises with each change, to catch a stale page.")
    assignee = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+", db_index=False)
    submitted_at = models.DateTimeField("submitted")
    updated_at = models.DateTimeField("updated")
    completed_on = models.DateField("completed", null=True, blank=True)
    worked_on = models.DateField(null=True, blank=True, help_text="The day from which its work changes the register.")
    before_completion = models.JSONField(default=dict, blank=True, help_text="How it stood, kept so as to undo that.")
    closes_on = models.DateField(null=True, blank=True, help_text="When a completed request closes itself.")
    has_unrecorded_visit = models.BooleanField(
        default=False, db_default=False, help_text="It was completed with no record of the visit that did the work."
    )
    was_reopened = models.BooleanField(default=False)
    took_effect = models.BooleanField(default=False, help_text="It has changed the supply point.")
    leaves_register = models.BooleanField(default=False, help_text="The desk chose to leave the supply point as it is.")
    applied = models.JSONField(default=dict, blank=True, help_text="What its process changed, kept so as to undo it.")

    clock_started_on = models.DateField()
    service_level_days = models.PositiveSmallIntegerField("service level, in business days")
    due_on = models.DateField("due")
    clock_stopped = models.BooleanField(default=False)
    warning_flagged = models.BooleanField(default=False)
    breach_flagged = models.BooleanField(default=False)
    on_time = models.BooleanField(null=True, blank=True, help_text="Set on completion.")

    estimate_pence = models.BigIntegerField("estimate", null=True, blank=True)
    lowest_estimate_pence = models.BigIntegerField("lowest estimate", null=True, blank=True)
    estimate_basis = models.TextField(blank=True, help_text="What decides where in its range the price falls.")
    pricing = models.CharField(max_length=8, choices=Pricing, default=Pricing.NOT_DUE)
    hold_reason = models.TextField(blank=True)
    net_pence = models.BigIntegerField("price", null=True, blank=True)
    tariff_year = models.ForeignKey(
        "tariffs.TariffYear", models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    batch = models.ForeignKey("billing.ChargeBatch", models.PROTECT, null=True, blank=True, related_name="+")
    charged_as = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        db_index=False,
        help_text="The field system's record of the same job, which was charged first.",
    )

    objects = WorkOrderQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["wholesaler", "submission_key"], condition=~Q(submission_key=""), name="order_submitted_once"
            ),
        ]
        indexes = INDEXES

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return reverse("workorders:detail", args=[self.reference])

    def refresh_from_db(self, *args: Any, **kwargs: Any) -> None:
        self.schedules.clear()
        super().refresh_from_db(*args, **kwargs)

    @cached_property
    def schedules(self) -> dict[date, Any]:
        """The memory of `schedule_of`."""
        return {}

    @property
    def title(self) -> str:
        return f"{self.process} {self.service_name}".strip()

    @property
    def tone(self) -> str:
        return TONES[self.state]

    @property
    def is_open(self) -> bool:
        return self.state in OPEN

    @property
    def is_field_job(self) -> bool:
        """Whether a field system reported it as finished, so that it had no life as a request."""
        return self.channel == Channel.FIELD_SYSTEM

    @property
    def is_undone(self) -> bool:
        """Whether nothing is due for now, whatever it has been charged. A reopened request's charge stands."""
        return (self.is_field_job and self.state == State.CANCELLED) or (self.is_open and not self.was_reopened)

    @property
    def submitted_on(self) -> date:
        """The London date, which chooses the tariff year."""
        return timezone.localdate(self.submitted_at)

    @property
    def known_facts(self) -> Facts:
        return {**self.facts, **self.outcome}

    @property
    def tariff_change(self) -> dict[str, object]:
        """The day of the change of tariff that it made, with the services before and after. Empty if it made none."""
        return self.applied.get("services", {})
