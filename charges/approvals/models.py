from typing import Self

from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from portal.accounts.models import Retailer, User, Wholesaler
from portal.accounts.scoping import WholesalerQuerySet


class ApprovalKind(models.TextChoices):
    CREDIT = "credit", "Credit"
    ADJUSTMENT = "adjustment", "Waiver or adjustment"
    QUOTATION = "quotation", "Low quotation"
    WRITE_OFF = "write_off", "Write-off"
    REFUND = "refund", "Refund"
    REGISTER = "register_change", "Allowance or backdated change"
    RECURRING = "recurring_end", "Backdated end of an item"
    REISSUE = "reissue", "Reissue that drops interest"
    DISCREPANCY = "discrepancy", "Refund after an upgrade"
    BANK_ACCOUNT = "bank_account", "Bank account"


class ApprovalQuerySet(WholesalerQuerySet["Approval"]):
    def pending(self) -> Self:
        return self.filter(state=Approval.State.PENDING)

    def about(self, *subjects: str) -> Self:
        return self.filter(pk__in=ApprovalSubject.objects.filter(name__in=subjects).values("approval"))


class Approval(models.Model):
    """Something that gives money away or redirects it. One that needed nobody else is kept too, since pieces add up."""

    class State(models.TextChoices):
        PENDING = "pending", "Awaiting approval"
        APPROVED = "approved", "Approved"
        REJECTED = "rejected", "Rejected"
        WITHDRAWN = "withdrawn", "Withdrawn"
        WITHIN_LIMIT = "within_limit", "Within the limit"

    TONES: dict[str, str] = {State.PENDING: "amber", State.APPROVED: "green", State.REJECTED: "red"}

    wholesaler = models.ForeignKey(Wholesaler, models.PROTECT, related_name="+", db_index=False)
    retailer = models.ForeignKey(Retailer, models.PROTECT, null=True, related_name="+", db_index=False)
    kind = models.CharField(max_length=20, choices=ApprovalKind)
    key = models.CharField(max_length=100, help_text="What it is for, in its kind's own terms.")
    details = models.JSONField(default=dict, help_text="Whatever else its kind needs to carry it out.")
    summary = models.TextField("what")
    reason = models.TextField(blank=True)
    url = models.CharField(max_length=300)
    effect_pence = models.BigIntegerField("effect", null=True, help_text="Empty if it needs two people at any size.")
    earlier_pence = models.BigIntegerField(default=0, help_text="The earlier pieces that counted towards the limit.")
    state = models.CharField("status", max_length=12, choices=State, default=State.PENDING)
    requested_at = models.DateTimeField("asked")
    requested_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name="asked by")
    also_asked_by = models.ManyToManyField(User, related_name="+", help_text="Others whose changes it includes.")
    decided_at = models.DateTimeField(null=True)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)
    rejection = models.TextField(blank=True)

    objects = ApprovalQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        indexes = [
            models.Index(name="approval_by_state", fields=["wholesaler", "state", "-id"]),
            models.Index(name="approval_by_key", fields=["kind", "key"]),
        ]
        constraints = [
            models.UniqueConstraint(
                name="approval_is_pending_once", fields=["wholesaler", "kind", "key"], condition=Q(state="pending")
            ),
            models.CheckConstraint(
                name="approver_is_a_second_person", condition=~Q(state="approved") | ~Q(decided_by=F("requested_by"))
            ),
        ]

    def __str__(self) -> str:
        return self.summary

    def get_absolute_url(self) -> str:
        return reverse("approvals:detail", args=[self.pk])

    @property
    def is_pending(self) -> bool:
        return self.state == self.State.PENDING

    @property
    def tone(self) -> str:
        return self.TONES.get(self.state, "grey")


class ApprovalSubject(models.Model):
    """An invoice, job, supply point or account that an approval is about. Those that share one are pieces."""

    approval = models.ForeignKey(Approval, models.CASCADE, related_name="subjects")
    name = models.CharField(max_length=140, db_index=True)

    def __str__(self) -> str:
        return self.name
