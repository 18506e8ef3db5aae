import secrets
from base64 import b64encode

from django.db import models

from portal.accounts.models import Retailer
from portal.accounts.scoping import ScopedQuerySet


def new_secret() -> str:
    return f"whsec_{b64encode(secrets.token_bytes(32)).decode()}"


class WebhookQuerySet(ScopedQuerySet["Webhook"]):
    retailer_path = "retailer"


class Webhook(models.Model):
    """An address of a retailer's that is told of each event on its requests and invoices."""

    retailer = models.ForeignKey(Retailer, models.PROTECT, related_name="webhooks")
    url = models.URLField("address", max_length=500)
    description = models.CharField(max_length=200, blank=True)
    secret = models.CharField(max_length=60, default=new_secret)
    is_active = models.BooleanField("active", default=True)
    created_at = models.DateTimeField("created")

    objects = WebhookQuerySet.as_manager()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.description or self.url


class DeliveryQuerySet(ScopedQuerySet["Delivery"]):
    retailer_path = "webhook__retailer"


class Delivery(models.Model):
    """One event on its way to one webhook."""

    class State(models.TextChoices):
        PENDING = "pending"
        DELIVERED = "delivered"
        FAILED = "failed"

    webhook = models.ForeignKey(Webhook, models.CASCADE, related_name="deliveries")
    event = models.CharField(max_length=60)
    event_id = models.UUIDField()
    body = models.TextField()
    state = models.CharField(max_length=10, choices=State, default=State.PENDING)
    created_at = models.DateTimeField("created")

    objects = DeliveryQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "deliveries"

    def __str__(self) -> str:
        return f"{self.event} {self.event_id}"


class DeliveryAttempt(models.Model):
    delivery = models.ForeignKey(Delivery, models.CASCADE, related_name="attempts")
    at = models.DateTimeField()
    status_code = models.PositiveSmallIntegerField(null=True, blank=True)
    outcome = models.CharField(max_length=300)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.outcome
