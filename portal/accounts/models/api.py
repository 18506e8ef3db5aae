import hashlib

from django.db import models

from portal.accounts.models.users import User
from portal.accounts.scoping import ScopedQuerySet


def digest_of(secret: str) -> str:
    # A key is 256 random bits, so a slow password hash would add nothing but delay.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


class ApiKeyQuerySet(ScopedQuerySet["ApiKey"]):
    wholesaler_path = "user__wholesaler"
    retailer_path = "user__retailer"


class ApiKey(models.Model):
    """Lets a program act for a party, as a user of its own that has roles and cannot sign in."""

    user = models.OneToOneField(User, models.PROTECT, related_name="api_key")
    name = models.CharField(max_length=100)
    prefix = models.CharField("starts with", max_length=16)
    digest = models.CharField(max_length=64, unique=True)
    created_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    created_at = models.DateTimeField("created")
    last_used_on = models.DateField("last used", null=True, blank=True)
    revoked_at = models.DateTimeField("revoked", null=True, blank=True)

    objects = ApiKeyQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        verbose_name = "API key"

    def __str__(self) -> str:
        return self.name


class IdempotentCall(models.Model):
    """The answer to a call that carried an `Idempotency-Key`, kept to be given again."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+", db_index=False)
    key = models.CharField(max_length=255)
    fingerprint = models.CharField(max_length=64)
    status_code = models.PositiveSmallIntegerField(default=0)
    body = models.TextField(blank=True)
    location = models.TextField(blank=True)
    created_at = models.DateTimeField(db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(name="idempotency_key_is_used_once", fields=["user", "key"])]

    def __str__(self) -> str:
        return self.key
